//! Lines, matches, counts and names with the choices that ripgrep adds to grep's: headings, links,
//! other separators, replacements, and lines that are trimmed or cut. `text` prints without them,
//! and stays short for it.

use std::cell::OnceCell;
use std::ops::Range;

use super::buffer::Out;
use super::hyperlink::{self, Hyperlink};
use super::palette::Style;
use super::template::Replaced;
use super::text::Text;
use super::{Line, Name, Presentation, Report};
use crate::locale::Locale;

pub(super) struct Rich<'a> {
    pub text: Text<'a>,
    pub options: &'a Presentation,
    /// The input's path as links have it, found when it is first needed.
    link_path: OnceCell<Option<Vec<u8>>>,
    /// Whether a line takes more than its fields and its bytes.
    is_reworked: bool,
    spans: Vec<Range<usize>>,
}

/// What a line of output is made of.
struct Row<'a> {
    selected: bool,
    number: u64,
    /// The offsets of what is printed, and of the line that it comes from.
    offset: u64,
    line_offset: u64,
    /// Where in the line the match starts that the fields point at.
    matched: Option<usize>,
    /// Without the terminator.
    text: &'a [u8],
    /// Whether the terminator followed `text` in the input.
    is_terminated: bool,
}

impl<'a> Rich<'a> {
    pub fn new(text: Text<'a>, options: &'a Presentation) -> Self {
        let is_reworked = text.format.shows_first_match() || text.is_styled || options.trims;
        let is_reworked = is_reworked || options.max_columns.is_some();
        Self { text, options, link_path: OnceCell::new(), is_reworked, spans: Vec::new() }
    }

    pub fn is_verbatim(&self) -> bool {
        self.text.is_verbatim && !self.is_reworked && !self.options.heading
    }

    pub fn heading(&self, out: &mut Out) {
        if self.options.heading && self.text.name.shown {
            self.name_alone(out);
        }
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
        let mut row = Row {
            selected: line.selected,
            number: line.number,
            offset: line.offset,
            line_offset: line.offset,
            matched: None,
            text: &line.chunk.bytes[start..end],
            is_terminated: end < line.chunk.bytes.len(),
        };
        if !self.is_reworked {
            self.fields(out, &row);
            out.bytes(row.text);
            return self.end_line(out, &row);
        }
        let Some(replaced) = replaced.filter(|it| !it.matches.is_empty()) else {
            let within =
                |span: Range<usize>| span.start.max(start) - start..span.end.max(start) - start;
            return self.rows(out, row, matches.map(within));
        };
        (row.text, row.is_terminated) = (&replaced.text, false);
        if self.options.crlf && line.chunk.bytes[start..end].ends_with(b"\r") {
            row.text = row.text.strip_suffix(b"\r").unwrap_or(row.text);
        }
        self.rows(out, row, replaced.matches.iter().map(|(_, replacement)| replacement.clone()));
    }

    /// Prints the line once, or else once for each of the `matches`, which are positions in it.
    fn rows(&mut self, out: &mut Out, mut row: Row, matches: impl Iterator<Item = Range<usize>>) {
        let (format, options) = (self.text.format, self.options);
        let (only_matches, mut matches) = (format.report == Report::Matches, matches.peekable());
        row.matched = matches.peek().map(|span| span.start);
        if row.matched.is_none() && only_matches && !options.keeps_lines_without_matches {
            return;
        }
        let is_per_match = row.matched.is_some() && (only_matches || options.line_per_match);
        if !is_per_match && options.max_columns.is_none() {
            self.fields(out, &row);
            return self.body(out, &self.trimmed(&row), &row, matches);
        }
        if is_per_match && options.max_columns.is_none() {
            return matches.for_each(|span| self.row_for_match(out, &row, span, &[]));
        }
        // What stands for a long line says how many matches it has.
        let mut spans = std::mem::take(&mut self.spans);
        spans.clear();
        spans.extend(matches.take_while(|_| format.shows_all_matches() || format.column));
        if is_per_match {
            spans.iter().for_each(|span| self.row_for_match(out, &row, span.clone(), &spans));
        } else {
            self.fields(out, &row);
            self.limited_body(out, &row, &spans, &spans);
        }
        self.spans = spans;
    }

    fn row_for_match(&self, out: &mut Out, line: &Row, span: Range<usize>, all: &[Range<usize>]) {
        let offset = line.offset + span.start as u64;
        let mut row = Row { offset, matched: Some(span.start), ..*line };
        let mut marked = span.clone();
        if self.text.format.report == Report::Matches {
            let text = &line.text[span.start.min(line.text.len())..span.end.min(line.text.len())];
            (row.text, row.is_terminated, marked) = (text, false, 0..text.len());
        }
        self.fields(out, &row);
        self.limited_body(out, &row, &[marked], all);
    }

    /// The part of the row's text that `--trim` leaves.
    fn trimmed(&self, row: &Row) -> Range<usize> {
        let is_blank = |&&byte: &&u8| {
            matches!(byte, b'\t'..=b'\r' | b' ') && !(byte == b'\r' && self.options.crlf)
        };
        let start =
            if self.options.trims { row.text.iter().take_while(is_blank).count() } else { 0 };
        start..row.text.len()
    }

