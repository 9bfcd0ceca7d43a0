//! `--count-per-pattern`: each pattern's number of matches, in all inputs together.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::output::style::Style;
use crate::sink::{Counting, Input, Needs, Out, Outcome, Sink, SinkFactory};

pub struct PatternCounts<'a> {
    style: &'a Style,
    /// Each pattern as the user wrote it, and its count.
    counts: Vec<(&'a [u8], AtomicU64)>,
}

impl<'a> PatternCounts<'a> {
    pub fn new(style: &'a Style, patterns: &[&'a [u8]]) -> Self {
        Self { style, counts: patterns.iter().map(|&it| (it, AtomicU64::new(0))).collect() }
    }
}

impl SinkFactory for PatternCounts<'_> {
    fn needs(&self) -> Needs {
        Needs { counting: Counting::MatchesPerPattern, ..Needs::default() }
    }

    fn begin<'a>(&'a self, _: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(self)
    }

    fn conclude(&self, out: &mut Out) {
        for (pattern, count) in &self.counts {
            out.number(count.load(Relaxed), 0);
            out.byte(b'\t');
            self.style.write_text(out, pattern);
            out.byte(b'\n');
            out.may_pause();
        }
    }
}

impl Sink for &PatternCounts<'_> {
    fn finish(&mut self, _: &mut Out, outcome: &Outcome) {
        for (&pattern, &count) in &outcome.per_pattern {
            self.counts[pattern].1.fetch_add(count, Relaxed);
        }
    }
}
