//! Where a table's rows end, given that a quoted cell may hold line ends.
//!
//! A run of an even number of quotes changes nothing. An odd run closes the cell that is open, or
//! else opens one if it stands at the cell's start. So no cell is open after an odd run elsewhere,
//! and whether one is open at any position can be found by looking back to the last such run.

use std::ops::Range;

use super::quotes::QuoteState;
use crate::field::line::Line;
use crate::frame::{Chunk, IndexedRecords, SequentialFramer, UnitList};
use crate::simd::{WORD, Width};

/// A quote that is still open after this many bytes is taken for a stray one. That bounds both the
/// harm that it does and the look back.
pub const MAX_CELL: usize = 1 << 20;

#[derive(Debug)]
pub struct Rows {
    pub separator: u8,
    pub width: Width,
}

impl Rows {
    /// Whether the quote at `at` is the first thing in its cell. A row starts at `floor`.
    fn starts_cell(&self, text: &Chunk, floor: usize, at: usize) -> bool {
        let before = &text.bytes[floor..at];
        let padding = before.iter().rev().take_while(|&&byte| byte == b' ').count();
        match before[..before.len() - padding].last() {
            Some(&byte) if byte == self.separator || text.layout.ends.contains(byte) => true,
            Some(_) => text.offset(at - padding) == text.layout.mark_end,
            None => true,
        }
    }

    /// The start of the last odd run of quotes in `floor..end`, if it is near enough to matter.
    fn last_odd_run(text: &Chunk, floor: usize, end: usize) -> Option<usize> {
        let (reach, mut end) = (floor.max(end.saturating_sub(MAX_CELL)), end);
        while reach < end {
            let last = reach + memchr::memrchr(b'"', &text.bytes[reach..end])?;
            let run = text.bytes[floor..=last].iter().rev().take_while(|&&it| it == b'"').count();
            end = last + 1 - run;
            if run % 2 == 1 {
                return (end >= reach).then_some(end);
            }
        }
        None
    }

    /// The quote that opened the cell which holds the line end at `at`, if there is one.
    fn open_quote(&self, text: &Chunk, floor: usize, at: usize) -> Option<usize> {
        let last = Self::last_odd_run(text, floor, at)?;
        let (mut run, mut is_open) = (Some(last), false);
        while let Some(quote) = run.filter(|&quote| self.starts_cell(text, floor, quote)) {
            (run, is_open) = (Self::last_odd_run(text, floor, quote), !is_open);
        }
        is_open.then_some(last)
    }
}

impl SequentialFramer for Rows {
    fn indexed_rows(&self) -> Option<IndexedRecords> {
        Some(IndexedRecords::TableRows)
    }

    /// It takes time in step with the row's length.
    fn next_start(&self, text: &Chunk, start: usize) -> Option<usize> {
        let rest = Line { bytes: text.bytes, start, end: text.body.end, width: self.width };
        let [terminator, other_terminator] = text.layout.ends.terminators();
        let (mut at, mut open_quote) = (start, None);
        loop {
            at = rest.find(at, [b'"', terminator, other_terminator]);
            open_quote = open_quote.filter(|quote| at - quote <= MAX_CELL);
            if rest.get(at)? == b'"' {
                let run = rest.from(at).iter().take_while(|&&byte| byte == b'"').count();
                if run % 2 == 1 {
                    let opens = open_quote.is_none() && self.starts_cell(text, start, at);
                    open_quote = opens.then_some(at);
                }
                at += run;
            } else if open_quote.is_some() {
                at += 1;
            } else {
                return Some(at + 1);
            }
        }
    }

    fn add_rows(&self, text: &Chunk, rows: &mut Vec<Range<usize>>, most: usize) -> usize {
        let Range { start, end } = text.body;
        let [terminator, other_terminator] = text.layout.ends.terminators();
        let (marks, width) = ([b'"', self.separator, terminator, other_terminator], self.width);
        width.with_places(
            #[inline(always)]
            move |finder| {
                let (mut at, mut state) = (start, QuoteState::AT_ROW_START);
                let mut rows = UnitList::new(rows, start);
                while at < end && rows.len() < most && at + WORD - rows.next_start() <= MAX_CELL {
                    let [quotes, separators, some_ends, other_ends] =
                        finder.places(text.bytes, at, end, marks);
                    let line_ends = some_ends | other_ends;
                    let Some(quoted) = state.quoted(quotes, separators | line_ends) else { break };
                    rows.add_word(at, line_ends & !quoted);
                    at += WORD;
                }
                rows.finish()
            },
        )
    }

    /// It reads back from `goal`, as a rule no further than the last quoted cell.
    fn last_end(&self, text: &Chunk, start: usize, mut goal: usize) -> Option<usize> {
        loop {
            let line_end = start + text.layout.ends.last_in(&text.bytes[start..goal])?;
            match self.open_quote(text, start, line_end) {
                Some(quote) => goal = quote,
                None => return Some(line_end + 1),
            }
        }
    }
}
