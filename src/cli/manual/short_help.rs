//! The help of one screen, which has only the everyday flags.

use std::fmt::Write;

use super::command::Prose;
use crate::cli::flags::Program;

pub fn render(program: Program) -> String {
    let prose = Prose::of(program);
    let mut text =
        format!("{}\nUsage: {}\n\n", prose.about, prose.usage.lines().next().unwrap_or(""));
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
    text + "\nzg --help lists every flag, and man zg has examples.\n"
}
