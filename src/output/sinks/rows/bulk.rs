//! Prints many rows in one tight loop, where a row is only a name, numbers and a copy of some text.

use std::ops::Range;

use super::line::LinePrinter;
use super::options::RowsOf;
use crate::frame::Chunk;
use crate::output::style::{Matchless, Prefix};
use crate::sink::{Out, Shape, Units};

pub struct BulkRows {
    /// What starts each row.
    name: Vec<u8>,
    prefix: Prefix,
    terminator: u8,
    of: RowsOf,
    matchless: Matchless,
}

impl BulkRows {
    /// `None` if the style asks for more than that.
    pub fn new(lines: &LinePrinter, shape: Shape) -> Option<Self> {
        let (style, of) = (lines.writer.style, lines.of);
        let &[terminator] = style.terminators.rows else { return None };
        let is_one_row = match shape {
            Shape::Lines => matches!(of, RowsOf::Lines | RowsOf::Matches),
            Shape::Records => lines.prints_verbatim(),
            Shape::SpannedLines => false,
        };
        let name = (is_one_row && !style.reworks_text()).then(|| lines.writer.plain_prefix())??;
        Some(Self { name, prefix: style.prefix, terminator, of, matchless: style.matchless })
    }

    /// Under `-o`, some styles print a line whole if it has no match to show.
    pub fn can_print(&self, units: &Units) -> bool {
        let has_match = |nth| units.matches.numbers_of(nth).is_some_and(|it| !it.is_empty());
        self.of == RowsOf::Lines
            || self.matchless == Matchless::Omitted
            || (0..units.ranges.len()).all(has_match)
    }

    pub fn print(&self, out: &mut Out, units: &Units) {
        let numbers = (0..units.ranges.len()).map(|nth| (nth, units.line_number(nth)));
        if self.of == RowsOf::Lines {
            let lines = numbers.map(|(nth, number)| (number, units.ranges[nth].clone()));
            self.rows(out, units.chunk, lines);
        } else if self.prefix.line_number {
            let matches = numbers.flat_map(|(nth, number)| {
                let spans = units.matches.spans_of(nth).unwrap_or_default();
                spans.iter().map(move |span| (number, span.clone()))
            });
            self.rows(out, units.chunk, matches);
        } else {
            self.rows(out, units.chunk, units.matches.spans.iter().map(|span| (0, span.clone())));
        }
    }

    #[inline(never)]
    fn rows(&self, out: &mut Out, chunk: &Chunk, rows: impl Iterator<Item = (u64, Range<usize>)>) {
        let Prefix { line_number, byte_offset, .. } = self.prefix;
        for (number, range) in rows {
            if !self.name.is_empty() {
                out.bytes(&self.name);
            }
            if line_number {
                out.number(number, 0);
                out.byte(b':');
            }
            if byte_offset {
                out.number(chunk.offset(range.start), 0);
                out.byte(b':');
            }
            out.part_of(chunk.bytes, range);
            out.byte(self.terminator);
            out.may_pause();
        }
    }
}

/// Copies the text between the `rejected` units, without finding where its lines end.
pub fn copy_others(out: &mut Out, chunk: &Chunk, rejected: &[Range<usize>]) {
    let mut start = chunk.body.start;
    for unit in rejected {
        out.bytes(&chunk.bytes[start..unit.start.max(start)]);
        out.may_pause();
        start = chunk.after_line(unit.end);
    }
    out.bytes(&chunk.bytes[start..chunk.body.end]);
    out.may_pause();
}
