//! Prints one input: takes what the search selects and prints what the format asks for.

use std::ops::Range;

use super::adjacent::AdjacentHits;
use super::buffer::Out;
use super::rich::{Rich, RowWriter};
use super::template::Replaced;
use super::text::Text;
use super::{Format, Line, Name, Report, Stats, bed, json, record};
use crate::frame::{Chunk, Site};

pub struct Printer<'a> {
    pub(super) text: Text<'a>,
    rich: Option<Rich<'a>>,
    /// Whether whole lines go straight to `text`.
    is_plain: bool,
    /// `Out::total` before this input's first line.
    started_at: Option<u64>,
    has_group: bool,
    held: Option<AdjacentHits>,
    /// The lines of the printed hits beyond the first of each, if they are to be counted.
    further_lines: u64,
    /// Whether the input was left because it is binary.
    pub is_cut_short: bool,
}

impl<'a> Printer<'a> {
    /// `size` is the input's, which under `-T` decides how wide the numbers are.
    pub fn new(format: &'a Format, name: Name<'a>, size: Option<u64>) -> Self {
        let text = Text::new(format, name, size);
        let rich = format.presentation.as_ref().map(|options| Rich::new(text, options));
        let is_plain = rich.is_none() && format.report == Report::Lines;
        let (started_at, has_group, held, further_lines, is_cut_short) = Default::default();
        Self { text, rich, is_plain, started_at, has_group, held, further_lines, is_cut_short }
    }

