//! The prose around the flags, and the man page and completions made from both.

use std::io::Write;

use anyhow::Result;
use clap::CommandFactory;
use clap_complete::Shell;
use clap_mangen::Man;

use super::args::Args;
use super::values::Document;

pub const USAGE: &str = "\
zgrep [OPTION]... PATTERN [FILE]...
       zgrep [OPTION]... {-e PATTERN | -f FILE}... [FILE]...
       zgrep --analyze [STRING]...";

pub const EXAMPLES: &str = "\
Examples:
  Search logs, compressed or not
    zgrep -i timeout app.log app.log.*.gz
  Search the C files of a tree
    zgrep -rn --include='*.c' 'spin_lock(' .
  Count lines from a pipe, with the engine of your choice
    cat app.log | zgrep --count --engine z ERROR
  Narrow a search in one pass
    zgrep error --and disk --not retried app.log
  Count each string of a long list
    zgrep --count-per-pattern -Ff ids.txt app.log
  Allow a typing mistake
    zgrep --fuzzy 1 receive mail.txt
  Show 30 characters around each match in a huge line
    zgrep --excerpt 30 token bundle.min.js
  Find bytes in a disk image
    zgrep --hex '7f 45 4c 46' disk.img
  Look inside archives
    zgrep --archives TODO release.tar.gz
  Write JSON for an editor or for delta
    zgrep --json -C2 ERROR app.log
  Search one gigabyte of a file, as one job of many
    zgrep --byte-range 1G:2G ERROR huge.log
  Find a site in a plasmid, across its ends too
    zgrep --circular -ob GAATTC plasmid.txt

The exit status is 0 if a line was selected, 1 if none was, and 2 after trouble.";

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
