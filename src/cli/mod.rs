//! The two commands. They may import every other module, and none imports them.
//!
//! `parse` turns the words into the `Args` that `flags` declares. `describe` makes the description
//! of a search and its sinks from those, and asks the `dialect` wherever grep and ripgrep differ.
//! `search` runs that on the console, and `command` decides the exit status.

mod command;
mod describe;
mod dialect;
mod filters;
mod flags;
mod index;
mod list;
mod list_files;
mod manual;
mod parse;
mod patterns;
mod report;
mod search;
mod values;

use std::env;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Result, anyhow};

use self::command::{SELECTED, TROUBLE};
use self::dialect::{Grep, Ripgrep};
use self::flags::Program;
#[cfg(any(fuzzing, test))]
pub use self::parse::fuzz::command_lines;
use crate::output::{self, Messages};

/// Runs the `zgrep` command and returns its exit status. It is public only for the binary's sake,
/// and is no part of the API.
#[doc(hidden)]
pub fn run_command() -> u8 {
    run_guarded(Program::Zgrep)
}

/// As `run_command`, for `zg`.
#[doc(hidden)]
pub fn run_zg() -> u8 {
    run_guarded(Program::Zg)
}

fn run_guarded(program: Program) -> u8 {
    crate::sys::prepare_process();
    let mut words = env::args_os();
    let called = words.next().unwrap_or_default();
    let name =
        Path::new(&called).file_name().map_or(program.name().into(), |name| name.to_string_lossy());
    let name = name.strip_suffix(env::consts::EXE_SUFFIX).unwrap_or(&name);
    let messages = Messages { program: name.into() };
    let outcome =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run(program, words, &messages)));
    let outcome =
        outcome.unwrap_or_else(|_| Err(anyhow!("internal error; the search is incomplete")));
    outcome.unwrap_or_else(|error| {
        messages.say(format!("{error:#}"));
        TROUBLE
    })
}

fn run(program: Program, words: impl Iterator<Item = OsString>, messages: &Messages) -> Result<u8> {
    let args = match parse::parse(program, words, messages) {
        Ok(args) => args,
        Err(error) => {
            error.report(program, messages);
            return Ok(TROUBLE);
        }
    };
    match (manual::answer(&args)?, program) {
        (Some(text), _) => written(io::stdout().write_all(&text)),
        (None, Program::Zgrep) => command::run(&args, &Grep(&args), messages),
        (None, Program::Zg) => command::run(&args, &Ripgrep(&args), messages),
    }
}

fn written(outcome: io::Result<()>) -> Result<u8> {
    let flushed = outcome.and_then(|()| io::stdout().flush());
    flushed.inspect_err(crate::sys::exit_if_reader_is_gone).map_err(output::write_error)?;
    Ok(SELECTED)
}
