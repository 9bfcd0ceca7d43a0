//! What a chunk can tell about its units. Lines are answered for inline, without the framer.

use std::ops::Range;

use super::chunk::{Chunk, Framer, FramerRef};
use super::layout::LineEnds;
use super::lines::Lines;

impl<'a> FramerRef<'a> {
    pub(super) fn get(self) -> &'a dyn Framer {
        self.0.unwrap_or(&Lines)
    }

    /// Whether a unit may hold several lines.
    #[inline]
    pub fn has_multiline_units(self) -> bool {
        self.0.is_some()
    }
}

impl<'a> std::ops::Deref for FramerRef<'a> {
    type Target = dyn Framer + 'a;

    fn deref(&self) -> &Self::Target {
        self.get()
    }
}

impl Chunk<'_> {
    /// Whether a unit may hold several lines.
    #[inline]
    pub fn has_multiline_units(&self) -> bool {
        self.framer.has_multiline_units()
    }

    /// As `line_end`, for the unit that starts at `start`.
    #[inline]
    pub fn unit_end(&self, start: usize) -> usize {
        match self.framer.0 {
            Some(framer) => self.unterminated(start..framer.end_of(self, start)).end,
            None => self.line_end(start),
        }
    }

    /// The unit that holds `at`, without its terminator. A unit starts at `floor`.
    #[inline]
    pub fn unit_around(&self, floor: usize, at: usize) -> Range<usize> {
        match self.framer.0 {
            Some(framer) => {
                self.unterminated(framer.around(self, floor, at.min(self.body.end - 1)))
            }
            None => self.line_start(floor, at)..self.line_end(at),
        }
    }

    /// The end of `unit_around`, without the cost of finding its start where that can be spared.
    #[inline]
    pub fn unit_end_after(&self, floor: usize, at: usize) -> usize {
        match self.framer.0 {
            Some(framer) if framer.is_open_ended() => {
                let next = framer.first_start(self, at + 1..self.body.end);
                self.unterminated(floor..next.unwrap_or(self.body.end)).end
            }
            Some(_) => self.unit_around(floor, at).end,
            None => self.line_end(at),
        }
    }

    /// Goes back from the unit at `start` by up to `count` units, but not past the one at `floor`.
    /// Returns where to, and by how many.
    #[inline]
    pub fn units_before(&self, floor: usize, start: usize, count: usize) -> (usize, usize) {
        match self.framer.0 {
            Some(framer) => framer.before(self, floor, start, count),
            None => Lines.before(self, floor, start, count),
        }
    }

    /// Each unit of the body from `start` on, without its terminator.
    pub fn units_from(&self, mut start: usize) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let unit = (start < self.body.end).then(|| start..self.unit_end(start))?;
            start = self.after_line(unit.end);
            Some(unit)
        })
    }

    /// How many lines after the first of `unit`, which is given without its terminator, the next unit
    /// starts.
    #[inline]
    pub fn lines_in(&self, unit: Range<usize>) -> u64 {
        if !self.has_multiline_units() {
            return 1;
        }
        let count = |byte| memchr::memchr_iter(byte, &self.bytes[unit.clone()]).count();
        let inner_ends = match self.layout.ends {
            LineEnds::NewlineOrNul => count(b'\n') + count(0),
            ends => count(ends.terminator()),
        };
        (inner_ends + self.past_terminator(unit.end) - unit.end) as u64
    }

    /// Whether the chunk shows that its framer fits the input. If no chunk does, then nothing
    /// starts a unit, and the whole input is one.
    pub fn shows_a_start(&self) -> bool {
        let (framer, Range { start, end }) = (self.framer, self.body.clone());
        !framer.is_open_ended()
            || self.starts_unit && (self.offset(start) > 0 || framer.is_start(self, start))
            || self.ends_unit && end < self.bytes.len()
            || framer.first_start(self, start + 1..end).is_some()
    }
}
