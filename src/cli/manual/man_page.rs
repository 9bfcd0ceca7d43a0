//! The man page, made from the flags, the examples and a page in roff.

use std::io::Write;

use anyhow::Result;
use clap::Arg;
use clap_mangen::Man;

use super::command::{Prose, documented};
use crate::cli::flags::Program;

/// Names a flag's values in one sentence. The generated page would give each a paragraph.
fn with_values_in_help(arg: Arg) -> Arg {
    let values = arg.get_possible_values();
    let names: Vec<_> =
        values.iter().filter(|it| !it.is_hide_set()).map(|it| it.get_name()).collect();
    if names.is_empty() || arg.is_hide_possible_values_set() || !arg.get_action().takes_values() {
        return arg;
    }
    let help =
        format!("{}. Values: {}", arg.get_help().cloned().unwrap_or_default(), names.join(", "));
    arg.help(help).hide_possible_values(true)
}

/// Fills in the words between `@` signs in the command's page.
pub fn render(program: Program) -> Result<Vec<u8>> {
    let mut page = Vec::new();
    for line in Prose::of(program).man_page.replace("@VERSION@", env!("CARGO_PKG_VERSION")).lines()
    {
        match line {
            "@OPTIONS@" => {
                let command = documented(program)
                    .mut_args(with_values_in_help)
                    .mut_arg("operands", |it| it.hide(true));
                Man::new(command).render_options_section(&mut page)?;
            }
            "@EXAMPLES@" => {
                for line in Prose::of(program).examples_by_task.lines() {
                    write_example(line, &mut page)?;
                }
            }
            "@SHARED@" => page.extend(include_bytes!("shared.roff")),
            "@NEGATIONS@" => writeln!(page, "{}", escaped(Prose::of(program).negations))?,
            text => writeln!(page, "{text}")?,
        }
    }
    Ok(page)
}

/// A heading is not indented, a description has two spaces, and a command four.
fn write_example(line: &str, page: &mut Vec<u8>) -> std::io::Result<()> {
    let text = escaped(line.trim());
    match line.len() - line.trim_start().len() {
        _ if text.is_empty() => Ok(()),
        0 => writeln!(page, ".SS {text}"),
        2 => writeln!(page, ".TP\n{text}:"),
        _ => writeln!(page, "\\fB{text}\\fR"),
    }
}

fn escaped(text: &str) -> String {
    text.replace('\\', r"\e")
        .replace('-', r"\-")
        .replace('\'', r"\(aq")
        .replace('^', r"\(ha")
        .replace('~', r"\(ti")
}
