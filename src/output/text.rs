//! Lines, matches, counts and names as grep prints them.

use std::ops::Range;

use super::buffer::Out;
use super::palette::Style;
use super::safe::{self, Keep};
use super::{Format, Line, Name, Report};
use crate::locale::Locale;

const ELLIPSIS: &[u8] = "…".as_bytes();

#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub format: &'a Format,
    pub name: Name<'a>,
    pub number_width: usize,
    pub has_fields: bool,
    pub is_styled: bool,
    pub is_verbatim: bool,
}

impl Format {
    /// Writes text that came from an input.
    #[inline]
    pub fn write_text(&self, out: &mut Out, text: &[u8]) {
        if !self.terminal {
            return out.bytes(text);
        }
        safe::show(text, Keep::ColoursAndNewlines, |bytes| {
            out.bytes(bytes);
            out.may_pause();
        });
    }

    /// A line of `--count-per-pattern`.
    pub fn write_pattern_count(&self, out: &mut Out, count: u64, pattern: &[u8]) {
        out.number(count, 0);
        out.byte(b'\t');
        self.write_text(out, pattern);
        out.byte(b'\n');
        out.may_pause();
    }
}

impl<'a> Text<'a> {
    pub fn new(format: &'a Format, name: Name<'a>, size: Option<u64>) -> Self {
        // Grep makes room for the largest number that an input of this size can need.
        let largest = size.map_or(i64::MAX as u64, |size| size + u64::from(format.line_number));
        let number_width = if format.initial_tab { largest.max(1).ilog10() + 1 } else { 0 };
        let Format { line_number, column, byte_offset, match_offset, .. } = *format;
        let has_fields = name.shown || line_number || column || byte_offset || match_offset;
        let styles = [true, false].map(|selected| format.palette.of_line(selected));
        let is_styled = format.terminal || styles.iter().any(|it| it.0.is_set() || it.1.is_set());
        let is_verbatim = format.report == Report::Lines && !has_fields && !is_styled;
        Self {
            format,
            name,
            number_width: number_width as usize,
            has_fields,
            is_styled,
            is_verbatim,
        }
    }

    #[inline]
    pub fn line(&self, out: &mut Out, line: &Line, matches: impl Iterator<Item = Range<usize>>) {
        let mut matches = matches.peekable();
        let is_located = self.format.column || self.format.match_offset;
        let first = is_located.then(|| matches.peek().map(|span| line.chunk.offset(span.start)));
        self.fields(out, line, line.offset, first.flatten(), !line.range.is_empty());
        if self.is_styled {
            self.styled_line(out, line, matches);
        } else {
            out.bytes(&line.chunk.bytes[line.range.clone()]);
        }
        out.byte(line.chunk.layout.ends.terminator());
        out.may_pause();
    }

    fn styled_line(&self, out: &mut Out, line: &Line, matches: impl Iterator<Item = Range<usize>>) {
        let (line_style, match_style) = self.format.palette.of_line(line.selected);
        let (bytes, range) = (line.chunk.bytes, line.range.clone());
        let write = |out: &mut Out, range| self.format.write_text(out, &bytes[range]);
        let content = line.chunk.content(range.clone());
        let end = if line.wrapped.is_some() { content.end } else { range.end };
        let wrapped = content.start..content.start + line.wrapped.map_or(0, <[u8]>::len);
        let mut at = range.start;
        for span in [wrapped].into_iter().chain(matches).take_while(|_| match_style.is_set()) {
            // Overlapping matches are coloured from where the last one ended.
            let span = span.start.max(at)..span.end.min(end);
            if !span.is_empty() {
                out.bytes(&line_style.start);
                write(out, at..span.start);
                at = span.end;
                match_style.paint(out, |out| write(out, span));
                out.may_pause();
            }
        }
        let before_cr = range.end - usize::from(bytes[at..range.end].ends_with(b"\r"));
        if at < before_cr {
            line_style.paint(out, |out| write(out, at..before_cr));
        }
        out.bytes(&bytes[before_cr..range.end]);
    }

    /// One line of `-o`, `--excerpt` or `--hex`.
    #[inline]
    pub fn one_match(&self, out: &mut Out, line: &Line, span: Range<usize>) {
        let (bytes, offset) = (line.chunk.bytes, line.chunk.offset(span.start));
        self.fields(out, line, offset, Some(offset), true);
        let style = self.format.palette.of_line(line.selected).1;
        match (self.format.report, line.wrapped) {
            (Report::Excerpts(around), _) => self.excerpt(out, line, span, around),
            (Report::Hex, _) => style.paint(out, |out| hex(out, &bytes[span])),
            (_, Some(head)) => style.paint(out, |out| {
                let end = span.end.min(line.chunk.content(line.range.clone()).end);
                self.format.write_text(out, &bytes[span.start..end]);
                self.format.write_text(out, &head[..span.end - end]);
            }),
            (_, None) => style.paint(out, |out| self.format.write_text(out, &bytes[span])),
        }
        out.byte(line.chunk.layout.ends.terminator());
        out.may_pause();
    }

