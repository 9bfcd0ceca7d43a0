//! The prose around the flags of `zg`, and its help of one screen.

use std::fmt::Write;

use clap::Command;

pub const ABOUT_ZG: &str = "Search a tree or a pipe, compressed files too, with ripgrep's flags";

pub const USAGE: &str = "\
zg [OPTION]... PATTERN [PATH]...
       zg [OPTION]... {-e PATTERN | -f FILE}... [PATH]...
       zg [OPTION]... --files [PATH]...";

pub const EXAMPLES: &str = "\
Examples:
  Search the working directory, without hidden, ignored and binary files
    zg 'fn \\w+_at'
  Search the Python files, but for the tests
    zg -tpy -g '!tests/' import
  Search logs, compressed or not, and narrow the search in one pass
    zg error --not retried /var/log
  Print a part of each match
    zg -o 'user=(\\w+)' -r '$1' app.log
  Allow a typing mistake
    zg --fuzzy 1 receive
  List the files that would be searched
    zg --files

The exit status is 0 if a line was selected, 1 if none was, and 2 after trouble.";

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
