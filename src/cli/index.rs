//! `--index`: its flag, its environment, and the commands that take no pattern.

use anyhow::{Result, bail};
use clap::{ArgMatches, ValueEnum};

use crate::index::Cache;
use crate::output::{Messages, Stats};
use crate::pattern::Pattern;
use crate::search::Config;

#[derive(clap::Args, Debug, Default)]
pub struct IndexArgs {
    /// Skip what a cache shows cannot match, and add to it; or build, list or empty the cache
    #[arg(long, value_name = "ACTION", help_heading = "Engines and speed")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "search")]
    index: Option<Action>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Action {
    Search,
    Build,
    Status,
    Clear,
}

impl IndexArgs {
    /// Whether there is no search, so that all operands are files and `run` does the work.
    pub fn is_command(&self) -> bool {
        self.index.is_some_and(|action| action != Action::Search)
    }

    pub fn cache(&self) -> Result<Option<Cache>> {
        match self.index {
            Some(_) => bail!("--index is not available yet"),
            None => Ok(None),
        }
    }

    /// Runs the command, and returns whether all went well. `nothing` is the empty list of patterns.
    pub fn run(&self, _: &ArgMatches, _: Config, _nothing: &Pattern, _: &Messages) -> Result<bool> {
        Ok(false)
    }
}

/// Says what came of using the cache. `stats` are the search's, if they were asked for.
pub fn report(config: &Config, _stats: Option<&Stats>, _: &Messages) {
    let _ = &config.index;
}
