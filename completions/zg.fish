complete -c zg -s e -l regexp -d 'Search for PATTERN; repeat it to search for several' -r
complete -c zg -s f -l file -d 'Take patterns from FILE, one to a line' -r -F
complete -c zg -l and -d 'Keep only the lines that also match PATTERN; repeatable' -r
complete -c zg -l not -d 'Drop the lines that match PATTERN; repeatable' -r
complete -c zg -l excerpt -d 'Print each match with N characters on either side' -r
complete -c zg -s m -l max-count -d 'Stop reading each file after NUM selected lines' -r
complete -c zg -l label -d 'Use LABEL as the name of standard input' -r
complete -c zg -l color -l colour -d 'When to colour; on a terminal by default' -r -f -a "never\t''
auto\t''
always\t''"
complete -c zg -s r -l replace -d 'Print TEXT in place of each match, with $1 or ${name} for a group; no file changes' -r
complete -c zg -s M -l max-columns -d 'Print a note in place of a line that is longer than NUM bytes' -r
complete -c zg -l hyperlink-format -d 'With colour, make names into links: default, vscode, kitty, or a URL with {path} and {line}' -r
complete -c zg -l hostname-bin -d 'Take the {host} of links from what PROGRAM prints' -r -f -a "(__fish_complete_command)"
complete -c zg -s A -l after-context -d 'Print NUM lines after each selected line' -r
complete -c zg -s B -l before-context -d 'Print NUM lines before each selected line' -r
complete -c zg -s C -l context -d 'Print NUM lines on both sides of each selected line' -r
complete -c zg -l group-separator -d 'Print SEP between groups of lines, in place of "--"' -r
complete -c zg -l include -d 'Search only the files whose names match GLOB' -r
complete -c zg -l exclude -d 'Skip the files whose names match GLOB' -r
complete -c zg -l exclude-from -d 'Skip the files whose names match a glob in FILE' -r -F
complete -c zg -l exclude-dir -d 'Skip the directories whose names match GLOB' -r
complete -c zg -l directories -d 'What to do with a directory' -r -f -a "read\t''
recurse\t''
skip\t''"
complete -c zg -l devices -d 'What to do with a device, a FIFO or a socket' -r -f -a "read\t''
skip\t''"
complete -c zg -s g -l glob -d 'Search only the paths that match GLOB, or with !GLOB skip them; a later one wins' -r
complete -c zg -l iglob -d 'As --glob, ignoring case' -r
complete -c zg -s t -l type -d 'Search only the files of TYPE, such as rust or py; repeatable' -r
complete -c zg -s T -l type-not -d 'Skip the files of TYPE' -r
complete -c zg -l type-add -d 'Add to a type, with NAME:GLOB or NAME:include:TYPE,TYPE' -r
complete -c zg -l type-clear -d 'Forget the globs of TYPE' -r
complete -c zg -s d -l max-depth -d 'Go at most NUM levels into a directory' -r
complete -c zg -l max-filesize -d 'Skip the files of a directory that are larger than SIZE' -r
complete -c zg -l files-from -d 'Search the paths in FILE too, one to a line; "-" is standard input' -r -F
complete -c zg -l files0-from -d 'As --files-from, with a NUL after each path' -r -F
complete -c zg -l sort -d 'Search the files in this order; by default each directory is sorted by name' -r -f -a "path\t''
modified\t''
accessed\t''
created\t''
none\t''"
complete -c zg -l sortr -d 'As --sort, in reverse' -r -f -a "path\t''
modified\t''
accessed\t''
created\t''
none\t''"
complete -c zg -l pre -d 'Search what PROGRAM prints when it is given each file\'s path' -r -f -a "(__fish_complete_command)"
complete -c zg -l pre-glob -d 'Run --pre only on the paths that match GLOB' -r
complete -c zg -s E -l encoding -d 'Read files in this encoding, such as latin1 or utf-16le, unless they have a byte-order mark' -r -f -a "utf-8\t''
utf-16\t''
utf-16le\t''
utf-16be\t''
utf-32\t''
utf-32le\t''
utf-32be\t''
latin1\t''
iso-8859-2\t''
iso-8859-3\t''
iso-8859-4\t''
iso-8859-5\t''
iso-8859-6\t''
iso-8859-7\t''
iso-8859-8\t''
iso-8859-10\t''
iso-8859-13\t''
iso-8859-14\t''
iso-8859-15\t''
iso-8859-16\t''
windows-874\t''
windows-1250\t''
windows-1251\t''
windows-1252\t''
windows-1253\t''
windows-1254\t''
windows-1255\t''
windows-1256\t''
windows-1257\t''
windows-1258\t''
ibm866\t''
koi8-r\t''
koi8-u\t''
macintosh\t''
x-mac-cyrillic\t''
gbk\t''
gb18030\t''
big5\t''
euc-jp\t''
iso-2022-jp\t''
shift_jis\t''
euc-kr\t''"
complete -c zg -l binary-files -d 'How to treat a file that holds a NUL' -r -f -a "binary\t''
text\t''
without-match\t''"
complete -c zg -l byte-range -d 'Search only the lines that start in this range of bytes; either end may be left out' -r
complete -c zg -l max-line-size -d 'The longest line to hold in memory' -r
complete -c zg -l records -d 'Select whole log entries or paragraphs, in place of lines' -r -f -a "log\t''
paragraph\t''"
complete -c zg -l record-start -d 'Select whole records, of which one starts at each line that matches this extended regex' -r
complete -c zg -l sequences -d 'Select FASTA or FASTQ entries by their bases or their names; -o prints BED' -r -f -a "bases\t''
names\t''"
complete -c zg -l fuzzy -d 'Match fixed strings with up to K characters inserted, deleted or changed' -r
complete -c zg -l grid -d 'Search a grid of letters in 4 or 8 directions; prints ROW:COLUMN:DIRECTION:text' -r -f -a "4\t''
8\t''"
complete -c zg -l index -d 'Keep an index of the files, so that later searches skip what cannot match; or build, list or clear it' -r -f -a "search\t''
build\t''
status\t''
clear\t''"
complete -c zg -l engine -d 'The algorithm for fixed strings; default and pcre2 choose the syntax' -r -f -a "auto\t''
naive\t''
kmp\t''
z\t''
rabin-karp\t''
boyer-moore\t''
aho-corasick\t''"
complete -c zg -s j -l threads -d 'Use N threads; the default, 0, uses one for each core and adds more if the disk is slow' -r
complete -c zg -l shard -d 'Search only the Kth of N shares of the files; the N outputs, joined, are the whole output' -r
complete -c zg -l chunk-size -d 'Feed the engine about SIZE bytes at a time' -r
complete -c zg -l progress -d 'When to show a progress bar; by default after a second on a terminal, unless a pipe is used' -r -f -a "never\t''
auto\t''
always\t''"
complete -c zg -l generate -d 'Print the man page or a shell\'s completions' -r -f -a "man\t''
bash\t''
zsh\t''
fish\t''
powershell\t''"
complete -c zg -l colors -d 'Change a colour: path, line, column, match or highlight, then :fg:COLOR, :bg:COLOR, :style:STYLE or :none' -r
complete -c zg -l field-match-separator -d 'Print SEP after each field of a selected line, in place of ":"' -r
complete -c zg -l field-context-separator -d 'Print SEP after each field of a line of context, in place of "-"' -r
complete -c zg -l path-separator -d 'Print this byte in place of each "/" in a path' -r
complete -c zg -l context-separator -d 'As --group-separator, with escapes such as \\t and \\x7F' -r
complete -c zg -l ignore-file -d 'Heed the rules in FILE too, below those of the tree' -r -F
complete -c zg -l regex-size-limit -d 'Refuse a regular expression whose automaton takes more than SIZE' -r
complete -c zg -l dfa-size-limit -d 'Keep at most SIZE of DFA states for each regular expression and thread; 8M by default' -r
complete -c zg -s i -l ignore-case -d 'Ignore the case of letters'
complete -c zg -s w -l word-regexp -d 'Match only whole words'
complete -c zg -s v -l invert-match -d 'Select the lines that do not match'
complete -c zg -l recursive -d 'Search directories, or the current one if no file is named'
complete -c zg -s n -l line-number -d 'Print each line\'s number'
complete -c zg -s c -l count -d 'Print only the number of selected lines in each file'
complete -c zg -s l -l files-with-matches -d 'Print only the names of the files with a selected line'
complete -c zg -s o -l only-matching -d 'Print only the matches, one to a line'
complete -c zg -s F -l fixed-strings -d 'Patterns are fixed strings'
complete -c zg -l basic-regexp -d 'Patterns are basic regular expressions, as in grep'
complete -c zg -l extended-regexp -d 'Patterns are extended regular expressions'
complete -c zg -l perl-regexp -d 'The pattern is a Perl regular expression'
complete -c zg -s x -l line-regexp -d 'Match only whole lines'
complete -c zg -l no-ignore-case -d 'Undo an earlier -i'
complete -c zg -s S -l smart-case -d 'Ignore case unless a pattern has a capital letter'
complete -c zg -s U -l multiline -d 'Let a match run over several lines'
complete -c zg -l multiline-dotall -d 'Under --multiline, let "." match a newline too'
complete -c zg -l normalize -d 'Let composed and decomposed Unicode, such as the two forms of é, match each other'
complete -c zg -l overlapping -d 'Report every occurrence of fixed strings, overlapping ones too'
complete -c zg -l count-matches -d 'Print only the number of matches in each file'
complete -c zg -l count-per-pattern -d 'Print only each pattern\'s number of matches, in all files together'
complete -c zg -l files-without-match -d 'Print only the names of the files without a selected line'
complete -c zg -l json -d 'Print JSON Lines in ripgrep\'s format'
complete -c zg -s q -l quiet -l silent -d 'Print nothing, and stop at the first selected line'
complete -c zg -l stop-on-nonmatch -d 'Stop reading each file at the first unselected line that follows a selected one'
complete -c zg -l no-messages -d 'Print no messages about missing or unreadable files'
complete -c zg -l line-buffered -d 'Write each line as soon as it is found'
complete -c zg -s H -l with-filename -d 'Print the file\'s name, even if there is only one'
complete -c zg -s I -l no-filename -d 'Never print the file\'s name'
complete -c zg -l column -d 'Print the column of the first match, in bytes from 1; implies -n'
complete -c zg -s b -l byte-offset -d 'Print the byte offset of the line, or with -o of the match'
complete -c zg -l offsets -d 'Print the byte offset of the first match, as @OFFSET'
complete -c zg -l plain -d 'On a terminal, leave out headings and line numbers'
complete -c zg -l initial-tab -d 'Line the text up with a tab'
complete -c zg -s 0 -l null -d 'Follow each file name with a NUL'
complete -c zg -l unix-byte-offsets -d 'Obsolete, as in GNU grep'
complete -c zg -l vimgrep -d 'Print a line once for each match, as FILE:LINE:COLUMN:text'
complete -c zg -l max-columns-preview -d 'With --max-columns, print the start of each long line too'
complete -c zg -l trim -d 'Leave out the blanks at the start of each line'
complete -c zg -l heading -d 'Print each file\'s name once, above its lines'
complete -c zg -l passthru -d 'Print all other lines too, as context'
complete -c zg -l no-group-separator -d 'Print nothing between groups of lines'
complete -c zg -l dereference-recursive -d 'Follow the symbolic links in directories'
complete -c zg -l gitignore -d 'Skip .git, and the files that .gitignore and .ignore list'
complete -c zg -l glob-case-insensitive -d 'Ignore case in every --glob'
complete -c zg -l type-list -d 'Print the types and their globs'
complete -c zg -l one-file-system -d 'Stay on the file system of each operand'
complete -c zg -l files -d 'Print the files that would be searched; takes no pattern'
complete -c zg -l archives -d 'Search inside tar, zip, ar and cpio archives'
complete -c zg -l no-decompress -d 'Search compressed files as they are stored'
complete -c zg -l binary -d 'Say which binary files of a directory match, in place of skipping them'
complete -c zg -s a -l text -d 'Treat binary files as text'
complete -c zg -l skip-binary -d 'Skip binary files, even those that are named'
complete -c zg -l null-data -d 'Lines end in NUL, not in newline'
complete -c zg -l both-strands -d 'Search for each pattern\'s reverse complement too'
complete -c zg -l iupac -d 'Give the letters of a pattern their IUPAC meanings, such as R for A or G'
complete -c zg -l hex -d 'Search for bytes written in hexadecimal, ignoring lines; prints OFFSET:hex'
complete -c zg -l circular -d 'Treat each line as a ring, so that a match may wrap from its end to its start'
complete -c zg -l rotations -d 'Match any rotation of the pattern'
complete -c zg -l analyze -d 'Print the prefix function, Z-array and more of each operand, or of each line of input'
complete -c zg -l no-simd -d 'Run the bare algorithm, without the vector filter'
complete -c zg -l mmap -d 'Map files, and look for NULs only at their start and in printed lines'
complete -c zg -l no-mmap -d 'Read files, and never map them'
complete -c zg -l stats -d 'Print the numbers of matches, files and bytes, and the time'
complete -c zg -l help -d 'Print this help'
complete -c zg -s V -l version -d 'Print the version'
complete -c zg -s P -l pcre2 -d 'Give every pattern to PCRE2'
complete -c zg -l no-pcre2 -d 'Give no pattern to PCRE2, even one with look-around; --engine=default does the same'
complete -c zg -l auto-hybrid-regex -d 'Give PCRE2 all patterns if one is malformed otherwise; --engine=auto does the same'
complete -c zg -l no-unicode -d 'Match bytes, and take classes, words and case as ASCII has them'
complete -c zg -l include-zero -d 'Print counts of 0 too'
complete -c zg -l block-buffered -d 'Write in blocks, even to a terminal'
complete -c zg -l no-ignore-messages -d 'Say nothing of malformed ignore files'
complete -c zg -s N -l no-line-number -d 'Print no line numbers, even on a terminal'
complete -c zg -l no-column -d 'Print no columns, even under --vimgrep'
complete -c zg -l no-heading -d 'Print the file\'s name before each line, even on a terminal'
complete -c zg -s . -l hidden -d 'Search hidden files and directories too'
complete -c zg -l ignore-file-case-insensitive -d 'Match the rules of ignore files in either case'
complete -c zg -l no-ignore-dot -d 'Do not heed .ignore and .rgignore'
complete -c zg -l no-ignore-exclude -d 'Do not heed .git/info/exclude'
complete -c zg -l no-ignore-files -d 'Do not heed any --ignore-file'
complete -c zg -l no-ignore-global -d 'Do not heed git\'s core.excludesFile'
complete -c zg -l no-ignore-parent -d 'Do not heed the ignore files above each operand'
complete -c zg -l no-ignore-vcs -d 'Do not heed any of git\'s ignore files'
complete -c zg -l no-require-git -d 'Heed git\'s ignore files outside a repository too'
complete -c zg -l crlf -d 'Take CRLF as the end of a line, so that $ matches before it'
complete -c zg -l no-byte-order-mark -d 'Give byte-order marks no meaning; --encoding=none does the same'
complete -c zg -l debug -d 'Say why each file is skipped, and which engine ran'
complete -c zg -l no-config -d 'Read no configuration file'
complete -c zg -l pcre2-version -d 'Print the version of PCRE2'
complete -c zg -s h -l short-help -d 'Print the everyday flags'
complete -c zg -s u -l unrestricted -d 'Search ignored files too, with -uu hidden ones, with -uuu binary ones'
complete -c zg -s L -l follow -d 'Follow symbolic links'
complete -c zg -l no-context-separator -d 'As --no-group-separator'
complete -c zg -l no-ignore -d 'As --no-ignore-dot --no-ignore-exclude --no-ignore-global --no-ignore-parent --no-ignore-vcs'
complete -c zg -l no-pcre2-unicode -d 'As --no-unicode'
complete -c zg -l no-search-zip -d 'As --no-decompress'
complete -c zg -s p -l pretty -d 'As --color=always --heading --line-number'
complete -c zg -l sort-files -d 'As --sort=path'
complete -c zg -l trace -d 'As --debug'
complete -c zg -s s -l case-sensitive -d 'Undo --ignore-case --smart-case'
complete -c zg -l ignore -d 'Undo --no-ignore-dot --no-ignore-exclude --no-ignore-global --no-ignore-parent --no-ignore-vcs'
complete -c zg -l ignore-dot -d 'Undo --no-ignore-dot'
complete -c zg -l ignore-exclude -d 'Undo --no-ignore-exclude'
complete -c zg -l ignore-files -d 'Undo --no-ignore-files'
complete -c zg -l ignore-global -d 'Undo --no-ignore-global'
complete -c zg -l ignore-messages -d 'Undo --no-ignore-messages'
complete -c zg -l ignore-parent -d 'Undo --no-ignore-parent'
complete -c zg -l ignore-vcs -d 'Undo --no-ignore-vcs'
complete -c zg -l messages -d 'Undo --no-messages'
complete -c zg -l no-auto-hybrid-regex -d 'Undo --pcre2 --auto-hybrid-regex'
complete -c zg -l no-binary -d 'Undo --binary --text'
complete -c zg -l no-block-buffered -d 'Undo --block-buffered --line-buffered'
complete -c zg -l no-byte-offset -d 'Undo --byte-offset'
complete -c zg -l no-crlf -d 'Undo --crlf'
complete -c zg -l no-encoding -d 'Undo --encoding --no-byte-order-mark'
complete -c zg -l no-fixed-strings -d 'Undo --fixed-strings'
complete -c zg -l no-follow -d 'Undo --dereference-recursive'
complete -c zg -l no-glob-case-insensitive -d 'Undo --glob-case-insensitive'
complete -c zg -l no-hidden -d 'Undo --hidden'
complete -c zg -l no-ignore-file-case-insensitive -d 'Undo --ignore-file-case-insensitive'
complete -c zg -l no-include-zero -d 'Undo --include-zero'
complete -c zg -l no-invert-match -d 'Undo --invert-match'
complete -c zg -l no-json -d 'Undo --json'
complete -c zg -l no-line-buffered -d 'Undo --block-buffered --line-buffered'
complete -c zg -l no-max-columns-preview -d 'Undo --max-columns-preview'
complete -c zg -l no-multiline -d 'Undo --multiline'
complete -c zg -l no-multiline-dotall -d 'Undo --multiline-dotall'
complete -c zg -l no-one-file-system -d 'Undo --one-file-system'
complete -c zg -l no-pre -d 'Undo --pre'
complete -c zg -l no-sort-files -d 'Undo --sort --sortr'
complete -c zg -l no-stats -d 'Undo --stats'
complete -c zg -l no-text -d 'Undo --binary --text'
complete -c zg -l no-trim -d 'Undo --trim'
complete -c zg -l pcre2-unicode -d 'Undo --no-unicode'
complete -c zg -l require-git -d 'Undo --no-require-git'
complete -c zg -s z -l search-zip -d 'Undo --no-decompress --pre'
complete -c zg -l unicode -d 'Undo --no-unicode'
