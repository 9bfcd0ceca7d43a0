//! The prose around the flags of `zg`, and its help of one screen.

use std::fmt::Write;

use clap::Command;

pub const ABOUT_ZG: &str = "Search a tree or a pipe, compressed files too, with ripgrep's flags";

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

/// The sections of `-h`.
const EVERYDAY: [(&str, &str); 3] = [
    (
        "Patterns",
        "regexp fixed-strings ignore-case smart-case word-regexp invert-match multiline and not fuzzy",
    ),
    ("Files", "type type-not glob hidden unrestricted follow max-depth text archives files"),
    (
        "Output",
        "context files-with-matches count only-matching replace line-number no-line-number \
         max-columns vimgrep json",
    ),
];

/// `command` must be the documented one.
pub fn short_help(command: &Command) -> String {
    let mut text = format!("{ABOUT_ZG}\n\nUsage: {USAGE}\n");
    for (heading, names) in EVERYDAY {
        // Writing to a string cannot fail.
        let _ = writeln!(text, "\n{heading}:");
        let find = |name| command.get_arguments().find(|arg| arg.get_long() == Some(name));
        for arg in names.split(' ').filter_map(find) {
            let letter = arg.get_short().map_or("   ".into(), |letter| format!("-{letter},"));
            let value = arg.get_value_names().filter(|_| arg.get_action().takes_values());
            let value = value.map_or("", |names| &names[0]);
            let flag = format!("{letter} --{} {value}", arg.get_long().unwrap_or_default());
            let help = arg.get_help().map(ToString::to_string).unwrap_or_default();
            let _ = writeln!(text, "  {flag:26}{}", help.split(';').next().unwrap_or_default());
        }
    }
    text + "\nzg --help lists every flag.\n"
}
