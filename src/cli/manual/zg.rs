//! The prose that the help of `zg` has around the flags.

pub const ABOUT: &str =
    "Search directories, files or a pipe, compressed or not, with ripgrep's flags";

pub const USAGE: &str = "\
zg [OPTION]... PATTERN [PATH]...
       zg [OPTION]... {-e PATTERN | -f FILE}... [PATH]...
       zg [OPTION]... --files [PATH]...";

pub const OPERANDS: &str = "\
PATTERN is a regular expression. Without a PATH, zg searches standard input if that is a pipe or a
file, and otherwise the working directory. In directories it skips hidden, ignored and binary files.";

pub const NEGATIONS: &str = "\
To undo an earlier flag, such as one in the configuration file, put no- before its name, as in
--no-index. To undo a flag whose name starts with no-, leave that out, as in --unicode.";

/// The tests run each of these in `examples/data`, where it must find something.
pub const EXAMPLES: &str = "\
Examples:
  Search the working directory, without hidden, ignored and binary files
    zg 'disk \\w+'
  Search only the files of one type, outside one directory
    zg -t log -g '!old/' ERROR
  Search logs, compressed or not, and narrow the search in one pass
    zg ERROR --not retried app.log app.log.1.gz
  Count the errors of each minute
    zg --histogram=1m SEVERE shop.log
  Count the requests that failed since a day, for each client
    zg --since 2026-03-01 --where 'status>=500' --count-by client access.log
  Print a part of each match
    zg -o 'after (\\d+)s' -r '$1' app.log
  Allow two wrong letters, and so find \"recieved\"
    zg --fuzzy 2 received
  List the files that would be searched
    zg --files

The exit status is 0 if a line was selected, 1 if none was, and 2 if there was an error.";
