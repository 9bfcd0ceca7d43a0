//! One unit as a sink sees it, and its matches.

use std::ops::Range;

use super::annotations::Annotations;
use crate::frame::Chunk;
use crate::matcher::Groups;

/// A line or a record. If the sink takes pieces, it is as much of a long line as is in memory.
#[derive(Clone)]
pub struct Unit<'a> {
    pub chunk: &'a Chunk<'a>,
    /// Its positions in the chunk's bytes, without the last terminator.
    pub range: Range<usize>,
    /// The offset at which it starts in its input.
    pub offset: u64,
    /// The number of its first line, if the sink needs line numbers.
    pub line_number: u64,
    /// For a ring: its first bytes, as far as a match that runs past its end goes on in them.
    pub wrapped: Option<&'a [u8]>,
    /// The unit with its matches replaced, if an outer sink has done that.
    pub replaced: Option<&'a Replaced>,
    /// What the filters have read in a selected unit: their table, and this unit's row in it.
    pub annotations: Option<(&'a Annotations, usize)>,
}

impl<'a> Unit<'a> {
    #[inline]
    pub fn new(chunk: &'a Chunk<'a>, range: Range<usize>, line_number: u64) -> Self {
        let offset = chunk.offset(range.start);
        Self { chunk, range, offset, line_number, wrapped: None, replaced: None, annotations: None }
    }

    #[inline]
    pub fn text(&self) -> &'a [u8] {
        &self.chunk.bytes[self.range.clone()]
    }

    /// The rows of the values that were asked for. A unit of context has none.
    #[inline]
    pub fn values(&self) -> &'a [u8] {
        self.annotations.map_or(&[], |(all, nth)| all.values_of(nth))
    }

    /// The text with its terminator, if it has one.
    #[inline]
    pub fn terminated_text(&self) -> &'a [u8] {
        &self.chunk.bytes[self.range.start..self.range.end + usize::from(self.is_terminated())]
    }

    #[inline]
    pub fn is_terminated(&self) -> bool {
        self.range.end < self.chunk.bytes.len().min(self.chunk.past_terminator(self.range.end))
    }

    /// Its time, if the sink needs times and a timestamp has come before it.
    pub fn time(&self) -> Option<i64> {
        self.annotations.and_then(|(all, nth)| *all.times.get(nth)?)
    }

    /// `span`, a match in the chunk, as positions in this unit's text.
    #[inline]
    pub fn within(&self, span: Range<usize>) -> Range<usize> {
        span.start.saturating_sub(self.range.start)..span.end.saturating_sub(self.range.start)
    }
}

/// Why a sink is given a unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Selected,
    Context,
}

/// A unit with its matches replaced.
#[derive(Clone, Debug, Default)]
pub struct Replaced {
    pub text: Vec<u8>,
    /// Where each match's replacement is in `text`.
    pub spans: Vec<Range<usize>>,
    /// Whether a match took the unit's terminator with it.
    pub took_terminator: bool,
}

impl Replaced {
    /// What follows `text` to make a whole unit in the place of `unit`.
    pub fn terminator<'a>(&self, unit: &Unit<'a>) -> &'a [u8] {
        if self.took_terminator { &[] } else { &unit.terminated_text()[unit.range.len()..] }
    }
}

/// Finds what the pattern's groups hold in a match of the current unit.
pub type GroupFinder<'a> = dyn FnMut(Range<usize>, &mut Groups) -> anyhow::Result<()> + 'a;

/// The matches of one unit, as positions in its chunk. They are found as they are taken, so that
/// nothing has to hold all the matches of a long line.
pub struct Matches<'a> {
    spans: &'a mut dyn Iterator<Item = Range<usize>>,
    groups: Option<&'a mut GroupFinder<'a>>,
}

impl<'a> Matches<'a> {
    #[inline]
    pub fn new(
        spans: &'a mut dyn Iterator<Item = Range<usize>>,
        groups: Option<&'a mut GroupFinder<'a>>,
    ) -> Self {
        Self { spans, groups }
    }

    /// Calls `take` with matches that are known already.
    #[inline]
    pub fn with<T>(spans: &[Range<usize>], take: impl FnOnce(&mut Matches) -> T) -> T {
        take(&mut Matches::new(&mut spans.iter().cloned(), None))
    }

    /// Fills `groups` for the match at `span`. Without `Spans::Groups`, there is only group 0.
    pub fn groups(&mut self, span: Range<usize>, groups: &mut Groups) -> anyhow::Result<()> {
        match &mut self.groups {
            Some(find) => return find(span, groups),
            None => groups.clear(),
        }
        groups.push(Some(span));
        Ok(())
    }
}

impl Iterator for Matches<'_> {
    type Item = Range<usize>;

    #[inline]
    fn next(&mut self) -> Option<Range<usize>> {
        self.spans.next()
    }
}
