//! What is remembered of the inputs that have been searched, and said after the last one.

use std::collections::HashMap;
use std::time::Duration;

use super::config::Config;
use super::hint::Suspect;
use crate::input::Pool;
use crate::output::{Out, Report, Stats, json};

#[derive(Default)]
pub struct Summary {
    pub stats: Stats,
    /// Whether an input could not be searched.
    pub trouble: bool,
    /// For `--count-per-pattern`, by the pattern's index.
    pub(super) per_pattern: HashMap<usize, u64>,
    pub(super) suspects: Vec<Suspect>,
}

impl Summary {
    /// Adds what came of later inputs.
    pub(super) fn add(&mut self, later: Self) {
        self.stats += later.stats;
        self.trouble |= later.trouble;
        self.count_per_pattern(later.per_pattern);
        if self.stats.lines == 0 && !later.trouble {
            self.suspects.extend(later.suspects);
        }
    }

    pub(super) fn count_per_pattern(&mut self, counts: impl IntoIterator<Item = (usize, u64)>) {
        for (pattern, count) in counts {
            *self.per_pattern.entry(pattern).or_default() += count;
        }
    }

    /// Prints the totals that the format has. `labels` are the patterns as the user wrote them.
    pub(super) fn print(&self, out: &mut Out, config: &Config, labels: &[&[u8]], time: Duration) {
        match config.format.report {
            Report::CountPerPattern => {
                for (pattern, label) in labels.iter().enumerate() {
                    let count = self.per_pattern.get(&pattern).copied().unwrap_or(0);
                    config.format.write_pattern_count(out, count, label);
                }
            }
            Report::Json => json::summary(out, &self.stats, time),
            _ => {}
        }
    }

    /// The lines for standard error that may explain why nothing matched.
    pub(super) fn hints(&mut self, config: &Config) -> Vec<Vec<u8>> {
        let (suspects, pool) = (std::mem::take(&mut self.suspects), Pool::default());
        let suspects = suspects.into_iter().take_while(|_| self.stats.lines == 0);
        suspects.filter_map(|suspect| suspect.hint(config, &pool)).collect()
    }
}
