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

/// The generated options go at `OPTIONS` in the dialect's page, and the help's examples at `EXAMPLES`.
pub fn render(program: Program) -> Result<Vec<u8>> {
    let mut page = Vec::new();
    for line in Prose::of(program).man_page.replace("@VERSION@", env!("CARGO_PKG_VERSION")).lines()
    {
        match line {
            "@OPTIONS@" => {
                let command = documented(program).mut_args(with_values_in_help);
                Man::new(command).render_options_section(&mut page)?;
            }
            "@EXAMPLES@" => {
                for example in
                    Prose::of(program).examples.lines().filter(|line| line.starts_with(' '))
                {
                    let text = example
                        .trim()
                        .replace('\\', r"\e")
                        .replace('-', r"\-")
                        .replace('\'', r"\(aq");
                    match example.starts_with("    ") {
                        true => writeln!(page, ".B {text}")?,
                        false => writeln!(page, ".TP\n{text}:")?,
                    }
                }
            }
            text => writeln!(page, "{text}")?,
        }
    }
    Ok(page)
}
