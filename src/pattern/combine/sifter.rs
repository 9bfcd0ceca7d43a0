//! Applies conditions to a batch of units at once.
//!
//! A matcher is slow to start, and its vector filter needs more than a line of text. So the units are
//! copied side by side and searched as one text. The cost is then that of a plain search of just
//! those units, however many of a chunk's units they are.

use std::ops::Range;

use super::condition::CompiledCondition;
use crate::frame::{Chunk, Layout};
use crate::matcher::{Hits, Matcher, Unjudged};

pub struct Sifter {
    conditions: Vec<CompiledCondition>,
    copy: Vec<u8>,
    hits: Hits,
    /// For each unit of the batch, whether the current condition matches in it.
    has_match: Vec<bool>,
}

impl Sifter {
    /// A batch should end with the unit that takes it to this many bytes.
    pub const BATCH_LEN: usize = if cfg!(test) { 32 } else { 64 << 10 };

    pub fn new(conditions: Vec<CompiledCondition>) -> Self {
        Self { conditions, copy: Vec::new(), hits: Hits::default(), has_match: Vec::new() }
    }

    pub fn fork(&self) -> Self {
        Self::new(self.conditions.iter().map(CompiledCondition::fork).collect())
    }

    pub fn conditions(&self) -> &[CompiledCondition] {
        &self.conditions
    }

    /// Keeps the `units` that meet every condition. They are in order, and without terminators. If one
    /// cannot be judged, none from there on is kept.
    pub fn sift(&mut self, chunk: &Chunk, units: &mut Vec<Range<usize>>) -> Result<(), Unjudged> {
        let mut outcome = Ok(());
        for nth in 0..self.conditions.len() {
            self.has_match.clear();
            if let Err(cause) = self.search(nth, chunk, units) {
                outcome = Err(Unjudged { line_start: units[self.has_match.len()].start, cause });
            }
            let (mut has_match, wanted) = (self.has_match.iter(), self.conditions[nth].must_match);
            units.retain(|_| has_match.next() == Some(&wanted));
        }
        outcome
    }

    /// Fills `has_match` for the `nth` condition, up to the first unit that it cannot judge.
    fn search(&mut self, nth: usize, chunk: &Chunk, units: &[Range<usize>]) -> anyhow::Result<()> {
        let Self { conditions, copy, hits, has_match } = self;
        let CompiledCondition { matcher, spans_lines, .. } = &mut conditions[nth];
        let whole = |unit: &Range<usize>| unit.start..chunk.after_line(unit.end);
        let is_long = |unit: &Range<usize>| unit.len() >= Self::BATCH_LEN;
        for group in units.chunk_by(|_, next| !*spans_lines && !is_long(next)) {
            let extent = group[0].start..chunk.after_line(group[group.len() - 1].end);
            let lengths = group.iter().map(|unit| whole(unit).len());
            let text = if *spans_lines {
                chunk.lines(extent)
            } else if lengths.clone().sum::<usize>() == extent.len() {
                chunk.as_lines(extent)
            } else {
                copy.clear();
                for run in group.chunk_by(|unit, next| unit.end + 1 == next.start) {
                    copy.extend_from_slice(
                        &chunk.bytes[run[0].start..whole(&run[run.len() - 1]).end],
                    );
                }
                let mark_end = chunk.layout.mark_end.saturating_sub(chunk.offset(extent.start));
                Chunk::whole(copy, Layout { mark_end, ..chunk.layout })
            };
            note_matches(&mut **matcher, &text, lengths, hits, has_match)?;
        }
        Ok(())
    }
}

/// Adds to `has_match` for each of the units of `text`, which have these `lengths`.
fn note_matches(
    matcher: &mut dyn Matcher,
    text: &Chunk,
    lengths: impl ExactSizeIterator<Item = usize>,
    hits: &mut Hits,
    has_match: &mut Vec<bool>,
) -> anyhow::Result<()> {
    let capacity = lengths.len();
    let (mut start, mut judged_to, mut taken) = (text.body.start, text.body.start, 0);
    let mut failure = None;
    hits.reset(Some(capacity));
    for len in lengths {
        let end = start + len;
        // A hit ends at its terminator, which only the last line can lack.
        let limit = if end == text.body.end { usize::MAX } else { end };
        let is_found = loop {
            taken += hits.ranges[taken..].iter().take_while(|hit| hit.end < start).count();
            if hits.ranges.get(taken).is_some_and(|hit| hit.end < limit) {
                break true;
            } else if judged_to >= end {
                break false;
            } else if let Some(cause) = failure.take().filter(|_| judged_to >= start) {
                return Err(cause);
            }
            hits.reset(Some(capacity));
            taken = 0;
            let rest = text.lines(judged_to.max(start)..text.body.end);
            judged_to = matcher.scan(&rest, hits).unwrap_or_else(|unjudged| {
                failure = Some(unjudged.cause);
                unjudged.line_start
            });
        };
        has_match.push(is_found);
        start = end;
    }
    Ok(())
}
