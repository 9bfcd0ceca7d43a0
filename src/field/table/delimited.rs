//! Finds the separator and the header of CSV and TSV, from the first lines.
//!
//! To take a log for a table would hide its first line, so a header needs evidence. Either it names a
//! field that was asked for, or it is all names, above rows that are as wide as it is.

use std::ops::Range;

use super::cells::{CellSyntax, Cells};
use super::header::{Header, TableKind, is_same_name};
use super::rows::Rows;
use crate::field::format::{self, has_form};
use crate::field::line::{Key, Line};
use crate::field::number::{DecimalMark, has_decimal_comma};
use crate::frame::{Chunk, SequentialFramer};
use crate::simd::Width;

/// The header is among this many rows that are not empty.
const MAX_TITLES: usize = 20;

/// What the user has said, or implied, about the table.
pub struct Expectation<'a> {
    pub separators: &'a [u8],
    pub keys: &'a [Key],
    /// Whether the input is known to be a table.
    pub is_certain: bool,
}

pub fn header(sample: &Chunk, expected: &Expectation) -> Option<Header> {
    let candidates = expected.separators.iter().filter_map(|&separator| {
        let split = Split::new(sample, separator);
        let (header, rank) = split.find_header(expected)?;
        Some((rank, split, header))
    });
    // Of equals the last is the greatest, and the first separator is the likeliest.
    let (_, split, header) = candidates.rev().max_by_key(|(rank, ..)| *rank)?;
    Some(split.into_header(sample, header))
}

struct SampleRow {
    span: Range<usize>,
    cells: Vec<Vec<u8>>,
    is_comment: bool,
    follows_empty_row: bool,
}

impl SampleRow {
    fn filled(&self) -> impl Iterator<Item = &Vec<u8>> {
        self.cells.iter().filter(|cell| !cell.is_empty())
    }

    fn names_asked_for(&self, keys: &[Key]) -> usize {
        let is_named = |key: &&Key| self.cells.iter().any(|cell| is_same_name(cell, &key.name));
        let has_values = self.cells.iter().any(|cell| has_clock(cell));
        if has_values { 0 } else { keys.iter().filter(is_named).count() }
    }

    fn is_all_names(&self) -> bool {
        let is_year = |cell: &[u8]| cell.len() == 4 && has_form(cell, b"0000");
        !self.is_comment
            && self.filled().count() >= 2
            && self.filled().next().is_some_and(|first| is_name(first))
            && self.filled().all(|cell| is_name(cell) || is_year(cell))
    }
}

fn has_clock(cell: &[u8]) -> bool {
    (0..cell.len()).any(|at| has_form(&cell[at..], b"0:00"))
}

fn is_name(cell: &[u8]) -> bool {
    cell.iter().any(|byte| byte.is_ascii_alphabetic() || !byte.is_ascii())
        && !cell.iter().any(|byte| b"={;|\t\"".contains(byte))
        && !(0..cell.len()).any(|at| has_form(&cell[at..], b"0.0"))
        && !has_clock(cell)
        && cell.split(|&byte| byte == b' ').count() <= 8
}

/// The sample's rows that are not empty, under one separator.
struct Split {
    syntax: CellSyntax,
    rows: Vec<SampleRow>,
}

impl Split {
    fn new(sample: &Chunk, separator: u8) -> Self {
        let (split, has_stray_quote) =
            Self::with(sample, CellSyntax { separator, has_quotes: true });
        // Many programs write TSV in which a quote is a character like any other.
        match has_stray_quote && separator == b'\t' {
            true => Self::with(sample, CellSyntax { separator, has_quotes: false }).0,
            false => split,
        }
    }

    fn with(sample: &Chunk, syntax: CellSyntax) -> (Self, bool) {
        let width = Width::widest();
        let framer = Rows { separator: syntax.separator, width };
        let (mut rows, mut has_stray_quote, mut follows_empty_row) = (Vec::new(), false, false);
        let mut start = sample.body.start;
        while start < sample.body.end {
            let next = syntax.has_quotes.then(|| framer.next_start(sample, start)).flatten();
            let next = next.unwrap_or_else(|| sample.after_line(sample.line_end(start)));
            let span = sample.content(sample.unterminated(start..next));
            let line = Line { bytes: sample.bytes, start: span.start, end: span.end, width };
            let mut cells = Cells::new(&line, syntax);
            let is_comment = line.text().starts_with(b"#");
            let mut row = SampleRow { span, cells: cells.decoded(), is_comment, follows_empty_row };
            has_stray_quote |= cells.has_stray_quote;
            // A header may be written as a comment.
            if is_comment && row.cells[0] != b"#" {
                row.cells[0] = row.cells[0][1..].trim_ascii().to_vec();
            }
            follows_empty_row = row.filled().next().is_none();
            rows.extend((!follows_empty_row).then_some(row));
            start = next;
        }
        (Self { syntax, rows }, has_stray_quote)
    }