    pub fn format(&self) -> &'a Format {
        self.text.format
    }

    /// Starts a group of adjacent lines, which a separator sets off from any group before it.
    pub fn start_group(&mut self, out: &mut Out) {
        self.print_held(out);
        let format = self.text.format;
        let is_first = !std::mem::replace(&mut self.has_group, true);
        let Some(text) = &format.group_separator else { return };
        let options = format.presentation.as_ref();
        let (style, end) =
            (&format.palette.separator, options.map_or(&b"\n"[..], |it| it.terminator));
        let separator = [&style.start[..], text, &style.end, end];
        if !is_first {
            separator.iter().for_each(|part| out.bytes(part));
        } else if !options.is_some_and(|options| options.heading) {
            out.first_group(separator.concat());
        }
    }

    /// Notes a match that is not shown. To grep it is a group all the same.
    pub fn hidden_group(&mut self, out: &mut Out) {
        out.first_group(Vec::new());
    }

    /// Prints `line` or its `matches`, of which it takes no more than it shows.
    #[inline]
    pub fn line(
        &mut self,
        out: &mut Out,
        line: &Line,
        matches: impl Iterator<Item = Range<usize>>,
    ) {
        if line.chunk.has_multiline_units() {
            self.record(out, line, matches);
        } else {
            self.whole_line(out, line, matches);
        }
    }

    /// JSON has one message for a record, and all else a row for each of its lines.
    #[inline(never)]
    fn record(&mut self, out: &mut Out, line: &Line, matches: impl Iterator<Item = Range<usize>>) {
        let (report, mut matches) = (self.text.format.report, matches.peekable());
        if report == Report::Json || self.rich.is_none() && self.text.is_verbatim {
            self.whole_line(out, line, matches);
        } else if self.rich.is_some() || !report.shows_each_match() || matches.peek().is_some() {
            record::for_each_line(line, matches, report.shows_each_match(), |line, matches| {
                self.whole_line(out, line, matches);
            });
        }
    }

    pub fn site(&self, out: &mut Out, site: &Site) {
        bed::row(&self.text, out, site);
    }

    #[inline]
    fn whole_line(
        &mut self,
        out: &mut Out,
        line: &Line,
        matches: impl Iterator<Item = Range<usize>>,
    ) {
        if self.is_plain {
            self.text.line(out, line, matches);
        } else if self.rich.is_none() && self.text.format.report != Report::Json {
            matches.for_each(|span| self.text.one_match(out, line, span));
        } else {
            self.other_line(out, line, matches, None);
        }
    }

    /// Prints `line` as `--replace` has changed it.
    pub fn replaced_line(&mut self, out: &mut Out, line: &Line, replaced: &Replaced) {
        let matches = replaced.matches.iter().map(|(span, _)| span.clone());
        self.other_line(out, line, matches, Some(replaced));
    }

    fn other_line(
        &mut self,
        out: &mut Out,
        line: &Line,
        matches: impl Iterator<Item = Range<usize>>,
        replaced: Option<&Replaced>,
    ) {
        let format = self.text.format;
        let line = &if format.drops_mark { line.without_mark() } else { line.clone() };
        if format.multiline && format.totals.is_some() {
            let (text, ends) = (&line.chunk.bytes[line.range.clone()], line.chunk.layout.ends);
            self.further_lines += memchr::memchr_iter(ends.terminator(), text).count() as u64;
        }
        let shows_joins = || {
            let counts_matches =
                format.presentation.as_ref().is_some_and(|it| it.max_columns.is_some());
            format.report == Report::Json || format.column || replaced.is_some() || counts_matches
        };
        if !(format.multiline && shows_joins()) || line.chunk.has_multiline_units() {
            return self.print_line(out, line, matches, replaced);
        }
        let matches: Vec<_> = matches.collect();
        // The lines that `-v` selects have no matches, and stay apart.
        let is_hit = line.selected && !matches.is_empty();
        if !(is_hit && self.held.as_ref().is_some_and(|held| held.goes_on_in(line))) {
            self.print_held(out);
        }
        let start = || AdjacentHits::starting_at(line);
        if !(is_hit && self.held.get_or_insert_with(start).add(line, &matches, replaced)) {
            self.print_held(out);
            self.print_line(out, line, matches.into_iter(), replaced);
        }
    }

    fn print_held(&mut self, out: &mut Out) {
        if let Some(held) = self.held.take() {
            held.print(|line, matches, replaced| {
                self.print_line(out, line, matches.iter().cloned(), replaced);
            });
        }
    }

    fn print_line(
        &mut self,
        out: &mut Out,
        line: &Line,
        matches: impl Iterator<Item = Range<usize>>,
        replaced: Option<&Replaced>,
    ) {
        let Text { format, name, .. } = self.text;
        if self.started_at.is_none() {
            self.begin(out);
        }
        match &mut self.rich {
            Some(rich) => rich.line(out, line, matches, replaced),
            None => json::line(out, format, name.bytes, line, matches, replaced),
        }
    }

    fn begin(&mut self, out: &mut Out) {
        self.started_at = Some(out.total());
        let Some(Rich { writer, .. }) = &self.rich else {
            return json::begin(out, self.text.format, self.text.name.bytes);
        };
        if writer.options.heading {
            out.first_group(writer.options.terminator.to_vec());
            if self.text.name.shown {
                writer.name_alone(out);
            }
        }
    }

    /// Whether a selected line without matches prints just as it is stored.
    pub fn prints_verbatim(&self) -> bool {
        let is_counted = self.text.format.totals.is_some();
        self.rich.as_ref().map_or(self.text.is_verbatim, |rich| rich.is_verbatim() && !is_counted)
    }

    /// Whether a row of output is just a name, a line number and an offset, and a line or a match.
    pub fn prints_plain_rows(&self) -> bool {
        let Format { report, column, match_offset, initial_tab, .. } = *self.text.format;
        let has_more = column || match_offset || initial_tab || self.text.is_styled;
        matches!(report, Report::Lines | Report::Matches) && self.rich.is_none() && !has_more
    }

    #[inline(never)]
    pub fn plain_rows(
        &self,
        out: &mut Out,
        chunk: &Chunk,
        rows: impl Iterator<Item = (u64, Range<usize>)>,
    ) {
        let (text, terminator) = (self.text, chunk.layout.ends.terminator());
        for (number, range) in rows {
            if text.has_fields {
                text.plain_fields(out, number, chunk.offset(range.start));
            }
            out.part_of(chunk.bytes, range);
            out.byte(terminator);
            out.may_pause();
        }
    }

    /// Prints the input's name on a line of its own.
    pub fn name_alone(&self, out: &mut Out) {
        match &self.rich {
            Some(rich) => rich.writer.name_alone(out),
            None => self.text.name_alone(out),
        }
    }

    fn count(&self, out: &mut Out, count: u64) {
        match &self.rich {
            _ if count == 0 && self.text.format.omits_zero_counts => {}
            Some(rich) => rich.writer.count(out, count),
            None => self.text.count(out, count),
        }
    }

    /// Ends the input, and completes its `stats`. `first_nul` is where it showed to be binary.
    pub fn finish(&mut self, out: &mut Out, stats: &mut Stats, first_nul: Option<u64>) {
        let Text { format, name, .. } = self.text;
        self.print_held(out);
        stats.inputs = 1;
        // Where lines are only counted, ripgrep takes each that `-v` selects for one match.
        if format.totals.is_some() && !format.report.shows_text() && stats.matches == 0 {
            stats.matches = stats.lines;
        }
        stats.lines += self.further_lines;
        stats.inputs_with_match = u64::from(stats.lines > 0);
        stats.inputs_cut_short = u64::from(self.is_cut_short);
        if let Some(offset) = first_nul.filter(|_| format.notes_binary && stats.lines > 0) {
            let options = format.presentation.clone().unwrap_or_default();
            self.started_at.get_or_insert(out.total());
            self.hidden_group(out);
            RowWriter::new(self.text, &options).binary_notice(out, offset, self.is_cut_short);
        }
        stats.bytes_printed = self.started_at.map_or(0, |start| out.total() - start);
        match format.report {
            Report::Json if self.started_at.is_some() => {
                json::end(out, format, name.bytes, stats, first_nul);
            }
            Report::FilesWithMatch if stats.lines > 0 => self.name_alone(out),
            _ if self.is_cut_short => {}
            Report::LineCount => self.count(out, stats.lines),
            Report::MatchCount => self.count(out, stats.matches),
            Report::FilesWithoutMatch if stats.lines == 0 => self.name_alone(out),
            _ => {}
        }
    }
}
