_zg() {
    local current=$2 flag=$3 words
    # Bash splits --engine=kmp into three words.
    if [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then
        current= flag=${COMP_WORDS[COMP_CWORD-1]}=
    elif [[ $flag == = ]]; then
        flag=${COMP_WORDS[COMP_CWORD-2]}=
    fi
    # An empty reply makes bash offer files.
    COMPREPLY=()
    case $flag in
        --regexp= | -e | --regexp) words="" ;;
        --file= | -f | --file) return 0 ;;
        --and= | --and) words="" ;;
        --not= | --not) words="" ;;
        --not-file= | --not-file) return 0 ;;
        --directories= | --directories) words="read recurse skip" ;;
        --devices= | --devices) words="read skip" ;;
        --include= | --include) words="" ;;
        --exclude= | --exclude) words="" ;;
        --exclude-from= | --exclude-from) return 0 ;;
        --exclude-dir= | --exclude-dir) words="" ;;
        --glob= | -g | --glob) words="" ;;
        --iglob= | --iglob) words="" ;;
        --type= | -t | --type) words="ada agda aidl alire amake asciidoc asm asp ats avro awk bat batch bazel bitbake boxlang brotli buildstream bzip2 c cabal candid carp cbor ceylon cfml clojure cmake cmd cml coffeescript config container coq cpp creole crystal cs csharp cshtml csproj css csv cuda cython d dart devicetree dhall diff dita docker dockercompose dts dvc ebuild edn elisp elixir elm erb erlang fennel fidl fish flatbuffers fortran fsharp fut gap gdscript gleam gn go gprbuild gradle graphql groovy gzip h haml hare haskell hbs hs html hurl hy idris janet java jinja jl js json jsonl julia jupyter k kconfig kotlin lean less license lilypond lisp llvm lock log lua lz4 lzma m4 make mako man markdown matlab md meson minified mint mk ml mojo motoko msbuild nim nix objc objcpp ocaml org pants pascal pdf perl php pkgbuild po pod postscript prolog proto protobuf ps puppet purs py python qmake qml qrc qui r racket raku rdoc readme reasonml red rescript robot rocq rst ruby rust sass scala scdoc seed7 sh slim smarty sml solidity soy spark spec sql ssa stylus sv svelte svg swift swig systemd taskpaper tcl tex texinfo textile tf thrift toml ts twig txt typescript typoscript typst usd v vala vb vcl verilog vhdl vim vimscript vue webidl wgsl wiki xml xz yacc yaml yang z zig zsh zstd" ;;
        --type-not= | -T | --type-not) words="ada agda aidl alire amake asciidoc asm asp ats avro awk bat batch bazel bitbake boxlang brotli buildstream bzip2 c cabal candid carp cbor ceylon cfml clojure cmake cmd cml coffeescript config container coq cpp creole crystal cs csharp cshtml csproj css csv cuda cython d dart devicetree dhall diff dita docker dockercompose dts dvc ebuild edn elisp elixir elm erb erlang fennel fidl fish flatbuffers fortran fsharp fut gap gdscript gleam gn go gprbuild gradle graphql groovy gzip h haml hare haskell hbs hs html hurl hy idris janet java jinja jl js json jsonl julia jupyter k kconfig kotlin lean less license lilypond lisp llvm lock log lua lz4 lzma m4 make mako man markdown matlab md meson minified mint mk ml mojo motoko msbuild nim nix objc objcpp ocaml org pants pascal pdf perl php pkgbuild po pod postscript prolog proto protobuf ps puppet purs py python qmake qml qrc qui r racket raku rdoc readme reasonml red rescript robot rocq rst ruby rust sass scala scdoc seed7 sh slim smarty sml solidity soy spark spec sql ssa stylus sv svelte svg swift swig systemd taskpaper tcl tex texinfo textile tf thrift toml ts twig txt typescript typoscript typst usd v vala vb vcl verilog vhdl vim vimscript vue webidl wgsl wiki xml xz yacc yaml yang z zig zsh zstd" ;;
        --type-add= | --type-add) words="" ;;
        --type-clear= | --type-clear) words="ada agda aidl alire amake asciidoc asm asp ats avro awk bat batch bazel bitbake boxlang brotli buildstream bzip2 c cabal candid carp cbor ceylon cfml clojure cmake cmd cml coffeescript config container coq cpp creole crystal cs csharp cshtml csproj css csv cuda cython d dart devicetree dhall diff dita docker dockercompose dts dvc ebuild edn elisp elixir elm erb erlang fennel fidl fish flatbuffers fortran fsharp fut gap gdscript gleam gn go gprbuild gradle graphql groovy gzip h haml hare haskell hbs hs html hurl hy idris janet java jinja jl js json jsonl julia jupyter k kconfig kotlin lean less license lilypond lisp llvm lock log lua lz4 lzma m4 make mako man markdown matlab md meson minified mint mk ml mojo motoko msbuild nim nix objc objcpp ocaml org pants pascal pdf perl php pkgbuild po pod postscript prolog proto protobuf ps puppet purs py python qmake qml qrc qui r racket raku rdoc readme reasonml red rescript robot rocq rst ruby rust sass scala scdoc seed7 sh slim smarty sml solidity soy spark spec sql ssa stylus sv svelte svg swift swig systemd taskpaper tcl tex texinfo textile tf thrift toml ts twig txt typescript typoscript typst usd v vala vb vcl verilog vhdl vim vimscript vue webidl wgsl wiki xml xz yacc yaml yang z zig zsh zstd" ;;
        --max-depth= | --maxdepth= | -d | --max-depth | --maxdepth) words="" ;;
        --max-filesize= | --max-filesize) words="" ;;
        --files-from= | --files-from) return 0 ;;
        --files0-from= | --files0-from) return 0 ;;
        --sort= | --sort) words="path modified accessed created none" ;;
        --sortr= | --sortr) words="path modified accessed created none" ;;
        --ignore-file= | --ignore-file) return 0 ;;
        --pre= | --pre) COMPREPLY=($(compgen -c -- "$current")); return 0 ;;
        --pre-glob= | --pre-glob) words="" ;;
        --encoding= | -E | --encoding) words="utf-8 utf-16 utf-16le utf-16be utf-32 utf-32le utf-32be latin1 iso-8859-2 iso-8859-3 iso-8859-4 iso-8859-5 iso-8859-6 iso-8859-7 iso-8859-8 iso-8859-10 iso-8859-13 iso-8859-14 iso-8859-15 iso-8859-16 windows-874 windows-1250 windows-1251 windows-1252 windows-1253 windows-1254 windows-1255 windows-1256 windows-1257 windows-1258 ibm866 koi8-r koi8-u macintosh x-mac-cyrillic gbk gb18030 big5 euc-jp iso-2022-jp shift_jis euc-kr" ;;
        --binary-files= | --binary-files) words="binary text without-match" ;;
        --byte-range= | --byte-range) words="" ;;
        --max-line-size= | --max-line-size) words="" ;;
        --excerpt= | --excerpt) words="" ;;
        --max-count= | -m | --max-count) words="" ;;
        --label= | --label) words="" ;;
        --field-match-separator= | --field-match-separator) words="" ;;
        --field-context-separator= | --field-context-separator) words="" ;;
        --path-separator= | --path-separator) words="" ;;
        --replace= | -r | --replace) words="" ;;
        --max-columns= | -M | --max-columns) words="" ;;
        --color= | --colour= | --color | --colour) words="never auto always" ;;
        --colors= | --colors) words="" ;;
        --hyperlink-format= | --hyperlink-format) words="" ;;
        --hostname-bin= | --hostname-bin) COMPREPLY=($(compgen -c -- "$current")); return 0 ;;
        --after-context= | -A | --after-context) words="" ;;
        --before-context= | -B | --before-context) words="" ;;
        --context= | -C | --context) words="" ;;
        --group-separator= | --group-separator) words="" ;;
        --context-separator= | --context-separator) words="" ;;
        --where= | --where) words="" ;;
        --fields= | --fields) words="" ;;
        --count-by= | --count-by) words="" ;;
        --top= | --top) words="" ;;
        --input-format= | --input-format) words="" ;;
        --records= | --records) words="log paragraph file" ;;
        --record-start= | --record-start) words="" ;;
        --sequences=) words="bases names ids" ;;
        --since= | --since) words="" ;;
        --until= | --until) words="" ;;
        --histogram=) words="" ;;
        --timezone= | --timezone) words="" ;;
        --time-format= | --time-format) words="" ;;
        --time-field= | --time-field) words="" ;;
        --last= | --last) words="" ;;
        --fuzzy= | --fuzzy) words="" ;;
        --mismatches= | --mismatches) words="" ;;
        --grid=) words="4 8" ;;
        --index=) words="search build status clear" ;;
        --engine= | --engine) words="auto naive kmp z rabin-karp boyer-moore aho-corasick" ;;
        --threads= | -j | --threads) words="" ;;
        --shard= | --shard) words="" ;;
        --chunk-size= | --chunk-size) words="" ;;
        --regex-size-limit= | --regex-size-limit) words="" ;;
        --dfa-size-limit= | --dfa-size-limit) words="" ;;
        --progress=) words="never auto always" ;;
        --generate= | --generate) words="man bash zsh fish powershell" ;;
        *)
            [[ $current == -* && " ${COMP_WORDS[*]:0:COMP_CWORD} " != *" -- "* ]] || return 0
            words="-e --regexp -f --file -F --fixed-strings --fixed-regexp --basic-regexp --extended-regexp --perl-regexp -P --pcre2 --no-pcre2 --auto-hybrid-regex -i --ignore-case -S --smart-case -w --word-regexp -x --line-regexp -v --invert-match --and --not --not-file -U --multiline --multiline-dotall --normalize --no-unicode --overlapping --no-ignore-case -s --case-sensitive --no-auto-hybrid-regex --no-pcre2-unicode -L --follow --directories --devices --include --exclude --exclude-from --exclude-dir --no-follow -g --glob --iglob --glob-case-insensitive -t --type -T --type-not --type-add --type-clear --type-list -d --max-depth --maxdepth --max-filesize --one-file-system --files --files-from --files0-from --sort --sortr --sort-files --no-sort-files -. --hidden --ignore-file --ignore-file-case-insensitive --no-ignore-dot --no-ignore-exclude --no-ignore-files --no-ignore-global --no-ignore-parent --no-ignore-vcs --no-require-git --no-ignore-messages -u --unrestricted --no-ignore --archives --no-decompress -z --search-zip --pre --pre-glob -E --encoding --no-byte-order-mark --crlf --null-data -a --text --skip-binary --binary-files --binary --byte-range --max-line-size --no-search-zip --no-encoding --no-binary --no-text -c --count --count-matches --count-per-pattern -l --files-with-matches --files-without-match --include-zero -o --only-matching --excerpt --json -q --quiet --silent -m --max-count --stop-on-nonmatch --no-messages --line-buffered --block-buffered --no-line-buffered --no-block-buffered -H --with-filename -I --no-filename --label -0 --null -n --line-number -N --no-line-number --column --no-column -b --byte-offset --offsets --initial-tab --field-match-separator --field-context-separator --path-separator -r --replace --diff --vimgrep -M --max-columns --max-columns-preview --trim --heading --no-heading --plain --color --colour --colors --hyperlink-format --hostname-bin -p --pretty -A --after-context -B --before-context -C --context --passthru --passthrough --group-separator --no-group-separator --context-separator --no-context-separator --where --fields --count-by --top --keep-header --input-format --records --record-start --sequences --both-strands --iupac --since --until --histogram --timezone --time-format --time-field --merge --last --tail --fuzzy --mismatches --hex --circular --rotations --grid --analyze --index --engine --no-simd -j --threads --shard --chunk-size --mmap --no-mmap --regex-size-limit --dfa-size-limit --stats --progress --debug --generate -h --short-help --help -V --version --pcre2-version --no-config --trace --no-fixed-strings --no-basic-regexp --no-extended-regexp --no-perl-regexp --no-smart-case --no-word-regexp --no-line-regexp --no-invert-match --no-multiline --no-multiline-dotall --no-normalize --unicode --no-overlapping --pcre2-unicode --no-glob-case-insensitive --no-type-list --no-one-file-system --no-files --no-hidden --no-ignore-file-case-insensitive --ignore-dot --ignore-exclude --ignore-files --ignore-global --ignore-parent --ignore-vcs --require-git --ignore-messages --ignore --no-archives --decompress --byte-order-mark --no-crlf --no-null-data --no-skip-binary --no-count --no-count-matches --no-count-per-pattern --no-files-with-matches --no-files-without-match --no-include-zero --no-only-matching --no-json --no-quiet --no-stop-on-nonmatch --messages --no-with-filename --filename --no-null --no-byte-offset --no-offsets --no-initial-tab --no-diff --no-vimgrep --no-max-columns-preview --no-trim --no-plain --no-pretty --no-passthru --no-keep-header --no-sequences --no-both-strands --no-iupac --no-histogram --no-merge --no-tail --no-hex --no-circular --no-rotations --no-grid --no-analyze --no-index --simd --no-stats --no-progress --no-debug --no-trace" ;;
    esac
    compopt +o default +o bashdefault 2>/dev/null
    COMPREPLY=($(compgen -W "$words" -- "$current"))
}

complete -F _zg -o bashdefault -o default zg
