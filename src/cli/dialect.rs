//! What differs between the two commands. Both end in the same `Args`, `Config` and `Query`.

use anyhow::Result;

use crate::output::{Messages, Stats};
use crate::pattern::Query;
use crate::search::Config;
use crate::walk::Counts;

pub trait Dialect {
    fn adjust_config(&self, config: &mut Config, messages: &Messages) -> Result<()>;

    /// Returns false if no input is to be read, since nothing can be selected.
    fn adjust_query(&self, query: &mut Query, config: &mut Config) -> Result<bool>;

    /// Says what is left to say of a search, and returns whether it found what was asked for and
    /// whether it counts as having failed.
    fn conclude(&self, _: &Config, stats: Stats, _: Counts, _: &Messages) -> (bool, bool) {
        (stats.lines > 0, false)
    }
}
