//! The text of a row: trimmed, coloured, or replaced by a note if it is too long.

use std::ops::Range;

use super::row::{Row, RowWriter};
use crate::locale::Locale;
use crate::output::Report;
use crate::output::buffer::Out;
use crate::output::palette::Style;

impl RowWriter<'_> {
    /// The part of the row's text that `--trim` leaves.
    pub(super) fn trimmed(&self, row: &Row) -> Range<usize> {
        let is_blank = |&&byte: &&u8| {
            matches!(byte, b'\t'..=b'\r' | b' ') && !(byte == b'\r' && self.options.crlf)
        };
        let text = if self.options.trims { &row.text[row.part.clone()] } else { &[] };
        row.part.start + text.iter().take_while(is_blank).count()..row.part.end
    }

    /// Prints the row's text with `marked` in colour, unless it is too long. `all` are the matches of
    /// its line.
    pub(super) fn limited_body(
        &self,
        out: &mut Out,
        row: &Row,
        marked: &[Range<usize>],
        all: &[Range<usize>],
    ) {
        let (format, options, part) = (self.text.format, self.options, self.trimmed(row));
        let len = part.len() + usize::from(row.is_terminated);
        let Some(limit) = options.max_columns.filter(|&limit| len > limit) else {
            return self.body(out, &part, row, marked.iter().cloned());
        };
        let note = if options.previews {
            let text = &row.text[part.clone()];
            let text = text.strip_suffix(b"\r").filter(|_| options.crlf).unwrap_or(text);
            let shown = prefix_len(text, limit);
            let end = part.start + shown.unwrap_or(text.len());
            self.paint(out, &(part.start..end), row, marked.iter().cloned());
            let counted = if format.palette.marks_matches() { marked } else { all };
            let rest = end..part.end + usize::from(row.is_terminated && shown.is_some());
            let before = |at| counted.partition_point(|span| span.start < at);
            match before(rest.end) - before(rest.start) {
                _ if counted.is_empty() => " [... omitted end of long line]".into(),
                1 => " [... 1 more match]".into(),
                count => format!(" [... {count} more matches]"),
            }
        } else if all.is_empty() || format.report == Report::Matches {
            format!("[Omitted long {} line]", if row.selected { "matching" } else { "context" })
        } else {
            format!("[Omitted long line with {} matches]", all.len())
        };
        out.bytes(note.as_bytes());
        out.bytes(options.terminator);
        out.may_pause();
    }

    pub(super) fn body(
        &self,
        out: &mut Out,
        part: &Range<usize>,
        row: &Row,
        marked: impl Iterator<Item = Range<usize>>,
    ) {
        let format = self.text.format;
        if row.matched.is_some() && format.palette.marks_matches() {
            // The CR of a line's end gets no colour.
            let has_cr =
                (self.options.crlf || format.terminal) && row.text[part.clone()].ends_with(b"\r");
            self.paint(out, &(part.start..part.end - usize::from(has_cr)), row, marked);
            out.bytes(self.options.terminator);
            return out.may_pause();
        }
        let text = &row.text[part.clone()];
        let before_cr = text.strip_suffix(b"\r").unwrap_or(text);
        let line_style = format.palette.of_line(row.selected).0;
        line_style.paint(out, |out| format.write_text(out, before_cr));
        out.bytes(&text[before_cr.len()..]);
        self.end_line(out, row);
    }

    fn paint(
        &self,
        out: &mut Out,
        part: &Range<usize>,
        row: &Row,
        marked: impl Iterator<Item = Range<usize>>,
    ) {
        let (format, plain) = (self.text.format, Style::default());
        let (mut around, style) = format.palette.of_line(row.selected);
        let is_bare_match = format.multiline && format.report == Report::Matches;
        if row.selected && row.matched.is_some() && !around.is_set() && !is_bare_match {
            around = if style.is_set() { &format.palette.highlight } else { &plain };
        }
        let write = |out: &mut Out, range| format.write_text(out, &row.text[range]);
        let (mut at, mut is_open) = (part.start, false);
        let close = |out: &mut Out| {
            let is_reset = around.start.starts_with(&style.end);
            out.bytes(if is_reset { &[] } else { &style.end });
            out.bytes(&around.start);
        };
        out.bytes(&around.start);
        // Matches that touch share one run of colour.
        for span in marked.take_while(|_| style.is_set()) {
            let span = span.start.max(at)..span.end.min(part.end);
            if span.is_empty() {
                continue;
            }
            if span.start > at && std::mem::take(&mut is_open) {
                close(out);
            }
            write(out, at..span.start);
            if !std::mem::replace(&mut is_open, true) {
                out.bytes(&style.start);
            }
            at = span.end;
            write(out, span);
            out.may_pause();
        }
        if is_open {
            close(out);
        }
        write(out, at..part.end);
        out.bytes(&around.end);
    }

    /// A line keeps its own end, and gets one if it has none.
    #[inline]
    pub(super) fn end_line(&self, out: &mut Out, row: &Row) {
        match *self.options.terminator {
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
