//! What a matcher that needs a whole line looks like: backtracking, fuzzy search, rotations.

use std::ops::Range;

use anyhow::Result;

use super::assertion::Text;
use super::interface::Groups;
use crate::frame::Chunk;

/// One line, without its terminator.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub text: &'a [u8],
    /// The length of the UTF-8 byte-order mark that `text` starts with: 3 or 0.
    pub mark_len: usize,
    /// Whether `text` ends in the CR of a CRLF line end.
    pub crlf: bool,
}

impl<'a> Line<'a> {
    #[inline]
    pub fn of(chunk: &Chunk<'a>, range: Range<usize>) -> Self {
        let content = chunk.content(range.clone());
        let (mark_len, crlf) = (content.start - range.start, content.end < range.end);
        Self { text: &chunk.bytes[range], mark_len, crlf }
    }

    /// The part of `text` between the mark and the CR.
    pub fn content(&self) -> Range<usize> {
        self.mark_len..self.text.len() - usize::from(self.crlf)
    }
}

impl Text for Line<'_> {
    fn bytes(&self) -> &[u8] {
        self.text
    }

    fn is_line_start(&self, at: usize) -> bool {
        at == 0 || at == self.mark_len
    }

    fn is_line_end(&self, at: usize) -> bool {
        at >= self.content().end
    }
}

/// Decides one line at a time. Each thread has its own.
pub trait LineMatcher: Send + Sync {
    fn is_match(&mut self, line: Line) -> Result<bool>;

    /// Makes `next_match` list the matches of `line`.
    fn start_matches(&mut self, line: Line);

    /// The next match, as `-o` orders them. A line that matches has one, though it may be empty.
    fn next_match(&mut self, line: Line) -> Result<Option<Range<usize>>>;

    /// As `Matcher::resume_at`.
    fn resume_at(&mut self, _from: usize) {}

    /// What the groups from number 1 on hold in the match `span`.
    fn groups(&mut self, _line: Line, _span: Range<usize>) -> Result<Groups> {
        Ok(Groups::new())
    }

    /// A matcher for another thread, sharing what is compiled.
    fn fork(&self) -> Box<dyn LineMatcher>;
}

/// A line matcher, and the strings that let an engine pick the lines worth showing to it.
pub struct LinePattern {
    pub matcher: Box<dyn LineMatcher>,
    /// Every matching line contains one of these non-empty strings, compared under
    /// `Rules::ignore_case`. `None` when no such set is known.
    pub required: Option<Vec<Vec<u8>>>,
}
