//! Turns the words of a command line into `Args`, by what `flags` declares.
//!
//! `getopt` or `ripgrep` divides the words into flags and operands, `precedence` applies overrides,
//! negations and shorthands, `conflicts` refuses what cannot be combined, and clap parses the values.
//! No flag is known here by name, except where it changes the parsing itself.

mod clap_args;
mod conflicts;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod getopt;
mod invocation;
mod long_names;
mod mention;
mod operands;
mod precedence;
mod ripgrep;
mod warnings;

use std::env;
use std::ffi::OsString;
use std::io::{self, Write};

use anyhow::Error;

pub use self::clap_args::to_arg;
use self::mention::CommandLine;
pub use self::operands::PatternOperand;
use self::precedence::Precedence;
use super::flags::{Args, Program};
use crate::output::Messages;

/// With one of these nothing is searched, so the other flags need not fit together.
const ANSWERED_AT_ONCE: [&str; 2] = ["help", "version"];

#[derive(Debug)]
pub enum ParseError {
    /// An unknown flag or a bad value. The message may have several lines.
    Malformed(Error),
    /// Flags that cannot be used together.
    Conflict(Error),
}

impl ParseError {
    pub fn report(&self, program: Program, messages: &Messages) {
        let (Self::Malformed(error) | Self::Conflict(error)) = self;
        error.to_string().lines().for_each(|line| messages.say(line));
        if program == Program::Zgrep && matches!(self, Self::Malformed(_)) {
            print_usage(messages);
        }
    }
}

pub fn print_usage(messages: &Messages) {
    let name = &messages.program;
    let text = format!(
        "Usage: {name} [OPTION]... PATTERN [FILE]...\nTry '{name} --help' for more information.\n"
    );
    let _ = io::stderr().write_all(text.as_bytes());
}

/// `words` are those after the program's name.
pub fn parse(
    program: Program,
    words: impl Iterator<Item = OsString>,
    messages: &Messages,
) -> Result<Args, ParseError> {
    let line = match program {
        Program::Zgrep => {
            let words = invocation::implied_options(messages).into_iter().chain(words);
            getopt::split(words, env::var_os("POSIXLY_CORRECT").is_some())
        }
        Program::Zg => ripgrep::split_with_configuration(&words.collect::<Vec<_>>(), messages),
    };
    let line = line.map_err(ParseError::Malformed)?;
    let doubts = warnings::detached_values(program, &line);
    let mut args = resolve(program, line)?;
    doubts.into_iter().chain(warnings::path_as_pattern(&args)).for_each(|it| messages.say(it));
    invocation::adjust_defaults(&mut args, messages);
    Ok(args)
}

fn resolve(program: Program, line: CommandLine) -> Result<Args, ParseError> {
    let Precedence { mut in_force, cancelled, .. } =
        Precedence::of(program, line.mentions).map_err(ParseError::Malformed)?;
    // GNU grep refuses a bad value even if a later flag overrides it.
    if program == Program::Zgrep && !cancelled.is_empty() {
        clap_args::parse(program, &cancelled).map_err(ParseError::Malformed)?;
    }
    let is_search = !in_force.iter().any(|mention| ANSWERED_AT_ONCE.contains(&mention.flag.name));
    let settled = if is_search { conflicts::settle(program, &mut in_force) } else { Ok(()) };
    let (given, matches) = clap_args::parse(program, &in_force).map_err(ParseError::Malformed)?;
    let mut args = Args::new(program, line.operands, given, matches);
    if is_search {
        settled.and_then(|()| conflicts::check_recursion(&args)).map_err(ParseError::Conflict)?;
    }
    // Ripgrep counts what -o would print.
    if program == Program::Zg && args.output.count && args.output.only_matching {
        (args.output.count, args.output.count_matches) = (false, true);
    }
    Ok(args)
}
