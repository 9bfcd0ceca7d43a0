//! Puts the colour sequences into a row's text, in the places that its palette chooses.

use std::ops::Range;

use super::writer::{Row, RowKind, RowWriter};
use crate::output::palette::{Colour, Painting};
use crate::sink::{Out, Role};

type Marked<'a> = dyn Iterator<Item = Range<usize>> + 'a;

impl RowWriter<'_> {
    /// Writes `shown` and ends the row. The CR of a line's end gets no colour, and is not escaped.
    pub(super) fn painted_body(
        &self,
        out: &mut Out,
        row: &Row,
        shown: Range<usize>,
        marked: &mut Marked,
    ) {
        let style = self.style;
        if style.palette.painting == Painting::EachMatch {
            self.paint(out, row, shown, marked);
        } else if row.matched.is_some() && style.palette.marks_matches() {
            let minds_cr = style.terminators.are_crlf() || style.is_terminal;
            let has_cr = minds_cr && row.text[shown.clone()].ends_with(b"\r");
            self.paint(out, row, shown.start..shown.end - usize::from(has_cr), marked);
            out.bytes(style.terminators.rows);
            return out.may_pause();
        } else {
            self.paint_rest(out, row, shown);
        }
        self.end_row(out, row);
    }

    pub(super) fn paint(&self, out: &mut Out, row: &Row, shown: Range<usize>, marked: &mut Marked) {
        let (content, head) = row.ring.clone().unwrap_or((0..usize::MAX, &[]));
        let wrapped = content.start..content.start + head.len();
        let marked =
            &mut [wrapped].into_iter().chain(marked).map(|it| it.start..it.end.min(content.end));
        match self.style.palette.painting {
            Painting::EachMatch => self.paint_each_match(out, row, shown, marked),
            Painting::Runs => self.paint_runs(out, row, shown, marked),
        }
    }

    fn paint_each_match(&self, out: &mut Out, row: &Row, shown: Range<usize>, marked: &mut Marked) {
        let (line_colour, match_colour) = self.style.palette.of_row(row.role);
        let write = |out: &mut Out, range| self.style.write_text(out, &row.text[range]);
        if row.kind != RowKind::Line {
            return match_colour.paint(out, |out| write(out, shown));
        }
        let mut at = shown.start;
        for span in marked.take_while(|_| match_colour.is_set()) {
            // Overlapping matches are coloured from where the last one ended.
            let span = span.start.max(at)..span.end.min(shown.end);
            if !span.is_empty() {
                out.bytes(&line_colour.start);
                write(out, at..span.start);
                at = span.end;
                match_colour.paint(out, |out| write(out, span));
                out.may_pause();
            }
        }
        self.paint_rest(out, row, at..shown.end);
    }

    /// Writes the end of a line, in which there is no match.
    fn paint_rest(&self, out: &mut Out, row: &Row, rest: Range<usize>) {
        let text = &row.text[rest];
        let before_cr = text.strip_suffix(b"\r").unwrap_or(text);
        if !before_cr.is_empty() {
            let line_colour = self.style.palette.of_row(row.role).0;
            line_colour.paint(out, |out| self.style.write_text(out, before_cr));
        }
        out.bytes(&text[before_cr.len()..]);
    }

    fn paint_runs(&self, out: &mut Out, row: &Row, shown: Range<usize>, marked: &mut Marked) {
        let (palette, none) = (&self.style.palette, Colour::default());
        let colour = palette.of_row(row.role).1;
        let is_highlighted = row.role == Role::Selected
            && row.matched.is_some()
            && row.kind != RowKind::PartOfMatch
            && colour.is_set();
        let around = if is_highlighted { &palette.highlight } else { &none };
        let write = |out: &mut Out, range| self.style.write_text(out, &row.text[range]);
        let close = |out: &mut Out| {
            let is_reset = around.start.starts_with(&colour.end);
            out.bytes(if is_reset { &[] } else { &colour.end });
            out.bytes(&around.start);
        };
        let (mut at, mut is_open) = (shown.start, false);
        out.bytes(&around.start);
        for span in marked.take_while(|_| colour.is_set()) {
            let span = span.start.max(at)..span.end.min(shown.end);
            if span.is_empty() {
                continue;
            }
            if span.start > at && std::mem::take(&mut is_open) {
                close(out);
            }
            write(out, at..span.start);
            if !std::mem::replace(&mut is_open, true) {
                out.bytes(&colour.start);
            }
            at = span.end;
            write(out, span);
            out.may_pause();
        }
        if is_open {
            close(out);
        }
        write(out, at..shown.end);
        out.bytes(&around.end);
    }
}
