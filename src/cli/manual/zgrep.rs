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
  Print each matching log entry whole, with its stack trace if it has one
    zgrep --records=log KeyError worker.txt
  Count the requests that failed since a day, for each client
    zgrep --since 2026-03-01 --where 'status>=500' --count-by client access.log
  Keep an index, so that later searches of these files skip most of their text
    zgrep --index timeout app.log.*.gz
  Look inside an archive
    zgrep --archives TODO release.tar.gz

man zgrep has more examples.
The exit status is 0 if a line was selected, 1 if none was, and 2 if there was an error.";
