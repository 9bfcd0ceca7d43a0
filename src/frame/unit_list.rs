//! Lists units from bit masks of their terminators, with no branch that depends on their lengths.

use std::ops::Range;

use crate::simd::{WORD, write_positions};

/// The ends are turned into units when there are this many.
const BATCH: usize = 2 * WORD;

pub struct UnitList<'a> {
    units: &'a mut Vec<Range<usize>>,
    /// Where the first unit starts that is not in `units` yet.
    start: usize,
    ends: [usize; BATCH + WORD],
    count: usize,
}

impl<'a> UnitList<'a> {
    #[inline(always)]
    pub fn new(units: &'a mut Vec<Range<usize>>, start: usize) -> Self {
        Self { units, start, ends: [0; BATCH + WORD], count: 0 }
    }

    /// Adds the units that end at the `terminators` of the word at `at`.
    #[inline(always)]
    pub fn add_word(&mut self, at: usize, terminators: u64) {
        if self.count >= BATCH {
            self.flush();
        }
        let room = self.ends[self.count..].first_chunk_mut().expect("a word has room");
        self.count += write_positions::<2>(terminators, at, room);
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.units.len() + self.count
    }

    /// Where the unit after those that were added starts.
    #[inline(always)]
    pub fn next_start(&self) -> usize {
        self.count.checked_sub(1).map_or(self.start, |last| self.ends[last] + 1)
    }

    /// Returns the `next_start`.
    pub fn finish(mut self) -> usize {
        self.flush();
        self.start
    }

    fn flush(&mut self) {
        let mut start = self.start;
        let unit_to = |&end: &usize| std::mem::replace(&mut start, end + 1)..end;
        self.units.extend(self.ends[..self.count].iter().map(unit_to));
        (self.start, self.count) = (start, 0);
    }
}
