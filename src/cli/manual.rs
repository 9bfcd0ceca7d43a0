//! The man page and the completions, made from the flags and the help.

use std::io::Write;

use anyhow::Result;
use clap::Arg;
use clap_complete::Shell;
use clap_mangen::Man;

use super::dialect::Dialect;
use super::values::Document;

pub fn generate<D: Dialect>(document: Document) -> Result<Vec<u8>> {
    let shell = match document {
        Document::Man => return man_page::<D>(),
        Document::Bash => Shell::Bash,
        Document::Zsh => Shell::Zsh,
        Document::Fish => Shell::Fish,
        Document::Powershell => Shell::PowerShell,
    };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut D::documented_command(), D::NAME, &mut script);
    if shell != Shell::Bash {
        return Ok(script);
    }
    // Bash splits `--engine=r` into three words, which the generated script does not expect.
    let previous_word = r#"prev="$3""#;
    let past_equals = r#"[[ $prev == = ]] && prev="${COMP_WORDS[COMP_CWORD-2]}""#;
    let with_fix = format!("{previous_word}\n    {past_equals}");
    Ok(String::from_utf8(script)?.replacen(previous_word, &with_fix, 1).into())
}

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
fn man_page<D: Dialect>() -> Result<Vec<u8>> {
    let mut page = Vec::new();
    for line in D::MANUAL.replace("@VERSION@", env!("CARGO_PKG_VERSION")).lines() {
        match line {
            "@OPTIONS@" => {
                let command = D::documented_command().mut_args(with_values_in_help);
                Man::new(command).render_options_section(&mut page)?;
            }
            "@EXAMPLES@" => {
                for example in D::EXAMPLES.lines().filter(|line| line.starts_with(' ')) {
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
