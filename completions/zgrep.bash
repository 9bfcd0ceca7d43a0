_zgrep() {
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
        --directories= | -d | --directories) words="read recurse skip" ;;
        --devices= | -D | --devices) words="read skip" ;;
        --include= | --include) words="" ;;
        --exclude= | --exclude) words="" ;;
        --exclude-from= | --exclude-from) return 0 ;;
        --exclude-dir= | --exclude-dir) words="" ;;
        --glob= | --glob) words="" ;;
        --iglob= | --iglob) words="" ;;
        --type= | --type) words="ada agda aidl alire amake asciidoc asm asp ats avro awk bat batch bazel bitbake boxlang brotli buildstream bzip2 c cabal candid carp cbor ceylon cfml clojure cmake cmd cml coffeescript config container coq cpp creole crystal cs csharp cshtml csproj css csv cuda cython d dart devicetree dhall diff dita docker dockercompose dts dvc ebuild edn elisp elixir elm erb erlang fennel fidl fish flatbuffers fortran fsharp fut gap gdscript gleam gn go gprbuild gradle graphql groovy gzip h haml hare haskell hbs hs html hurl hy idris janet java jinja jl js json jsonl julia jupyter k kconfig kotlin lean less license lilypond lisp llvm lock log lua lz4 lzma m4 make mako man markdown matlab md meson minified mint mk ml mojo motoko msbuild nim nix objc objcpp ocaml org pants pascal pdf perl php pkgbuild po pod postscript prolog proto protobuf ps puppet purs py python qmake qml qrc qui r racket raku rdoc readme reasonml red rescript robot rocq rst ruby rust sass scala scdoc seed7 sh slim smarty sml solidity soy spark spec sql ssa stylus sv svelte svg swift swig systemd taskpaper tcl tex texinfo textile tf thrift toml ts twig txt typescript typoscript typst usd v vala vb vcl verilog vhdl vim vimscript vue webidl wgsl wiki xml xz yacc yaml yang z zig zsh zstd" ;;
        --type-not= | --type-not) words="ada agda aidl alire amake asciidoc asm asp ats avro awk bat batch bazel bitbake boxlang brotli buildstream bzip2 c cabal candid carp cbor ceylon cfml clojure cmake cmd cml coffeescript config container coq cpp creole crystal cs csharp cshtml csproj css csv cuda cython d dart devicetree dhall diff dita docker dockercompose dts dvc ebuild edn elisp elixir elm erb erlang fennel fidl fish flatbuffers fortran fsharp fut gap gdscript gleam gn go gprbuild gradle graphql groovy gzip h haml hare haskell hbs hs html hurl hy idris janet java jinja jl js json jsonl julia jupyter k kconfig kotlin lean less license lilypond lisp llvm lock log lua lz4 lzma m4 make mako man markdown matlab md meson minified mint mk ml mojo motoko msbuild nim nix objc objcpp ocaml org pants pascal pdf perl php pkgbuild po pod postscript prolog proto protobuf ps puppet purs py python qmake qml qrc qui r racket raku rdoc readme reasonml red rescript robot rocq rst ruby rust sass scala scdoc seed7 sh slim smarty sml solidity soy spark spec sql ssa stylus sv svelte svg swift swig systemd taskpaper tcl tex texinfo textile tf thrift toml ts twig txt typescript typoscript typst usd v vala vb vcl verilog vhdl vim vimscript vue webidl wgsl wiki xml xz yacc yaml yang z zig zsh zstd" ;;
        --type-add= | --type-add) words="" ;;
        --type-clear= | --type-clear) words="ada agda aidl alire amake asciidoc asm asp ats avro awk bat batch bazel bitbake boxlang brotli buildstream bzip2 c cabal candid carp cbor ceylon cfml clojure cmake cmd cml coffeescript config container coq cpp creole crystal cs csharp cshtml csproj css csv cuda cython d dart devicetree dhall diff dita docker dockercompose dts dvc ebuild edn elisp elixir elm erb erlang fennel fidl fish flatbuffers fortran fsharp fut gap gdscript gleam gn go gprbuild gradle graphql groovy gzip h haml hare haskell hbs hs html hurl hy idris janet java jinja jl js json jsonl julia jupyter k kconfig kotlin lean less license lilypond lisp llvm lock log lua lz4 lzma m4 make mako man markdown matlab md meson minified mint mk ml mojo motoko msbuild nim nix objc objcpp ocaml org pants pascal pdf perl php pkgbuild po pod postscript prolog proto protobuf ps puppet purs py python qmake qml qrc qui r racket raku rdoc readme reasonml red rescript robot rocq rst ruby rust sass scala scdoc seed7 sh slim smarty sml solidity soy spark spec sql ssa stylus sv svelte svg swift swig systemd taskpaper tcl tex texinfo textile tf thrift toml ts twig txt typescript typoscript typst usd v vala vb vcl verilog vhdl vim vimscript vue webidl wgsl wiki xml xz yacc yaml yang z zig zsh zstd" ;;
        --max-depth= | --maxdepth= | --max-depth | --maxdepth) words="" ;;
        --max-filesize= | --max-filesize) words="" ;;
        --files-from= | --files-from) return 0 ;;
        --files0-from= | --files0-from) return 0 ;;
        --sort= | --sort) words="path modified accessed created none" ;;
        --sortr= | --sortr) words="path modified accessed created none" ;;
        --pre= | --pre) COMPREPLY=($(compgen -c -- "$current")); return 0 ;;
        --pre-glob= | --pre-glob) words="" ;;
        --encoding= | --encoding) words="utf-8 utf-16 utf-16le utf-16be utf-32 utf-32le utf-32be latin1 iso-8859-2 iso-8859-3 iso-8859-4 iso-8859-5 iso-8859-6 iso-8859-7 iso-8859-8 iso-8859-10 iso-8859-13 iso-8859-14 iso-8859-15 iso-8859-16 windows-874 windows-1250 windows-1251 windows-1252 windows-1253 windows-1254 windows-1255 windows-1256 windows-1257 windows-1258 ibm866 koi8-r koi8-u macintosh x-mac-cyrillic gbk gb18030 big5 euc-jp iso-2022-jp shift_jis euc-kr" ;;
        --binary-files= | --binary-files) words="binary text without-match" ;;
        --byte-range= | --byte-range) words="" ;;
        --max-line-size= | --max-line-size) words="" ;;
        --excerpt= | --excerpt) words="" ;;
        --max-count= | -m | --max-count) words="" ;;
        --label= | --label) words="" ;;
        --replace= | --replace) words="" ;;
        --max-columns= | --max-columns) words="" ;;
        --color= | --colour=) words="never auto always" ;;
        --hyperlink-format= | --hyperlink-format) words="" ;;
        --hostname-bin= | --hostname-bin) COMPREPLY=($(compgen -c -- "$current")); return 0 ;;
        --after-context= | -A | --after-context) words="" ;;
        --before-context= | -B | --before-context) words="" ;;
        --context= | -C | --context) words="" ;;
        --group-separator= | --group-separator) words="" ;;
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
        --progress=) words="never auto always" ;;
        --generate= | --generate) words="man bash zsh fish powershell" ;;
        *)
            [[ $current == -* && " ${COMP_WORDS[*]:0:COMP_CWORD} " != *" -- "* ]] || return 0
            words="-e --regexp -f --file -F --fixed-strings --fixed-regexp -G --basic-regexp -E --extended-regexp -P --perl-regexp -i --ignore-case --smart-case -w --word-regexp -x --line-regexp -v --invert-match --and --not --not-file --multiline --multiline-dotall --normalize --overlapping --no-ignore-case -r --recursive -R --dereference-recursive -d --directories -D --devices --include --exclude --exclude-from --exclude-dir --gitignore --glob --iglob --glob-case-insensitive --type --type-not --type-add --type-clear --type-list --max-depth --maxdepth --max-filesize --one-file-system --files --files-from --files0-from --sort --sortr --archives --no-decompress --pre --pre-glob --encoding -U --binary -z --null-data -a --text -I --skip-binary --binary-files --byte-range --max-line-size -c --count --count-matches --count-per-pattern -l --files-with-matches -L --files-without-match -o --only-matching --excerpt --json -q --quiet --silent -m --max-count --stop-on-nonmatch -s --no-messages --line-buffered -H --with-filename -h --no-filename --label -Z --null -n --line-number --column -b --byte-offset --offsets -T --initial-tab --replace --diff --vimgrep --max-columns --max-columns-preview --trim --heading --plain --color --colour --hyperlink-format --hostname-bin -A --after-context -B --before-context -C --context --passthru --passthrough --group-separator --no-group-separator --where --fields --count-by --top --keep-header --input-format --records --record-start --sequences --both-strands --iupac --since --until --histogram --timezone --time-format --time-field --merge --last --tail --fuzzy --mismatches --hex --circular --rotations --grid --analyze --index --engine --no-simd -j --threads --shard --chunk-size --mmap --no-mmap --stats --progress --generate --help -V --version --no-smart-case --no-multiline --no-multiline-dotall --no-normalize --no-overlapping --no-gitignore --no-glob-case-insensitive --no-type-list --no-one-file-system --no-files --no-archives --decompress --no-skip-binary --no-count-matches --no-count-per-pattern --no-json --no-stop-on-nonmatch --no-column --no-offsets --no-diff --no-vimgrep --no-max-columns-preview --no-trim --no-heading --no-plain --no-passthru --no-keep-header --no-sequences --no-both-strands --no-iupac --no-histogram --no-merge --no-tail --no-hex --no-circular --no-rotations --no-grid --no-analyze --no-index --simd --no-stats --no-progress" ;;
    esac
    compopt +o default +o bashdefault 2>/dev/null
    COMPREPLY=($(compgen -W "$words" -- "$current"))
}

complete -F _zgrep -o bashdefault -o default zgrep
