//! The man page and the completions, made from the flags and the help.

use std::io::Write;

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::args::Args;
use super::help::EXAMPLES;
use super::values::Document;

/// The man page's own sections, in roff. The generated options go at `OPTIONS`, and the help's
/// examples at `EXAMPLES`.
const PAGE: &str = include_str!("manual.roff");

pub fn generate(document: Document) -> Result<Vec<u8>> {
    let shell = match document {
        Document::Man => return man_page(),
        Document::Bash => Shell::Bash,
        Document::Zsh => Shell::Zsh,
        Document::Fish => Shell::Fish,
        Document::Powershell => Shell::PowerShell,
    };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Args::command(), "zgrep", &mut script);
    if shell != Shell::Bash {
        return Ok(script);
    }
    // Bash splits `--engine=r` into three words, which the generated script does not expect.
    let previous_word = r#"prev="$3""#;
    let past_equals = r#"[[ $prev == = ]] && prev="${COMP_WORDS[COMP_CWORD-2]}""#;
    let with_fix = format!("{previous_word}\n    {past_equals}");
    Ok(String::from_utf8(script)?.replacen(previous_word, &with_fix, 1).into())
}

fn man_page() -> Result<Vec<u8>> {
    let mut page = Vec::new();
    for line in PAGE.replace("@VERSION@", env!("CARGO_PKG_VERSION")).lines() {
        match line {
            "@OPTIONS@" => Man::new(Args::command()).render_options_section(&mut page)?,
            "@EXAMPLES@" => {
                for example in EXAMPLES.lines().filter(|line| line.starts_with(' ')) {
                    let text = example.trim().replace('-', r"\-").replace('\'', r"\(aq");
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
