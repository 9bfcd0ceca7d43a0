//! Splits a row into cells, in linear time.

use super::quotes::QuoteState;
use crate::field::line::{Line, Text};
use crate::field::spelling::Spelling;
use crate::simd::{WORD, write_positions};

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

/// Where the cells of a row end. With these, the cells that are not wanted need not be read.
#[derive(Clone)]
pub struct CellEnds {
    /// It has room for the columns that are wanted, and for the separators of one more word.
    ends: Box<[usize]>,
    count: usize,
}

impl CellEnds {
    pub fn for_columns(wanted: usize) -> Self {
        Self { ends: vec![0; wanted + WORD].into(), count: 0 }
    }

    /// Returns false for a row that only `Cells` can split: one with a stray quote or a line end.
    #[inline(always)]
    pub fn find(&mut self, row: &Line, syntax: CellSyntax) -> bool {
        let ends = &mut *self.ends;
        let count = row.width.with_places(
            #[inline(always)]
            move |finder| {
                let row = *row;
                let (mut at, mut count, mut state) = (row.start, 0, QuoteState::AT_ROW_START);
                while at < row.end {
                    let [separators, quotes, newlines] =
                        row.places(finder, at, [syntax.separator, b'"', b'\n']);
                    let quotes = if syntax.has_quotes { quotes } else { 0 };
                    let quoted = state.quoted(quotes, separators).filter(|_| newlines == 0)?;
                    if let Some(room) = ends[count..].first_chunk_mut() {
                        count += write_positions::<4>(separators & !quoted, at, room);
                    }
                    at += WORD;
                }
                let Some(last) = ends.get_mut(count) else { return Some(count) };
                *last = row.end;
                Some(count + 1)
            },
        );
        count.map(|count| self.count = count).is_some()
    }

    /// The cell in a wanted `column` of the last row that was found.
    #[inline(always)]
    pub fn cell(&self, row: &Line, syntax: CellSyntax, column: usize) -> Option<Text> {
        let end = *self.ends[..self.count].get(column)?;
        let start = column.checked_sub(1).map_or(row.start, |before| self.ends[before] + 1);
        match row.bytes[start..end] {
            [b' ' | b'"', ..] | [.., b' '] => Cells { at: start, ..Cells::new(row, syntax) }.next(),
            _ => Some(Text::plain(start..end)),
        }
    }
}
