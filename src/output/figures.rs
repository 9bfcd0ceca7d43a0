//! The figures that ripgrep prints of one input, and of a whole search.

use std::sync::{Mutex, PoisonError};

use crate::sink::{End, Input, Out, Outcome, Shape, Stats, Unit};

#[derive(Clone, Copy, Default)]
pub struct Figures {
    /// Its `units` count each line of a match that spans lines.
    pub stats: Stats,
    pub inputs: u64,
    pub inputs_with_match: u64,
    pub bytes_printed: u64,
}

/// Measures what is printed for one input.
pub struct Meter {
    spans_lines: bool,
    /// `Out::total` before the input's first row.
    started_at: Option<u64>,
    /// The lines of the units so far, beyond the first of each.
    further_lines: u64,
}

impl Meter {
    pub fn new(input: &Input) -> Self {
        Self { spans_lines: input.shape == Shape::SpannedLines, started_at: None, further_lines: 0 }
    }

    pub fn has_started(&self) -> bool {
        self.started_at.is_some()
    }

    pub fn start(&mut self, out: &Out) {
        self.started_at.get_or_insert(out.total());
    }

    /// Takes a unit that is about to be printed.
    pub fn note(&mut self, out: &Out, unit: &Unit) {
        self.start(out);
        if self.spans_lines {
            let terminator = unit.chunk.layout.ends.terminator();
            self.further_lines += memchr::memchr_iter(terminator, unit.text()).count() as u64;
        }
    }

    pub fn figures(&self, out: &Out, outcome: &Outcome) -> Figures {
        Figures {
            stats: Stats { units: outcome.stats.units + self.further_lines, ..outcome.stats },
            inputs: u64::from(outcome.end != End::Unread),
            inputs_with_match: u64::from(outcome.stats.units > 0),
            bytes_printed: self.started_at.map_or(0, |start| out.total() - start),
        }
    }
}

/// The sum of all inputs' figures.
#[derive(Default)]
pub struct Tally(Mutex<Figures>);

impl Tally {
    pub fn add(&self, figures: Figures) {
        let mut sum = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        sum.stats += figures.stats;
        sum.inputs += figures.inputs;
        sum.inputs_with_match += figures.inputs_with_match;
        sum.bytes_printed += figures.bytes_printed;
    }

    pub fn get(&self) -> Figures {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
