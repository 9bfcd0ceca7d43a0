//! The dialect of `zgrep`, which is GNU grep's.

use anyhow::Result;

use super::dialect::Dialect;
use crate::matcher::Boundary;
use crate::output::{Messages, Report};
use crate::pattern::Query;
use crate::search::Config;

pub struct Grep;

impl Dialect for Grep {
    fn adjust_config(&self, _: &mut Config, _: &Messages) -> Result<()> {
        Ok(())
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
