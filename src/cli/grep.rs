//! The dialect of `zgrep`, which is GNU grep's.

use std::env;
use std::ffi::OsString;

use anyhow::{Result, bail};
use clap::{ArgMatches, Command, CommandFactory};

use super::args::Args;
use super::dialect::Dialect;
use super::{getopt, help, invocation};
use crate::matcher::Boundary;
use crate::output::{Messages, Report};
use crate::pattern::Query;
use crate::search::Config;
use crate::walk::Directories;

#[derive(Default)]
pub struct Grep;

impl Dialect for Grep {
    const NAME: &str = "zgrep";
    const MANUAL: &str = include_str!("manual.roff");
    const EXAMPLES: &str = help::EXAMPLES;
    const SPLITS_PATTERNS: bool = true;
    const SHOWS_USAGE: bool = true;

    fn command() -> Command {
        Args::command()
    }

    fn normalise(
        command: &Command,
        words: impl Iterator<Item = OsString>,
        messages: &Messages,
    ) -> Result<Vec<OsString>> {
        let words = invocation::implied_options(messages).into_iter().chain(words);
        getopt::normalise(command, words, env::var_os("POSIXLY_CORRECT").is_some())
    }

    fn adjust_args(
        &mut self,
        args: &mut Args,
        _: &ArgMatches,
        messages: &Messages,
    ) -> Result<Option<String>> {
        invocation::adjust_defaults(args, messages);
        Ok(None)
    }

    fn adjust_config(&mut self, args: &Args, config: &mut Config, _: &Messages) -> Result<()> {
        match args.filters.first_for_recursion() {
            Some(flag) if config.selection.directories != Directories::Recurse => {
                bail!("{flag} chooses among the files of a directory, so it needs -r")
            }
            _ => Ok(()),
        }
    }

    /// In these cases grep reads no file and prints nothing, not even a count.
    fn adjust_query(&self, query: &mut Query, config: &mut Config) -> Result<bool> {
        let is_hopeless = match query.patterns {
            [] => !query.invert,
            patterns => {
                query.invert
                    && query.method.rules.boundary == Boundary::Anywhere
                    && patterns.iter().all(|pattern| pattern.is_empty())
            }
        };
        Ok(!is_hopeless && config.max_count > 0
            || config.passthru
            || matches!(config.format.report, Report::FilesWithoutMatch | Report::Json))
    }
}
