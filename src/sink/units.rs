//! Many selected units of one chunk, held as columns.

use std::ops::Range;

use super::annotations::Annotations;
use super::unit::{Matches, Unit};
use crate::frame::Chunk;

pub struct Units<'a> {
    pub chunk: &'a Chunk<'a>,
    /// Each unit's positions in the chunk, without its terminator.
    pub ranges: &'a [Range<usize>],
    /// The line ends before the chunk, and those in the chunk before each unit. The second is empty
    /// unless the sink needs line numbers.
    pub line_ends: (u64, &'a [u64]),
    /// Empty unless the sink needs all matches.
    pub matches: &'a SpanTable,
    pub annotations: &'a Annotations,
}

impl Units<'_> {
    #[inline]
    pub fn line_number(&self, nth: usize) -> u64 {
        self.line_ends.0 + self.line_ends.1.get(nth).unwrap_or(&0) + 1
    }

    #[inline]
    pub fn unit(&self, nth: usize) -> Unit<'_> {
        let unit = Unit::new(self.chunk, self.ranges[nth].clone(), self.line_number(nth));
        Unit { annotations: Some((self.annotations, nth)), ..unit }
    }

    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(&Unit, &mut Matches)) {
        for nth in 0..self.ranges.len() {
            let spans = self.matches.spans_of(nth).unwrap_or_default();
            Matches::with(spans, |matches| visit(&self.unit(nth), matches));
        }
    }
}

/// The matches of some units. It may count more matches than it holds the spans of.
#[derive(Default)]
pub struct SpanTable {
    /// For each unit, the number of matches up to its end.
    pub ends: Vec<usize>,
    pub spans: Vec<Range<usize>>,
}

impl SpanTable {
    pub fn clear(&mut self) {
        self.ends.clear();
        self.spans.clear();
    }

    pub fn count(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// The numbers of the `nth` unit's matches, if matches were looked for.
    #[inline]
    pub fn numbers_of(&self, nth: usize) -> Option<Range<usize>> {
        let end = *self.ends.get(nth)?;
        Some(nth.checked_sub(1).map_or(0, |previous| self.ends[previous])..end)
    }

    /// The `nth` unit's matches, if they are all held.
    #[inline]
    pub fn spans_of(&self, nth: usize) -> Option<&[Range<usize>]> {
        self.spans.get(self.numbers_of(nth)?)
    }
}

/// Each unit of `chunk` from `start` on, with the number of its first line.
pub fn numbered_units(
    chunk: &Chunk,
    start: usize,
    mut number: u64,
) -> impl Iterator<Item = (Range<usize>, u64)> {
    chunk.units_from(start).map(move |unit| {
        let next = number + chunk.lines_in(unit.clone());
        (unit, std::mem::replace(&mut number, next))
    })
}
