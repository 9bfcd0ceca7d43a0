//! Lets clap parse the flags' values.

use std::ffi::OsString;

use anyhow::{Result, anyhow};
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint};

use super::mention::Mention;
use crate::cli::flags::{Flag, Program};

/// What clap must know to parse `flag` under its long name.
pub fn to_arg(flag: &Flag, program: Program) -> Arg {
    let arg = Arg::new(flag.name).long(flag.name);
    let Some(value) = flag.spelling(program).value else { return arg.action(ArgAction::SetTrue) };
    let arg = arg
        .action(ArgAction::Append)
        .value_name(value.placeholder)
        .value_parser((value.parser)())
        .ignore_case(flag.ignores_value_case)
        .value_hint(match value.placeholder {
            "FILE" => ValueHint::FilePath,
            "PROGRAM" => ValueHint::CommandName,
            _ => ValueHint::Other,
        });
    match value.implied {
        Some(implied) => arg.num_args(0..=1).require_equals(true).default_missing_value(implied),
        None => arg,
    }
}

/// Returns the different flags among `mentions`, and their values. Clap is told only of those
/// flags, because describing all of them would take longer than a small search.
pub fn parse(program: Program, mentions: &[Mention]) -> Result<(Vec<&'static Flag>, ArgMatches)> {
    let mut flags: Vec<&'static Flag> = Vec::new();
    for mention in mentions {
        if !flags.iter().any(|flag| flag.name == mention.flag.name) {
            flags.push(mention.flag);
        }
    }
    let matches = Command::new(program.name())
        .no_binary_name(true)
        .disable_help_flag(true)
        .args_override_self(true)
        .args(flags.iter().map(|flag| to_arg(flag, program)))
        .try_get_matches_from(mentions.iter().map(spell))
        .map_err(|error| anyhow!(without_usage(&error)))?;
    Ok((flags, matches))
}

fn spell(mention: &Mention) -> OsString {
    let mut word = OsString::from(format!("--{}", mention.flag.name));
    if let Some(value) = &mention.value {
        word.push("=");
        word.push(value);
    }
    word
}

/// Clap's own prefix and usage give way to those of the other messages.
fn without_usage(error: &clap::Error) -> String {
    let text = error.to_string();
    let mut lines = text.trim_start_matches("error: ").lines().filter(|line| !line.is_empty());
    let first = lines.next();
    let details = lines.take_while(|line| line.starts_with(' ')).map(str::trim);
    first.into_iter().chain(details).collect::<Vec<_>>().join("\n")
}
