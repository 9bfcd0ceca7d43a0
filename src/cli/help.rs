//! The prose that the help has around the flags.

pub const USAGE: &str = "\
zgrep [OPTION]... PATTERN [FILE]...
       zgrep [OPTION]... {-e PATTERN | -f FILE}... [FILE]...
       zgrep --analyze [STRING]...";

pub const EXAMPLES: &str = "\
Examples:
  Search logs, compressed or not
    zgrep -i timeout app.log app.log.*.gz
  Search the C files of a tree
    zgrep -rn --include='*.c' 'spin_lock(' .
  Count lines from a pipe, with the engine of your choice
    cat app.log | zgrep --count --engine z ERROR
  Narrow a search in one pass
    zgrep error --and disk --not retried app.log
  Count each string of a long list
    zgrep --count-per-pattern -Ff ids.txt app.log
  Allow a typing mistake
    zgrep --fuzzy 1 receive mail.txt
  Show 30 characters around each match in a huge line
    zgrep --excerpt 30 token bundle.min.js
  Find bytes in a disk image
    zgrep --hex '7f 45 4c 46' disk.img
  Look inside archives
    zgrep --archives TODO release.tar.gz
  Write JSON for an editor or for delta
    zgrep --json -C2 ERROR app.log
  Search one gigabyte of a file, as one job of many
    zgrep --byte-range 1G:2G ERROR huge.log
  Find a site in a plasmid, across its ends too
    zgrep --circular -ob GAATTC plasmid.txt

The exit status is 0 if a line was selected, 1 if none was, and 2 after trouble.";
