//! The prose that the help of `zg` has around the flags.

pub const ABOUT: &str = "Search a tree or a pipe, compressed files too, with ripgrep's flags";

pub const USAGE: &str = "\
zg [OPTION]... PATTERN [PATH]...
       zg [OPTION]... {-e PATTERN | -f FILE}... [PATH]...
       zg [OPTION]... --files [PATH]...";

/// The tests run each of these in `examples/data`, where it must find something.
pub const EXAMPLES: &str = "\
Examples:
  Search the working directory, without hidden, ignored and binary files
    zg 'disk \\w+'
  Search only the files of one type, outside one directory
    zg -t log -g '!old/' ERROR
  Search logs, compressed or not, and narrow the search in one pass
    zg ERROR --not retried app.log app.log.1.gz
  Print a part of each match
    zg -o 'after (\\d+)s' -r '$1' app.log
  Allow two wrong letters, and so find \"recieved\"
    zg --fuzzy 2 received
  List the files that would be searched
    zg --files

The exit status is 0 if a line was selected, 1 if none was, and 2 if there was an error.";
