//! Splits a row into cells, in linear time.

use crate::field::line::{Line, Text};
use crate::field::spelling::Spelling;

/// How a table writes its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CellSyntax {
    pub separator: u8,
    /// Whether a cell may be in quotes.
    pub has_quotes: bool,
}

pub struct Cells<'a> {
    row: &'a Line<'a>,
    syntax: CellSyntax,
    /// Where the next cell starts. It is past the row's end after the last one.
    at: usize,
    /// Whether a cell so far has an opening quote, and no closing one at its end.
    pub has_stray_quote: bool,
}

impl<'a> Cells<'a> {
    #[inline(always)]
    pub fn new(row: &'a Line, syntax: CellSyntax) -> Self {
        Self { row, syntax, at: row.start, has_stray_quote: false }
    }

    /// The decoded text of each cell.
    pub fn decoded(&mut self) -> Vec<Vec<u8>> {
        let bytes = self.row.bytes;
        self.map(|cell| cell.spelling.decode(&bytes[cell.span], &mut Vec::new()).to_vec()).collect()
    }

    #[inline(always)]
    fn skip_padding(&self, mut at: usize) -> usize {
        while self.row.get(at) == Some(b' ') && self.syntax.separator != b' ' {
            at += 1;
        }
        at
    }

    /// A cell with text after its closing quote, or without one, is taken as it is written.
    #[inline(always)]
    fn quoted(&mut self, open: usize) -> Text {
        let (mut close, mut spelling) = (self.row.find(open + 1, [b'"']), Spelling::Plain);
        while self.row.get(close + 1) == Some(b'"') {
            (close, spelling) = (self.row.find(close + 2, [b'"']), Spelling::DoubledQuotes);
        }
        let after = self.skip_padding(close + 1);
        if after == self.row.end || self.row.get(after) == Some(self.syntax.separator) {
            self.at = after + 1;
            return Text { span: open + 1..close, spelling };
        }
        let end = self.row.find(after, [self.syntax.separator]);
        (self.at, self.has_stray_quote) = (end + 1, true);
        Text::plain(open..end)
    }
}

impl Iterator for Cells<'_> {
    type Item = Text;

    /// Spaces around a cell are no part of it, unless they are within its quotes.
    #[inline(always)]
    fn next(&mut self) -> Option<Text> {
        if self.at > self.row.end {
            return None;
        }
        let start = self.skip_padding(self.at);
        if self.row.get(start) == Some(b'"') && self.syntax.has_quotes {
            return Some(self.quoted(start));
        }
        let mut end = self.row.find(start, [self.syntax.separator]);
        self.at = end + 1;
        while end > start && self.row.bytes[end - 1] == b' ' {
            end -= 1;
        }
        Some(Text::plain(start..end))
    }
}
