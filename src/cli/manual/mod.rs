//! What the commands print about themselves: the help, the version, the man pages and the
//! completions. All that they say of a flag comes from its declaration.

mod command;
mod completions;
mod man_page;
mod short_help;
mod zg;
mod zgrep;

use std::io::{self, IsTerminal};

use anyhow::Result;
use clap_complete::Shell;
use termcolor::{BufferWriter, ColorChoice, WriteColor};

use super::flags::{Args, Document, Program};

/// The text to print, if the command asks for that in place of a search.
pub fn answer(args: &Args) -> Result<Option<Vec<u8>>> {
    let (program, about) = (args.program, &args.about);
    let text = match about.generate {
        _ if about.version => format!("{} {}\n", program.name(), env!("CARGO_PKG_VERSION")),
        _ if about.help => help(program),
        _ if about.short_help => short_help::render(program),
        _ if about.pcre2_version => pcre2_version(),
        Some(document) => return generate(program, document).map(Some),
        None if args.filters.type_list => args.filters.types()?.list(),
        None => return Ok(None),
    };
    Ok(Some(text.into()))
}

fn help(program: Program) -> String {
    let help = command::documented(program).render_help();
    let has_colour = io::stdout().is_terminal()
        && BufferWriter::stdout(ColorChoice::Auto).buffer().supports_color();
    if has_colour { help.ansi().to_string() } else { help.to_string() }
}

fn pcre2_version() -> String {
    let (major, minor) = crate::regex::pcre::version();
    let jit = if crate::regex::pcre::has_jit() { "available" } else { "unavailable" };
    format!("PCRE2 {major}.{minor} is available (JIT is {jit})\n")
}

fn generate(program: Program, document: Document) -> Result<Vec<u8>> {
    let shell = match document {
        Document::Man => return man_page::render(program),
        Document::Bash => Shell::Bash,
        Document::Zsh => Shell::Zsh,
        Document::Fish => Shell::Fish,
        Document::Powershell => Shell::PowerShell,
    };
    completions::render(program, shell)
}
