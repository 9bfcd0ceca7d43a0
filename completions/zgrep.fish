complete -c zgrep -s e -l regexp -d 'Search for PATTERN; repeat it to search for several' -r
complete -c zgrep -s f -l file -d 'Take patterns from FILE, one to a line' -r -F
complete -c zgrep -l and -d 'Keep only the lines that also match PATTERN; repeatable' -r
complete -c zgrep -l not -d 'Drop the lines that match PATTERN; repeatable' -r
complete -c zgrep -l excerpt -d 'Print each match with N characters on either side' -r
complete -c zgrep -s m -l max-count -d 'Stop reading each file after NUM selected lines' -r
complete -c zgrep -l label -d 'Use LABEL as the name of standard input' -r
complete -c zgrep -l color -l colour -d 'When to colour; on a terminal by default' -r -f -a "never\t''
auto\t''
always\t''"
complete -c zgrep -l replace -d 'Print TEXT in place of each match, with $1 or ${name} for a group; no file changes' -r
complete -c zgrep -l max-columns -d 'Print a note in place of a line that is longer than NUM bytes' -r
complete -c zgrep -l hyperlink-format -d 'With colour, make names into links: default, vscode, kitty, or a URL with {path} and {line}' -r
complete -c zgrep -l hostname-bin -d 'Take the {host} of links from what PROGRAM prints' -r -f -a "(__fish_complete_command)"
complete -c zgrep -s A -l after-context -d 'Print NUM lines after each selected line' -r
complete -c zgrep -s B -l before-context -d 'Print NUM lines before each selected line' -r
complete -c zgrep -s C -l context -d 'Print NUM lines on both sides; -NUM does the same' -r
complete -c zgrep -l group-separator -d 'Print SEP between groups of lines, in place of "--"' -r
complete -c zgrep -l include -d 'Search only the files whose names match GLOB' -r
complete -c zgrep -l exclude -d 'Skip the files whose names match GLOB' -r
complete -c zgrep -l exclude-from -d 'Skip the files whose names match a glob in FILE' -r -F
complete -c zgrep -l exclude-dir -d 'Skip the directories whose names match GLOB' -r
complete -c zgrep -s d -l directories -d 'What to do with a directory' -r -f -a "read\t''
recurse\t''
skip\t''"
complete -c zgrep -s D -l devices -d 'What to do with a device, a FIFO or a socket' -r -f -a "read\t''
skip\t''"
complete -c zgrep -l glob -d 'Search only the paths that match GLOB, or with !GLOB skip them; a later one wins' -r
complete -c zgrep -l iglob -d 'As --glob, ignoring case' -r
complete -c zgrep -l type -d 'Search only the files of TYPE, such as rust or py; repeatable' -r
complete -c zgrep -l type-not -d 'Skip the files of TYPE' -r
complete -c zgrep -l type-add -d 'Add to a type, with NAME:GLOB or NAME:include:TYPE,TYPE' -r
complete -c zgrep -l type-clear -d 'Forget the globs of TYPE' -r
complete -c zgrep -l max-depth -d 'Go at most NUM levels into a directory' -r
complete -c zgrep -l max-filesize -d 'Skip the files of a directory that are larger than SIZE' -r
complete -c zgrep -l files-from -d 'Search the paths in FILE too, one to a line; "-" is standard input' -r -F
complete -c zgrep -l files0-from -d 'As --files-from, with a NUL after each path' -r -F
complete -c zgrep -l sort -d 'Search the files in this order; by default each directory is sorted by name' -r -f -a "path\t''
modified\t''
accessed\t''
created\t''
none\t''"
complete -c zgrep -l sortr -d 'As --sort, in reverse' -r -f -a "path\t''
modified\t''
accessed\t''
created\t''
none\t''"
complete -c zgrep -l pre -d 'Search what PROGRAM prints when it is given each file\'s path' -r -f -a "(__fish_complete_command)"
complete -c zgrep -l pre-glob -d 'Run --pre only on the paths that match GLOB' -r
complete -c zgrep -l encoding -d 'Read files in this encoding, such as latin1 or utf-16le, unless they have a byte-order mark' -r -f -a "utf-8\t''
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
complete -c zgrep -l binary-files -d 'How to treat a file that holds a NUL' -r -f -a "binary\t''
text\t''
without-match\t''"
complete -c zgrep -l byte-range -d 'Search only the lines that start in this range of bytes; either end may be left out' -r
complete -c zgrep -l max-line-size -d 'The longest line to hold in memory' -r
complete -c zgrep -l records -d 'Select whole log entries or paragraphs, in place of lines' -r -f -a "log\t''
paragraph\t''"
complete -c zgrep -l record-start -d 'Select whole records, of which one starts at each line that matches this extended regex' -r
complete -c zgrep -l sequences -d 'Select FASTA or FASTQ entries by their bases or their names; -o prints BED' -r -f -a "bases\t''
names\t''"
complete -c zgrep -l fuzzy -d 'Match fixed strings with up to K characters inserted, deleted or changed' -r
complete -c zgrep -l grid -d 'Search a grid of letters in 4 or 8 directions; prints ROW:COLUMN:DIRECTION:text' -r -f -a "4\t''
8\t''"
complete -c zgrep -l index -d 'Keep an index of the files, so that later searches skip what cannot match; or build, list or clear it' -r -f -a "search\t''
build\t''
status\t''
clear\t''"
complete -c zgrep -l engine -d 'The algorithm for fixed strings' -r -f -a "auto\t''
naive\t''
kmp\t''
z\t''
rabin-karp\t''
boyer-moore\t''
aho-corasick\t''"
complete -c zgrep -s j -l threads -d 'Use N threads; the default, 0, uses one for each core and adds more if the disk is slow' -r
complete -c zgrep -l shard -d 'Search only the Kth of N shares of the files; the N outputs, joined, are the whole output' -r
complete -c zgrep -l chunk-size -d 'Feed the engine about SIZE bytes at a time' -r
complete -c zgrep -l progress -d 'When to show a progress bar; by default after a second on a terminal, unless a pipe is used' -r -f -a "never\t''
auto\t''
always\t''"
complete -c zgrep -l generate -d 'Print the man page or a shell\'s completions' -r -f -a "man\t''
bash\t''
zsh\t''
fish\t''
powershell\t''"
complete -c zgrep -s i -l ignore-case -d 'Ignore the case of letters'
complete -c zgrep -s w -l word-regexp -d 'Match only whole words'
complete -c zgrep -s v -l invert-match -d 'Select the lines that do not match'
complete -c zgrep -s r -l recursive -d 'Search directories, or the current one if no file is named'
complete -c zgrep -s n -l line-number -d 'Print each line\'s number'
complete -c zgrep -s c -l count -d 'Print only the number of selected lines in each file'
complete -c zgrep -s l -l files-with-matches -d 'Print only the names of the files with a selected line'
complete -c zgrep -s o -l only-matching -d 'Print only the matches, one to a line'
complete -c zgrep -s F -l fixed-strings -d 'Patterns are fixed strings'
complete -c zgrep -s G -l basic-regexp -d 'Patterns are basic regular expressions (the default)'
complete -c zgrep -s E -l extended-regexp -d 'Patterns are extended regular expressions'
complete -c zgrep -s P -l perl-regexp -d 'The pattern is a Perl regular expression'
complete -c zgrep -s x -l line-regexp -d 'Match only whole lines'
complete -c zgrep -l no-ignore-case -d 'Undo an earlier -i'
complete -c zgrep -l smart-case -d 'Ignore case unless a pattern has a capital letter'
complete -c zgrep -l multiline -d 'Let a match run over several lines'
complete -c zgrep -l multiline-dotall -d 'Under --multiline, let "." match a newline too'
complete -c zgrep -l normalize -d 'Let composed and decomposed Unicode, such as the two forms of é, match each other'
complete -c zgrep -l overlapping -d 'Report every occurrence of fixed strings, overlapping ones too'
complete -c zgrep -l count-matches -d 'Print only the number of matches in each file'
complete -c zgrep -l count-per-pattern -d 'Print only each pattern\'s number of matches, in all files together'
complete -c zgrep -s L -l files-without-match -d 'Print only the names of the files without a selected line'
complete -c zgrep -l json -d 'Print JSON Lines in ripgrep\'s format'
complete -c zgrep -s q -l quiet -l silent -d 'Print nothing, and stop at the first selected line'
complete -c zgrep -l stop-on-nonmatch -d 'Stop reading each file at the first unselected line that follows a selected one'
complete -c zgrep -s s -l no-messages -d 'Print no messages about missing or unreadable files'
complete -c zgrep -l line-buffered -d 'Write each line as soon as it is found'
complete -c zgrep -s H -l with-filename -d 'Print the file\'s name, even if there is only one'
complete -c zgrep -s h -l no-filename -d 'Never print the file\'s name'
complete -c zgrep -l column -d 'Print the column of the first match, in bytes from 1; implies -n'
complete -c zgrep -s b -l byte-offset -d 'Print the byte offset of the line, or with -o of the match'
complete -c zgrep -l offsets -d 'Print the byte offset of the first match, as @OFFSET'
complete -c zgrep -l plain -d 'On a terminal, leave out the line number and the offset'
complete -c zgrep -s T -l initial-tab -d 'Line the text up with a tab'
complete -c zgrep -s Z -l null -d 'Follow each file name with a NUL'
complete -c zgrep -s u -l unix-byte-offsets -d 'Obsolete, as in GNU grep'
complete -c zgrep -l vimgrep -d 'Print a line once for each match, as FILE:LINE:COLUMN:text'
complete -c zgrep -l max-columns-preview -d 'With --max-columns, print the start of each long line too'
complete -c zgrep -l trim -d 'Leave out the blanks at the start of each line'
complete -c zgrep -l heading -d 'Print each file\'s name once, above its lines'
complete -c zgrep -l passthru -d 'Print all other lines too, as context'
complete -c zgrep -l no-group-separator -d 'Print nothing between groups of lines'
complete -c zgrep -s R -l dereference-recursive -d 'As -r, and follow all symbolic links'
complete -c zgrep -l gitignore -d 'Skip .git, and the files that .gitignore and .ignore list'
complete -c zgrep -l glob-case-insensitive -d 'Ignore case in every --glob'
complete -c zgrep -l type-list -d 'Print the types and their globs'
complete -c zgrep -l one-file-system -d 'Stay on the file system of each operand'
complete -c zgrep -l files -d 'Print the files that would be searched; takes no pattern'
complete -c zgrep -l archives -d 'Search inside tar, zip, ar and cpio archives'
complete -c zgrep -l no-decompress -d 'Search compressed files as they are stored'
complete -c zgrep -s U -l binary -d 'Treat byte-order marks and the CR of CRLF as ordinary bytes'
complete -c zgrep -s a -l text -d 'Treat binary files as text'
complete -c zgrep -s I -d 'Skip binary files'
complete -c zgrep -s z -l null-data -d 'Lines end in NUL, not in newline'
complete -c zgrep -l both-strands -d 'Search for each pattern\'s reverse complement too'
complete -c zgrep -l iupac -d 'Give the letters of a pattern their IUPAC meanings, such as R for A or G'
complete -c zgrep -l hex -d 'Search for bytes written in hexadecimal, ignoring lines; prints OFFSET:hex'
complete -c zgrep -l circular -d 'Treat each line as a ring, so that a match may wrap from its end to its start'
complete -c zgrep -l rotations -d 'Match any rotation of the pattern'
complete -c zgrep -l analyze -d 'Print the prefix function, Z-array and more of each operand, or of each line of input'
complete -c zgrep -l no-simd -d 'Run the bare algorithm, without the vector filter'
complete -c zgrep -l mmap -d 'Map files into memory, even small ones'
complete -c zgrep -l no-mmap -d 'Read files, and never map them'
complete -c zgrep -l stats -d 'Print the engine, vector width, bytes, matches and time to standard error'
complete -c zgrep -l help -d 'Print this help'
complete -c zgrep -s V -l version -d 'Print the version'
