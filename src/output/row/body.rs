//! The text of a row: trimmed, coloured, or replaced by a note if it is too long.

use std::ops::Range;

use super::writer::{Row, RowKind, RowWriter};
use crate::locale::Locale;
use crate::output::style::LongLines;
use crate::sink::{Out, Role};

impl RowWriter<'_> {
    /// The part of the row's text that `--trim` leaves.
    #[inline]
    pub fn trimmed(&self, row: &Row) -> Range<usize> {
        let keeps_cr = self.style.terminators.are_crlf();
        let is_blank =
            |&&byte: &&u8| matches!(byte, b'\t'..=b'\r' | b' ') && !(byte == b'\r' && keeps_cr);
        let text = if self.style.trims { &row.text[row.shown.clone()] } else { &[] };
        row.shown.start + text.iter().take_while(is_blank).count()..row.shown.end
    }

    /// Writes the row's text with `marked` in colour, and ends the row.
    #[inline]
    pub fn body(&self, out: &mut Out, row: &Row, marked: &mut dyn Iterator<Item = Range<usize>>) {
        let shown = self.trimmed(row);
        if !self.style.is_terminal && !self.style.palette.colours_text() {
            out.bytes(&row.text[shown]);
            return self.end_row(out, row);
        }
        self.painted_body(out, row, shown, marked);
    }

    /// As `body`, unless the text is too long. `all` are the matches of the row's line.
    pub fn limited_body(
        &self,
        out: &mut Out,
        row: &Row,
        marked: &[Range<usize>],
        all: &[Range<usize>],
    ) {
        let shown = self.trimmed(row);
        let len = shown.len() + usize::from(row.is_terminated);
        let note = match self.style.long_lines.filter(|long| len > long.limit) {
            None => return self.body(out, row, &mut marked.iter().cloned()),
            Some(LongLines { limit, previews: true }) => {
                let counted = if self.style.palette.marks_matches() { marked } else { all };
                match self.preview(out, row, limit, marked, counted) {
                    _ if counted.is_empty() => " [... omitted end of long line]".into(),
                    1 => " [... 1 more match]".into(),
                    count => format!(" [... {count} more matches]"),
                }
            }
            Some(_) if all.is_empty() || row.kind != RowKind::Line => match row.role {
                Role::Selected => "[Omitted long matching line]".into(),
                Role::Context => "[Omitted long context line]".into(),
            },
            Some(_) => format!("[Omitted long line with {} matches]", all.len()),
        };
        out.bytes(note.as_bytes());
        out.bytes(self.style.terminators.rows);
        out.may_pause();
    }

    /// Writes the first `limit` characters, and returns how many of `counted` start after them.
    fn preview(
        &self,
        out: &mut Out,
        row: &Row,
        limit: usize,
        marked: &[Range<usize>],
        counted: &[Range<usize>],
    ) -> usize {
        let shown = self.trimmed(row);
        let text = &row.text[shown.clone()];
        let without_cr = text.strip_suffix(b"\r").filter(|_| self.style.terminators.are_crlf());
        let text = without_cr.unwrap_or(text);
        let len = prefix_len(text, limit);
        let end = shown.start + len.unwrap_or(text.len());
        self.paint(out, row, shown.start..end, &mut marked.iter().cloned());
        let before = |at| counted.partition_point(|span| span.start < at);
        before(shown.end + usize::from(row.is_terminated && len.is_some())) - before(end)
    }

    /// A line keeps its own end, and gets one if it has none.
    #[inline]
    pub fn end_row(&self, out: &mut Out, row: &Row) {
        match *self.style.terminators.rows {
            [only] => out.byte(only),
            _ if row.is_terminated => out.byte(b'\n'),
            ref all => out.bytes(all),
        }
        out.may_pause();
    }
}

/// The length of the first `count` characters, if there are so many. A combining mark is part of the
/// one before it.
fn prefix_len(text: &[u8], count: usize) -> Option<usize> {
    let is_mark =
        |symbol| matches!(symbol, 0x300..0x370 | 0x200D | 0x20D0..0x2100 | 0xFE00..0xFE10);
    let letters = Locale::Utf8.symbols(text).filter(|&(symbol, _)| !is_mark(symbol));
    letters.map(|(_, range)| range.start).chain([text.len()]).nth(count)
}
