//! Turns one line into its rows: the line itself, or one for each of its matches.

use std::ops::Range;

use super::options::{Rows, RowsOf};
use crate::output::row::{Row, RowKind, RowWriter};
use crate::output::style::Matchless;
use crate::sink::{Matches, Out, Role, Spans, Unit};

pub struct LinePrinter<'a> {
    pub writer: RowWriter<'a>,
    pub of: RowsOf,
    /// Whether a line's row is its prefix and its bytes, whatever its matches are.
    ignores_matches: bool,
    /// Whether the note for a long line counts its matches even if they have not been replaced.
    pub counts_matches: bool,
    /// Kept from line to line for its memory.
    pub spans: Vec<Range<usize>>,
}

impl<'a> LinePrinter<'a> {
    pub fn new(rows: &Rows, writer: RowWriter<'a>) -> Self {
        let style = writer.style;
        let ignores_matches =
            rows.of == RowsOf::Lines && !style.reworks_text() && !style.prefix.locates_match();
        Self {
            writer,
            of: rows.of,
            ignores_matches,
            counts_matches: rows.spans() == Spans::All,
            spans: Vec::new(),
        }
    }

    /// Whether a whole line prints just as it is stored.
    pub fn prints_verbatim(&self) -> bool {
        self.ignores_matches && !self.writer.has_prefix && !self.writer.style.names.as_heading
    }

    #[inline]
    pub fn print(&mut self, out: &mut Out, role: Role, unit: &Unit, matches: &mut Matches) {
        let mut row = Row::of(role, unit);
        match (self.of, unit.replaced.filter(|it| !it.spans.is_empty())) {
            (_, Some(replaced)) => {
                (row.text, row.shown) = (&replaced.text, 0..replaced.text.len());
                self.rows(out, row, &mut replaced.spans.iter().cloned());
            }
            _ if self.ignores_matches => {
                self.writer.prefix(out, &row);
                out.bytes(row.text);
                self.writer.end_row(out, &row);
            }
            (RowsOf::Excerpts(_) | RowsOf::Hex, _) => {
                self.reworded_matches(out, unit, row, matches)
            }
            (RowsOf::Matches, _) if unit.wrapped.is_some() => {
                self.reworded_matches(out, unit, row, matches);
            }
            _ if !self.counts_matches && self.writer.style.long_lines.is_some() => {
                let row =
                    matches.next().map_or(row.clone(), |it| row.pointing_at(unit.within(it).start));
                self.writer.prefix(out, &row);
                self.writer.limited_body(out, &row, &[], &[]);
            }
            _ => self.rows(out, row, &mut matches.map(|span| unit.within(span))),
        }
    }

    /// `matches` are positions in the row's text.
    fn rows(&mut self, out: &mut Out, row: Row, matches: &mut dyn Iterator<Item = Range<usize>>) {
        let (writer, mut matches) = (&self.writer, matches.peekable());
        let row = match matches.peek() {
            Some(first) => row.pointing_at(first.start),
            None if self.of == RowsOf::Matches && writer.style.matchless == Matchless::Omitted => {
                return;
            }
            None => row,
        };
        let is_per_match = row.matched.is_some() && self.of != RowsOf::Lines;
        if writer.style.long_lines.is_none() {
            if is_per_match {
                return matches.for_each(|span| self.match_row(out, &row, span, &[]));
            }
            writer.prefix(out, &row);
            return writer.body(out, &row, &mut matches);
        }
        // What stands for a long line says how many matches it has.
        self.spans.clear();
        self.spans.extend(matches);
        if is_per_match {
            self.spans.iter().for_each(|it| self.match_row(out, &row, it.clone(), &self.spans));
        } else {
            writer.prefix(out, &row);
            writer.limited_body(out, &row, &self.spans, &self.spans);
        }
    }

    fn match_row(&self, out: &mut Out, line: &Row, span: Range<usize>, all: &[Range<usize>]) {
        let mut row = line.pointing_at(span.start);
        row.offset = line.text_offset + span.start as u64;
        let mut marked = span.clone();
        if self.of == RowsOf::Matches {
            let text = &line.text[span.start.min(line.text.len())..span.end.min(line.text.len())];
            (row.text, row.shown, marked) = (text, 0..text.len(), 0..text.len());
            (row.is_terminated, row.kind) = (false, RowKind::Match);
        }
        self.writer.prefix(out, &row);
        self.writer.limited_body(out, &row, &[marked], all);
    }

    /// The rows for matches that are not printed as a stretch of their line.
    fn reworded_matches(&self, out: &mut Out, unit: &Unit, line: Row, matches: &mut Matches) {
        for span in matches {
            let start = unit.within(span.clone()).start;
            let offset = line.text_offset + start as u64;
            self.writer.prefix(out, &Row { offset, ..line.pointing_at(start) });
            match self.of {
                RowsOf::Excerpts(around) => self.writer.excerpt(out, unit, span, around),
                RowsOf::Hex => self.writer.hex(out, &unit.chunk.bytes[span]),
                _ => self.writer.ring_match(out, line.role, unit, span),
            }
            out.byte(unit.chunk.layout.ends.terminator());
            out.may_pause();
        }
    }
}