    /// Prints the row's text with `marked` in colour, unless it is too long. `all` are the matches of
    /// its line.
    fn limited_body(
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
            let end = part.start + prefix_len(text, limit);
            self.paint(out, &(part.start..end), row, marked.iter().cloned());
            let counted = if format.palette.marks_matches() { marked } else { all };
            let rest = end..part.end + usize::from(row.is_terminated);
            match counted.iter().filter(|span| rest.contains(&span.start)).count() {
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

    fn body(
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
        if row.selected && row.matched.is_some() && !around.is_set() {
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
    fn end_line(&self, out: &mut Out, row: &Row) {
        match *self.options.terminator {
            [only] => out.byte(only),
            _ if row.is_terminated => out.byte(b'\n'),
            ref all => out.bytes(all),
        }
        out.may_pause();
    }

    /// `path:line:column:byte-offset:@match-offset:`, each where asked for. A link spans them all.
    #[inline]
    fn fields(&self, out: &mut Out, row: &Row) {
        if !self.text.has_fields {
            return;
        }
        let (Text { format, name, .. }, options) = (self.text, self.options);
        let palette = &format.palette;
        let points_at_start = row.selected && !options.keeps_lines_without_matches;
        let matched = row.matched.or(points_at_start.then_some(0)).map(|at| at as u64);
        let number = Some(row.number).filter(|_| format.line_number);
        let column = matched.filter(|_| format.column).map(|at| at + 1);
        let has_name = name.shown && !options.heading;
        let has_link = name.shown
            && (has_name || options.hyperlink.as_ref().is_some_and(Hyperlink::has_line))
            && self.start_link(out, number.unwrap_or(1), matched.map_or(1, |at| at + 1));
        let separator =
            if row.selected { &options.match_separator } else { &options.context_separator };
        let separate = |out: &mut Out, is_after_name: bool| match (
            is_after_name && format.null_after_name,
            &separator[..],
        ) {
            (true, _) => out.byte(0),
            (_, &[only]) => palette.separator.paint(out, |out| out.byte(only)),
            (_, all) => palette.separator.paint(out, |out| out.bytes(all)),
        };
        // Whether a separator is owed, and if so whether it follows the name.
        let mut owed = None;
        if has_name {
            self.name(out);
            owed = Some(true);
        }
        let mut field = |style: &Style, sign: &[u8], value: Option<u64>| {
            let Some(value) = value else { return };
            if let Some(is_after_name) = owed.replace(false) {
                separate(out, is_after_name);
            }
            style.paint(out, |out| {
                sign.iter().for_each(|&byte| out.byte(byte));
                out.number(value, if sign.is_empty() { self.text.number_width } else { 0 });
            });
        };
        field(&palette.line_number, b"", number);
        field(&palette.column, b"", column);
        field(&palette.offset, b"", Some(row.offset).filter(|_| format.byte_offset));
        field(
            &palette.offset,
            b"@",
            matched.filter(|_| format.match_offset).map(|at| row.line_offset + at),
        );
        if has_link {
            out.bytes(hyperlink::END);
        }
        if let Some(is_after_name) = owed {
            separate(out, is_after_name);
            if format.initial_tab && !row.text.is_empty() {
                out.byte(b'\t');
            }
        }
    }

    /// Returns whether there is a link.
    #[inline]
    fn start_link(&self, out: &mut Out, line: u64, column: u64) -> bool {
        let Some(link) = &self.options.hyperlink else { return false };
        let path = self.link_path.get_or_init(|| Hyperlink::path_of(self.text.name.bytes));
        path.as_ref().inspect(|path| link.start(out, path, line, column)).is_some()
    }

    fn name(&self, out: &mut Out) {
        let Some(separator) = self.options.path_separator else { return self.text.name(out) };
        let bytes = self.text.name.bytes.iter().map(|&it| if it == b'/' { separator } else { it });
        Text { name: Name { bytes: &bytes.collect::<Vec<_>>(), shown: true }, ..self.text }
            .name(out);
    }

    fn linked_name(&self, out: &mut Out) {
        let has_link = self.start_link(out, 1, 1);
        self.name(out);
        if has_link {
            out.bytes(hyperlink::END);
        }
    }

    pub fn name_alone(&self, out: &mut Out) {
        self.linked_name(out);
        out.bytes(if self.text.format.null_after_name { b"\0" } else { self.options.terminator });
    }

    pub fn count(&self, out: &mut Out, count: u64) {
        if self.text.name.shown {
            self.linked_name(out);
            if self.text.format.null_after_name {
                out.byte(0)
            } else {
                self.text.separator(out, b':')
            }
        }
        out.number(count, 0);
        out.bytes(self.options.terminator);
    }

    /// Says that the input has a match, and a NUL at `offset`.
    pub fn binary_notice(&self, out: &mut Out, offset: u64, was_cut_short: bool) {
        if self.text.name.shown {
            self.linked_name(out);
            out.bytes(b": ");
        }
        let what = match was_cut_short {
            true => "WARNING: stopped searching binary file after match",
            false => "binary file matches",
        };
        out.bytes(format!("{what} (found \"\\0\" byte around offset {offset})\n").as_bytes());
    }
}

/// The length of the first `count` characters. A combining mark is part of the one before it.
fn prefix_len(text: &[u8], count: usize) -> usize {
    let is_mark =
        |symbol| matches!(symbol, 0x300..0x370 | 0x200D | 0x20D0..0x2100 | 0xFE00..0xFE10);
    let mut starts = Locale::Utf8.symbols(text).filter(|&(symbol, _)| !is_mark(symbol));
    starts.nth(count).map_or(text.len(), |(_, range)| range.start)
}
