//! The prose that the help of `zgrep` has around the flags.

pub const ABOUT: &str = "Search files, compressed or not, for lines that match a pattern";

pub const USAGE: &str = "\
zgrep [OPTION]... PATTERN [FILE]...
       zgrep [OPTION]... {-e PATTERN | -f FILE}... [FILE]...
       zgrep --analyze [STRING]...";

pub const OPERANDS: &str = "\
PATTERN is a basic regular expression. Without a FILE, or for \"-\", zgrep reads standard input.";

pub const NEGATIONS: &str = "\
To undo an earlier flag that GNU grep does not have, put no- before its name, as in --no-index. To
undo a flag whose name starts with no-, leave that out, as in --decompress.";

/// The tests run each of these in `examples/data`, where it must find something.
pub const EXAMPLES: &str = "\
Examples:
  Search logs, compressed or not, ignoring case
    zgrep -i timeout app.log app.log.*.gz
  Search the log files of a directory, with line numbers
    zgrep -rn --include='*.log' 'disk full' .
  Show two lines before and after each match
    zgrep -C2 WARN app.log
  Print only what a regular expression matches
    zgrep -Eo '[0-9]+s' app.log
  Find the lines that have two words and lack a third
    zgrep ERROR --and disk --not retried app.log
  Count lines from a pipe, with the engine of your choice
    cat app.log | zgrep --count --engine z ERROR
  Count the matches of each pattern
    zgrep --count-per-pattern -e ERROR -e WARN app.log
  Allow two wrong letters, and so find \"recieved\"
    zgrep --fuzzy 2 received app.log
  Show 10 characters around each match, however long the line
    zgrep --excerpt 10 disk app.log
  Match across two lines
    zgrep --multiline 'full.*\\n.*WARN' app.log
  Print each matching log entry whole, with its stack trace if it has one
    zgrep --records=log 'disk full' app.log
  Keep an index, so that later searches of these files skip most of their text
    zgrep --index timeout app.log.*.gz
  Look inside an archive
    zgrep --archives TODO release.tar.gz
  Find bytes in a file as it is stored
    zgrep --hex --no-decompress '1f 8b 08' app.log.1.gz
  Write JSON for an editor or for delta
    zgrep --json ERROR app.log
  Search the first half of the files, while another machine runs --shard 2/2
    zgrep --shard 1/2 ERROR app.log app.log.1.gz
  Find a site in a plasmid, even across its ends
    echo TTCAAAGAA | zgrep --circular -ob GAATTC

The exit status is 0 if a line was selected, 1 if none was, and 2 if there was an error.";
