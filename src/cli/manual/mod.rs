//! What the commands print about themselves: the help, the version, the man pages and the
//! completions. All that they say of a flag comes from its declaration.

mod command;
mod completions;
mod help;
mod man_page;
mod zg;
mod zgrep;

use anyhow::Result;
use clap_complete::Shell;

use super::flags::{Args, Document};

/// The text to print, if the command asks for that in place of a search.
pub fn answer(args: &Args) -> Result<Option<Vec<u8>>> {
    let (program, about) = (args.program, &args.about);
    let text = match about.generate {
        _ if about.version => version(args),
        _ if about.help => help::full(program),
        _ if about.short_help => help::short(program),
        _ if about.pcre2_version => pcre2_version(),
        Some(document) => return generate(args, document).map(Some),
        None if args.filters.type_list => args.filters.types()?.list(),
        None => return Ok(None),
    };
    Ok(Some(text.into()))
}

fn version(args: &Args) -> String {
    let own = format!("{} {}", args.program.name(), env!("CARGO_PKG_VERSION"));
    // Editors read the start of this line to learn which flags they may use.
    if args.is_called_rg {
        format!("ripgrep 15.0.0 (compatible; this is {own})\n")
    } else {
        own + "\n"
    }
}

fn pcre2_version() -> String {
    let (major, minor) = crate::regex::pcre::version();
    let jit = if crate::regex::pcre::has_jit() { "available" } else { "unavailable" };
    format!("PCRE2 {major}.{minor} is available (JIT is {jit})\n")
}

fn generate(args: &Args, document: Document) -> Result<Vec<u8>> {
    let shell = match document {
        Document::Man => return man_page::render(args.program),
        Document::Bash => Shell::Bash,
        Document::Zsh => Shell::Zsh,
        Document::Fish => Shell::Fish,
        Document::Powershell => Shell::PowerShell,
    };
    let name = if args.is_called_rg { "rg" } else { args.program.name() };
    Ok(completions::render(args.program, name, shell))
}
