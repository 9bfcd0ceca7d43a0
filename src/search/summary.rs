//! What is remembered of the inputs that have been searched, and said after the last one.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, IsTerminal};
use std::time::Duration;

use super::config::Config;
use crate::output::{Out, Report, Stats};
use crate::walk::Counts;

/// More hints than this would bury one another.
const MAX_HINTS: usize = 3;

#[derive(Default)]
pub struct Summary {
    pub stats: Stats,
    /// What recursion came across.
    pub counts: Counts,
    /// Whether an input could not be searched.
    pub trouble: bool,
    /// For `--count-per-pattern`, by the pattern's index.
    pub(super) per_pattern: HashMap<usize, u64>,
    /// Lines that may explain why nothing matched.
    pub(super) hints: Vec<Vec<u8>>,
    /// How many files were met in each format that is not read.
    unread: BTreeMap<&'static str, u64>,
}

impl Summary {
    /// Adds what came of later inputs.
    pub(super) fn add(&mut self, later: Self) {
        self.stats += later.stats;
        self.trouble |= later.trouble;
        self.count_per_pattern(later.per_pattern);
        self.hints.extend(later.hints);
        self.hints.truncate(MAX_HINTS);
        for (format, count) in later.unread {
            *self.unread.entry(format).or_default() += count;
        }
    }

    pub(super) fn wants_hints(&self) -> bool {
        self.stats.lines == 0 && self.hints.len() < MAX_HINTS
    }

    pub(super) fn add_unread(&mut self, format: &'static str) {
        *self.unread.entry(format).or_default() += 1;
    }

    pub(super) fn count_per_pattern(&mut self, counts: impl IntoIterator<Item = (usize, u64)>) {
        for (pattern, count) in counts {
            *self.per_pattern.entry(pattern).or_default() += count;
        }
    }

    /// Prints the totals that the format has. `labels` are the patterns as the user wrote them.
    pub(super) fn print(&self, out: &mut Out, config: &Config, labels: &[&[u8]], time: Duration) {
        if config.format.report == Report::CountPerPattern {
            for (pattern, label) in labels.iter().enumerate() {
                let count = self.per_pattern.get(&pattern).copied().unwrap_or(0);
                config.format.write_pattern_count(out, count, label);
            }
        }
        if let Some(totals) = config.format.totals {
            self.stats.print(out, totals, time);
        }
    }

    /// The lines for standard error that may explain why nothing matched, or not everything.
    pub(super) fn hints(&mut self, config: &Config) -> Vec<Vec<u8>> {
        let has_matched = self.stats.lines > 0;
        let mut lines = if has_matched { Vec::new() } else { std::mem::take(&mut self.hints) };
        let count: u64 = self.unread.values().sum();
        if count > 0 && config.makes_remarks() && (!has_matched || io::stderr().is_terminal()) {
            let formats = self.unread.keys().copied().collect::<Vec<_>>().join(", ");
            let files = if count == 1 { "file was" } else { "files were" };
            let line = format!(
                "{count} {files} searched as stored, in a format that is not read: {formats}"
            );
            lines.push(line.into_bytes());
        }
        lines
    }
}
