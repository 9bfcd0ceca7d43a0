//! What a matcher that needs a whole line looks like: regexes, fuzzy search, rotations.

use std::ops::Range;

use anyhow::Result;

use crate::locale::Locale;

/// What must stand on both sides of a match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Boundary {
    #[default]
    Anywhere,
    /// `-w`: no word character.
    Word,
    /// `-x`: the ends of the line.
    Line,
}

/// How patterns are compared with text, whatever their syntax.
#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    pub locale: Locale,
    pub ignore_case: bool,
    pub boundary: Boundary,
    /// `-z`: lines end in NUL, and may hold newlines.
    pub null_data: bool,
}

/// One line, without its terminator.
#[derive(Clone, Copy, Debug)]
pub struct Line<'a> {
    pub text: &'a [u8],
    /// The length of the UTF-8 byte-order mark that `text` starts with: 3 or 0.
    pub mark_len: usize,
    /// Whether `text` ends in the CR of a CRLF line end.
    pub crlf: bool,
}

impl Line<'_> {
    /// The part of `text` between the mark and the CR.
    pub fn content(&self) -> Range<usize> {
        self.mark_len..self.text.len() - usize::from(self.crlf)
    }
}

/// Decides one line at a time. Each thread has its own.
pub trait LineMatcher: Send + Sync {
    fn is_match(&mut self, line: Line) -> Result<bool>;

    /// Reports the non-empty matches in order, as `-o` prints them, and returns `is_match`.
    fn find_all(&mut self, line: Line, report: &mut dyn FnMut(Range<usize>)) -> Result<bool>;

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
