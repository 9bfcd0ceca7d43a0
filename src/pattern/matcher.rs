//! The interface between patterns and the search loop.

use std::ops::Range;

use anyhow::Result;

use crate::lines::Chunk;

/// Finds the matching lines of chunks. Each thread has its own.
pub trait Matcher: Send + Sync {
    /// Fills the empty `found`, also when it fails half-way. The pieces of a line come in order,
    /// to the same matcher; each is reported as if it were a line.
    fn scan(&mut self, chunk: &Chunk, wants: ScanRequest, found: &mut Findings) -> Result<()>;

    /// The most bytes that a match can have, if this matcher can take a line in pieces.
    fn longest_match(&self) -> Option<usize> {
        None
    }

    /// A matcher for another thread, sharing what is compiled.
    fn fork(&self) -> Box<dyn Matcher>;
}

/// How much to find out about the matches within a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    Nothing,
    Count,
    Spans,
}

#[derive(Clone, Copy, Debug)]
pub struct ScanRequest {
    pub detail: Detail,
    /// The matcher may stop after this many lines.
    pub lines: usize,
}

impl ScanRequest {
    pub fn all(detail: Detail) -> Self {
        Self { detail, lines: usize::MAX }
    }
}

/// A matching line.
#[derive(Clone, Copy, Debug)]
pub struct Hit {
    /// The position of its terminator.
    pub end: usize,
    /// The number of matches up to here.
    matches_end: usize,
}

/// What a chunk holds, by position in its `bytes`.
#[derive(Debug, Default)]
pub struct Findings {
    pub hits: Vec<Hit>,
    /// The non-empty matches. One that runs round a ring ends past its line's content.
    pub spans: Vec<Range<usize>>,
    pub match_count: usize,
    /// For `--count-per-pattern`: a pattern's index and how often it occurs.
    pub tally: Vec<(usize, u64)>,
}

impl Findings {
    pub fn clear(&mut self) {
        self.hits.clear();
        self.spans.clear();
        self.match_count = 0;
        self.tally.clear();
    }

    #[inline]
    pub(super) fn add_match(&mut self, span: Range<usize>, detail: Detail) {
        self.match_count += 1;
        if detail == Detail::Spans {
            self.spans.push(span);
        }
    }

    /// Adds a line, which owns the matches added since the last one.
    #[inline]
    pub(super) fn add_line(&mut self, end: usize) {
        self.hits.push(Hit { end, matches_end: self.match_count });
    }

    /// Adds the `lines` that are not hits yet, as lines without matches. Both are in order.
    pub(super) fn add_bare_lines(&mut self, lines: impl Iterator<Item = usize>) {
        let mut old = std::mem::take(&mut self.hits).into_iter().peekable();
        for end in lines {
            self.hits.extend(std::iter::from_fn(|| old.next_if(|hit| hit.end <= end)));
            let last = self.hits.last();
            if last.is_none_or(|hit| hit.end != end) {
                self.hits.push(Hit { end, matches_end: last.map_or(0, |hit| hit.matches_end) });
            }
        }
        self.hits.extend(old);
    }

    /// The numbers of the `nth` hit's matches, which index `spans` if those were wanted.
    #[inline]
    pub fn matches_of(&self, nth: usize) -> Range<usize> {
        let start = nth.checked_sub(1).map_or(0, |previous| self.hits[previous].matches_end);
        start..self.hits[nth].matches_end
    }

    #[inline]
    pub fn spans_of(&self, nth: usize) -> &[Range<usize>] {
        self.spans.get(self.matches_of(nth)).unwrap_or_default()
    }

    /// Roughly the memory in use.
    pub fn weight(&self) -> usize {
        (self.hits.len() + self.spans.len() + self.tally.len()) * 16
    }
}