    /// Characters are those of UTF-8 in any locale, so that none is ever split.
    fn excerpt(&self, out: &mut Out, line: &Line, span: Range<usize>, around: usize) {
        let (bytes, content) = (line.chunk.bytes, line.chunk.content(line.range.clone()));
        let mut start = span.start;
        for _ in 0..around {
            let Some(before @ [_, ..]) = bytes.get(content.start..start) else { break };
            start -= Locale::Utf8.last_symbol(before).1;
        }
        let after = Locale::Utf8.symbols(bytes.get(span.end..content.end).unwrap_or_default());
        let end = span.end + after.take(around).last().map_or(0, |(_, range)| range.end);
        let write = |out: &mut Out, range| self.format.write_text(out, &bytes[range]);
        out.bytes(if start > content.start { ELLIPSIS } else { b"" });
        write(out, start..span.start);
        self.format.palette.selected_match.paint(out, |out| write(out, span.clone()));
        write(out, span.end..end);
        out.bytes(if end < content.end { ELLIPSIS } else { b"" });
    }

    /// `path:line:column:byte-offset:@match-offset:`, each where asked for.
    #[inline]
    fn fields(
        &self,
        out: &mut Out,
        line: &Line,
        offset: u64,
        matched: Option<u64>,
        has_text: bool,
    ) {
        if !self.has_fields {
            return;
        }
        let Format { palette, line_number, column, byte_offset, match_offset, .. } = self.format;
        let separator = if line.selected { b':' } else { b'-' };
        self.name_field(out, separator);
        if *line_number {
            self.number_field(out, &palette.line_number, line.number, separator);
        }
        // A selected line without a match to point at points at its start.
        let matched = matched.or(line.selected.then_some(line.offset));
        if let Some(matched) = matched.filter(|_| *column) {
            self.number_field(out, &palette.column, matched - line.offset + 1, separator);
        }
        if *byte_offset {
            self.number_field(out, &palette.offset, offset, separator);
        }
        if let Some(matched) = matched.filter(|_| *match_offset) {
            palette.offset.paint(out, |out| {
                out.byte(b'@');
                out.number(matched, 0);
            });
            self.separator(out, separator);
        }
        if self.format.initial_tab && has_text {
            out.byte(b'\t');
        }
    }

    /// The fields of a selected line, for a format that has none that depend on a match.
    #[inline(always)]
    pub fn plain_fields(&self, out: &mut Out, number: u64, offset: u64) {
        let Format { palette, line_number, byte_offset, .. } = self.format;
        self.name_field(out, b':');
        if *line_number {
            self.number_field(out, &palette.line_number, number, b':');
        }
        if *byte_offset {
            self.number_field(out, &palette.offset, offset, b':');
        }
    }

    #[inline]
    pub fn number_field(&self, out: &mut Out, style: &Style, number: u64, separator: u8) {
        style.paint(out, |out| out.number(number, self.number_width));
        self.separator(out, separator);
    }

    #[inline]
    pub fn separator(&self, out: &mut Out, separator: u8) {
        self.format.palette.separator.paint(out, |out| out.byte(separator));
    }

    #[inline]
    pub fn name_field(&self, out: &mut Out, separator: u8) {
        if self.name.shown {
            self.name(out);
            if self.format.null_after_name { out.byte(0) } else { self.separator(out, separator) }
        }
    }

    pub fn name(&self, out: &mut Out) {
        self.format.palette.name.paint(out, |out| match self.format.terminal {
            true => safe::show(self.name.bytes, Keep::Colours, |bytes| out.bytes(bytes)),
            false => out.bytes(self.name.bytes),
        });
    }

    pub fn name_alone(&self, out: &mut Out) {
        self.name(out);
        out.byte(if self.format.null_after_name { 0 } else { b'\n' });
    }

    pub fn count(&self, out: &mut Out, count: u64) {
        self.name_field(out, b':');
        out.number(count, 0);
        out.byte(b'\n');
    }
}

fn hex(out: &mut Out, bytes: &[u8]) {
    for digit in bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]) {
        out.byte(b"0123456789abcdef"[usize::from(digit)]);
    }
}
