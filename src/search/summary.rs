//! What is remembered of the inputs that have been searched.

use std::collections::BTreeMap;

use crate::sink::{End, Outcome, Stats};
use crate::walk::Counts;

/// More hints than this would bury one another.
const MAX_HINTS: usize = 3;

#[derive(Default)]
pub struct Summary {
    pub stats: Stats,
    pub inputs: u64,
    pub inputs_with_match: u64,
    /// Those that were left because they are binary.
    pub inputs_cut_short: u64,
    /// What recursion came across.
    pub counts: Counts,
    /// How many errors have been reported.
    pub errors: u64,
    /// Inputs in which nothing matched, each with the likely cause.
    pub hints: Vec<(Vec<u8>, String)>,
    /// How many files were met in each format that is not read.
    pub unread: BTreeMap<&'static str, u64>,
}

impl Summary {
    pub(super) fn add_input(&mut self, outcome: &Outcome) {
        self.stats += outcome.stats;
        self.inputs += 1;
        self.inputs_with_match += u64::from(outcome.stats.units > 0);
        self.inputs_cut_short += u64::from(outcome.end == End::BinaryCutShort);
    }

    /// Adds what came of later inputs.
    pub(super) fn add(&mut self, later: Self) {
        self.stats += later.stats;
        self.inputs += later.inputs;
        self.inputs_with_match += later.inputs_with_match;
        self.inputs_cut_short += later.inputs_cut_short;
        self.errors += later.errors;
        later.hints.into_iter().for_each(|(name, advice)| self.add_hint(name, advice));
        for (format, count) in later.unread {
            *self.unread.entry(format).or_default() += count;
        }
    }

    /// Once there are enough hints, new advice takes the place of advice that is repeated.
    pub(super) fn add_hint(&mut self, name: Vec<u8>, advice: String) {
        let is_new = self.hints.iter().all(|(_, given)| *given != advice);
        if let Some(nth) = self.repeated_hint().filter(|_| is_new && self.hints.len() == MAX_HINTS)
        {
            self.hints.remove(nth);
        }
        self.hints.push((name, advice));
        self.hints.truncate(MAX_HINTS);
    }

    fn repeated_hint(&self) -> Option<usize> {
        let is_repeated =
            |&nth: &usize| self.hints[..nth].iter().any(|it| it.1 == self.hints[nth].1);
        (0..self.hints.len()).rfind(is_repeated)
    }

    pub(super) fn wants_hints(&self) -> bool {
        self.stats.units == 0 && (self.hints.len() < MAX_HINTS || self.repeated_hint().is_some())
    }
}
