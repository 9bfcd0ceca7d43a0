//! Lines, matches, counts and names with the choices that ripgrep adds to grep's: headings, links,
//! other separators, replacements, and lines that are trimmed or cut. `text` prints without them,
//! and stays short for it.
//!
//! This file turns a line into the `row`s to print, and `multiline` a hit of several lines. A row
//! is its `fields` and its `body`. Imports only the other files of `output`.

mod body;
mod fields;
mod multiline;
mod row;

use std::ops::Range;

use self::row::Row;
pub(super) use self::row::RowWriter;
use super::buffer::Out;
use super::template::Replaced;
use super::text::Text;
use super::{Line, Presentation, Report};

pub(super) struct Rich<'a> {
    pub writer: RowWriter<'a>,
    /// Whether a line takes more than its fields and its bytes.
    is_reworked: bool,
    spans: Vec<Range<usize>>,
}

impl<'a> Rich<'a> {
    pub fn new(text: Text<'a>, options: &'a Presentation) -> Self {
        let is_reworked = text.format.shows_first_match() || text.is_styled || options.trims;
        let is_reworked = is_reworked || options.max_columns.is_some();
        Self { writer: RowWriter::new(text, options), is_reworked, spans: Vec::new() }
    }

    pub fn is_verbatim(&self) -> bool {
        self.writer.text.is_verbatim && !self.is_reworked && !self.writer.options.heading
    }

    /// `replaced` is the line with its `matches` replaced.
    pub fn line(
        &mut self,
        out: &mut Out,
        line: &Line,
        matches: impl Iterator<Item = Range<usize>>,
        replaced: Option<&Replaced>,
    ) {
        let Range { start, end } = line.range;
        let is_record = line.chunk.has_multiline_units();
        let is_multiline = self.writer.text.format.multiline && (line.selected || is_record);
        let is_terminated = end < line.chunk.bytes.len();
        let mut row = Row {
            selected: line.selected,
            number: line.number,
            offset: line.offset,
            text_offset: line.offset,
            matched: None,
            column: 0,
            text: &line.chunk.bytes[start..end + usize::from(is_multiline && is_terminated)],
            part: 0..end - start,
            is_terminated,
        };
        if !self.is_reworked && !is_multiline {
            self.writer.fields(out, &row);
            out.bytes(row.text);
            return self.writer.end_line(out, &row);
        }
        let Some(replaced) = replaced.filter(|it| !it.matches.is_empty()) else {
            let within =
                |span: Range<usize>| span.start.max(start) - start..span.end.max(start) - start;
            return self.rows(out, row, matches.map(within), is_multiline);
        };
        (row.text, row.part) = (&replaced.text, 0..replaced.text.len());
        let matches = replaced.matches.iter().map(|(_, replacement)| replacement.clone());
        self.rows(out, row, matches, is_multiline);
    }

    /// Prints the line once, or else once for each of the `matches`, which are positions in it.
    fn rows(
        &mut self,
        out: &mut Out,
        row: Row,
        matches: impl Iterator<Item = Range<usize>>,
        is_multiline: bool,
    ) {
        let Self { writer, spans, .. } = self;
        let (format, options) = (writer.text.format, writer.options);
        let (only_matches, mut matches) = (format.report == Report::Matches, matches.peekable());
        let row = row.pointing_at(matches.peek().map(|span| span.start));
        // Of a match of several lines, this line may hold only its terminator.
        let is_kept = options.keeps_lines_without_matches && (!is_multiline || options.is_inverted);
        if row.matched.is_none() && only_matches && !is_kept {
            return;
        }
        let is_per_match = row.matched.is_some() && (only_matches || options.line_per_match);
        if options.max_columns.is_none() && !is_multiline {
            if is_per_match {
                return matches.for_each(|span| row_for_match(writer, out, &row, span, &[]));
            }
            writer.fields(out, &row);
            return writer.body(out, &writer.trimmed(&row), &row, matches);
        }
        // What stands for a long line says how many matches it has.
        spans.clear();
        spans.extend(matches.take_while(|_| format.shows_all_matches() || format.column));
        if is_multiline {
            multiline::rows(writer, out, &row, spans);
        } else if is_per_match {
            spans.iter().for_each(|span| row_for_match(writer, out, &row, span.clone(), spans));
        } else {
            writer.fields(out, &row);
            writer.limited_body(out, &row, spans, spans);
        }
    }
}

fn row_for_match(
    writer: &RowWriter,
    out: &mut Out,
    line: &Row,
    span: Range<usize>,
    all: &[Range<usize>],
) {
    let offset = line.offset + span.start as u64;
    let mut row = Row { offset, ..line.clone() }.pointing_at(Some(span.start));
    let mut marked = span.clone();
    if writer.text.format.report == Report::Matches {
        let text = &line.text[span.start.min(line.text.len())..span.end.min(line.text.len())];
        (row.text, row.part, row.is_terminated) = (text, 0..text.len(), false);
        marked = 0..text.len();
    }
    writer.fields(out, &row);
    writer.limited_body(out, &row, &[marked], all);
}