    fn rows_after(&self, header: usize) -> impl Iterator<Item = &SampleRow> {
        self.rows[header + 1..].iter().filter(|row| !row.is_comment)
    }

    /// The share of the rows after `header` that are `fit`, in percent. It is 100 without rows.
    fn share(&self, header: usize, fits: impl Fn(&SampleRow) -> bool) -> usize {
        let fitting = self.rows_after(header).filter(|row| fits(row)).count();
        (100 * fitting).checked_div(self.rows_after(header).count()).unwrap_or(100)
    }

    /// The index of the header, and a rank by which separators are compared.
    fn find_header(&self, expected: &Expectation) -> Option<(usize, [usize; 4])> {
        let first_row = self.rows.iter().position(|row| !row.is_comment).unwrap_or(self.rows.len());
        let places = first_row.saturating_sub(1)..self.rows.len().min(first_row + MAX_TITLES);
        let filled = |index: usize| self.rows[index].filled().count();
        let asked_for = |index: usize| self.rows[index].names_asked_for(expected.keys);
        let most_filled = places.clone().map(filled).max()?;

        let by_look = places.clone().find(|&index| {
            let row = &self.rows[index];
            // A title can be all names too, but is narrower than the table or set apart from it.
            let is_title = self.rows.get(index + 1).is_some_and(|next| {
                let is_wider = filled(index + 1) > filled(index) + 1;
                let is_header = next.is_all_names() && self.has_numbers_under(index + 1);
                is_header && (is_wider || next.follows_empty_row)
            });
            row.is_all_names() && 2 * filled(index) > most_filled && !is_title
        });
        let by_name = places.clone().rev().filter(|&index| match self.rows[index].cells.len() {
            1 => index == first_row || self.rows[index].follows_empty_row,
            _ => self.share(index, |row| row.cells.len() > 1) >= 50,
        });
        let by_name = by_name.filter(|&index| asked_for(index) > 0);
        let by_name =
            by_name.max_by_key(|&index| (asked_for(index), 2 * filled(index) > most_filled));
        // A cell below the header may happen to hold a name that was asked for.
        let by_name = by_name.filter(|&index| {
            let is_wider = |above| filled(index) > filled(above) && self.rows[index].is_all_names();
            by_look.is_none_or(|above| index <= above || is_wider(above))
        });
        let header = match (by_name, by_look) {
            (Some(index), _) => index,
            (None, Some(index)) if expected.is_certain || self.is_plainly_header(index) => index,
            _ if expected.is_certain => {
                (first_row..places.end).find(|&index| 2 * filled(index) > most_filled)?
            }
            _ => return None,
        };
        let width = self.rows[header].cells.len();
        let even = self.share(header, |row| row.cells.len() == width);
        Some((header, [asked_for(header), usize::from(width > 1), even, width]))
    }

    /// Whether some column has a name at `header`, and below that only what starts with a digit.
    fn has_numbers_under(&self, header: usize) -> bool {
        let is_number = |cell: &Vec<u8>| matches!(cell[..], [b'0'..=b'9', ..] | [b'-', _, ..]);
        self.rows[header].cells.iter().enumerate().any(|(column, name)| {
            let cells = self.rows_after(header).filter_map(|row| row.cells.get(column));
            let mut cells = cells.filter(|cell| !cell.is_empty()).peekable();
            !name.is_empty() && !is_number(name) && cells.peek().is_some() && cells.all(is_number)
        })
    }

    fn is_plainly_header(&self, header: usize) -> bool {
        let names = &self.rows[header].cells;
        let are_words = || {
            self.rows[header].span.len() < names.iter().map(|it| it.len() + 3).sum()
                && names.iter().all(|name| !name.contains(&b' '))
                && self
                    .rows_after(header)
                    .all(|row| row.cells[0] != names[0] || row.cells == *names)
                && self.rows[..header]
                    .iter()
                    .all(|row| row.is_comment || row.cells.len() == names.len())
        };
        self.rows_after(header).next().is_some()
            && self.share(header, |row| row.cells.len() == names.len()) >= 60
            && (self.has_numbers_under(header) || are_words())
    }

    fn into_header(mut self, sample: &Chunk, header: usize) -> Header {
        let cells = || self.rows_after(header).flat_map(|row| &row.cells);
        let decimal_mark = match self.syntax.separator {
            _ if cells().any(|cell| has_decimal_comma(cell)) => DecimalMark::Comma,
            b';' => DecimalMark::Either,
            _ => DecimalMark::Point,
        };
        let pair_keys = cells().flat_map(|cell| format::pair_keys_in(&Line::whole(cell))).collect();
        let SampleRow { span, cells, .. } = self.rows.swap_remove(header);
        let span = sample.offset(span.start) as usize..sample.offset(span.end) as usize;
        let kind = TableKind::Delimited;
        Header { syntax: self.syntax, names: cells, span, kind, decimal_mark, pair_keys }
    }
}
