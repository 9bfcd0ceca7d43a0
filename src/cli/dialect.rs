//! What differs between the two commands. Both end in the same `Args`, `Config` and `Query`.

use std::ffi::OsString;

use anyhow::Result;
use clap::{ArgMatches, Command};

use super::args::Args;
use crate::output::{Messages, Stats};
use crate::pattern::Query;
use crate::search::Config;
use crate::walk::Counts;

pub trait Dialect: Default {
    const NAME: &str;
    /// The man page's own sections, in roff.
    const MANUAL: &str;
    const EXAMPLES: &str;
    /// Whether a newline in a pattern on the command line starts another pattern.
    const SPLITS_PATTERNS: bool;
    /// Whether a message about a wrong flag is followed by the usage.
    const SHOWS_USAGE: bool;

    /// The flags that `normalise` may leave.
    fn command() -> Command;

    /// All the flags, for the help, the man page and the completions.
    fn documented_command() -> Command {
        Self::command()
    }

    /// Rewrites the command line into long options with their values attached, `--` and operands.
    fn normalise(
        command: &Command,
        words: impl Iterator<Item = OsString>,
        messages: &Messages,
    ) -> Result<Vec<OsString>>;

    /// Takes this dialect's own flags, and its defaults for the others. Returns the text to print, if
    /// that is all that was asked for.
    fn adjust_args(
        &mut self,
        args: &mut Args,
        matches: &ArgMatches,
        messages: &Messages,
    ) -> Result<Option<String>>;

    fn adjust_config(
        &mut self,
        args: &Args,
        config: &mut Config,
        messages: &Messages,
    ) -> Result<()>;

    /// Returns false if no input is to be read, since nothing can be selected.
    fn adjust_query(&self, query: &mut Query, config: &mut Config) -> Result<bool>;

    /// Says what is left to say of a search, and returns whether it found what was asked for and
    /// whether it counts as having failed.
    fn conclude(&self, _: &Config, stats: Stats, _: Counts, _: &Messages) -> (bool, bool) {
        (stats.lines > 0, false)
    }
}
