//! The help: one screen of everyday flags, and then all flags by group.

use std::fmt::Write;
use std::io::{self, IsTerminal};

use termcolor::{BufferWriter, ColorChoice, WriteColor};

use super::command::{Prose, documented};
use crate::cli::flags::Program;

/// For `zg -h`.
pub fn short(program: Program) -> String {
    let Prose { about, usage, .. } = Prose::of(program);
    let (usage, flags) = (usage.lines().next().unwrap_or_default(), everyday_flags(program));
    format!(
        "{about}\nUsage: {usage}\n\n{flags}\nzg --help lists every flag, and man zg has examples.\n"
    )
}

pub fn full(program: Program) -> String {
    let Prose { about, usage, operands, negations, examples, .. } = Prose::of(program);
    let groups = documented(program)
        .help_template("{all-args}")
        .mut_arg("operands", |it| it.hide(true))
        .render_help();
    let has_colour = io::stdout().is_terminal()
        && BufferWriter::stdout(ColorChoice::Auto).buffer().supports_color();
    let groups = if has_colour { groups.ansi().to_string() } else { groups.to_string() };
    let everyday = everyday_flags(program);
    format!(
        "{about}\n\nUsage: {usage}\n\n{operands}\n\nEveryday:\n{everyday}\n\
         All flags follow, and after them examples.\n\n{groups}\n{negations}\n\n{examples}\n"
    )
}

/// A line for each, with its help as far as the first `;`.
fn everyday_flags(program: Program) -> String {
    let mut text = String::new();
    for flag in program.flags().filter(|flag| flag.spelling(program).is_everyday) {
        let spelling = flag.spelling(program);
        let letter = spelling.letters.chars().next().map_or("   ".into(), |it| format!("-{it},"));
        let value = spelling.value.filter(|value| value.implied.is_none());
        let value = value.map_or("", |value| value.placeholder);
        let names = format!("{letter} --{} {value}", flag.name);
        let summary = spelling.help.split(';').next().unwrap_or_default();
        // Writing to a string cannot fail.
        let _ = writeln!(text, "  {names:26}{summary}");
    }
    text
}
