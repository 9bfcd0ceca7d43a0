//! What follows from the name that the program was called by, and from who called it.

use std::env;
use std::ffi::OsString;

use crate::cli::flags::{Args, Program};
use crate::cli::values::Colour;
use crate::output::{Messages, ProgressSetting};

/// What the program's name asks for, and the `GREP` variable that gzip's `zgrep` runs.
pub fn implied_options(messages: &Messages) -> Vec<OsString> {
    let syntax_of = |program: &str| match program.rsplit('/').next() {
        Some("egrep" | "zegrep") => Some("-E"),
        Some("fgrep" | "zfgrep") => Some("-F"),
        _ => None,
    };
    let grep = env::var("GREP").ok().filter(|_| !is_called_grep(messages)).unwrap_or_default();
    let mut words = grep.split_whitespace();
    let program = words.next().unwrap_or("grep");
    let is_grep = matches!(program.rsplit('/').next(), Some("grep" | "ggrep" | "zgrep"));
    if !is_grep && syntax_of(program).is_none() {
        messages.say(format!(
            "warning: GREP='{grep}' is not run; only grep, egrep and fgrep are built in"
        ));
        words = "".split_whitespace();
    }
    let syntax = syntax_of(called_as(messages)).or(syntax_of(program));
    syntax.into_iter().chain(words).map(OsString::from).collect()
}

/// Leaves out what a terminal gets unasked, where the caller expects grep's output. Emacs runs grep
/// on a terminal, and would read an offset as part of the match's location.
pub fn adjust_defaults(args: &mut Args, messages: &Messages) {
    args.is_called_rg = args.program == Program::Zg && called_as(messages) == "rg";
    let is_grep = args.program == Program::Zgrep && is_called_grep(messages);
    if is_grep {
        args.presentation.color.get_or_insert(Colour::Never);
    }
    if is_grep || is_inside_emacs() {
        args.presentation.plain |= args.program == Program::Zgrep;
        args.speed.progress.get_or_insert(ProgressSetting::Never);
    }
}

fn is_inside_emacs() -> bool {
    env::var_os("INSIDE_EMACS").is_some_and(|version| !version.is_empty())
}

fn called_as(messages: &Messages) -> &str {
    messages.program.strip_suffix(env::consts::EXE_SUFFIX).unwrap_or(&messages.program)
}

fn is_called_grep(messages: &Messages) -> bool {
    matches!(called_as(messages), "grep" | "egrep" | "fgrep")
}
