//! The lines that a regular expression is run over.

use crate::frame::{Chunk, LineEnds};

/// A match can start at any position from `start` to `end`, both included.
#[derive(Clone, Copy)]
pub struct Haystack<'a> {
    pub bytes: &'a [u8],
    /// Where the first line starts.
    pub start: usize,
    /// Where the last line ends, before its terminator if it has one.
    pub end: usize,
    pub ends: LineEnds,
    /// Whether nothing comes before `start`. Only a pattern that spans lines can tell.
    pub starts_text: bool,
}

impl<'a> Haystack<'a> {
    /// The body of `chunk`, which is whole lines.
    #[inline(always)]
    pub fn new(chunk: &Chunk<'a>, skips_mark: bool) -> Self {
        let end = chunk.end_of_positions() - 1;
        let mark_end = if skips_mark { chunk.position(chunk.layout.mark_end) } else { 0 };
        let start = mark_end.min(end).max(chunk.body.start);
        Self { bytes: chunk.bytes, start, end, ends: chunk.layout.ends, starts_text: false }
    }

    /// The body of `chunk` as one line that holds its terminators.
    #[inline(always)]
    pub fn across_lines(chunk: &Chunk<'a>) -> Self {
        let (end, mark_end) = (chunk.body.end, chunk.layout.mark_end);
        let start = chunk.position(mark_end).clamp(chunk.body.start, end);
        let starts_text = chunk.offset(start) <= mark_end;
        Self { bytes: chunk.bytes, start, end, ends: LineEnds::None, starts_text }
    }

    /// The position of the terminator of the line that holds `at`.
    #[inline]
    pub fn line_end(&self, at: usize) -> usize {
        self.ends.line_end(&self.bytes[..self.end], at)
    }

    /// The lines from `start` up to the one that holds `at`.
    pub fn lines(&self, start: usize, at: usize) -> Self {
        Self { start, end: self.line_end(at.min(self.end)), ..*self }
    }

    pub fn len(&self) -> usize {
        self.end + 1 - self.start
    }
}
