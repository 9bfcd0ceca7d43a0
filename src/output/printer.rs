//! Prints one input: takes what the search selects and prints what the format asks for.

use std::ops::Range;

use super::buffer::Out;
use super::text::Text;
use super::{Format, Line, Name, Report, Stats, json};

pub struct Printer<'a> {
    pub(super) text: Text<'a>,
    /// `Out::total` before this input's first line.
    started_at: Option<u64>,
    has_group: bool,
}

impl<'a> Printer<'a> {
    /// `size` is the input's, which under `-T` decides how wide the numbers are.
    pub fn new(format: &'a Format, name: Name<'a>, size: Option<u64>) -> Self {
        Self { text: Text::new(format, name, size), started_at: None, has_group: false }
    }

    /// Starts a group of adjacent lines, which a separator sets off from any group before it.
    pub fn start_group(&mut self, out: &mut Out) {
        let format = self.text.format;
        let Some(text) = &format.group_separator else { return };
        let style = &format.palette.separator;
        let separator = [&style.start[..], text, &style.end, b"\n"];
        if std::mem::replace(&mut self.has_group, true) {
            separator.iter().for_each(|part| out.bytes(part));
        } else {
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
        let Text { format, name, .. } = self.text;
        if self.started_at.is_none() {
            self.started_at = Some(out.total());
            if format.report == Report::Json {
                json::begin(out, format, name.bytes);
            }
        }
        match format.report {
            Report::Lines => self.text.line(out, line, matches),
            Report::Json => json::line(out, format, name.bytes, line, matches),
            _ => matches.for_each(|span| self.text.one_match(out, line, span)),
        }
    }

    /// Whether a selected line without matches prints just as it is stored.
    pub fn prints_verbatim(&self) -> bool {
        self.text.is_verbatim
    }

    /// Ends the input, and completes its `stats`. `first_nul` is where it showed to be binary.
    pub fn finish(&mut self, out: &mut Out, stats: &mut Stats, first_nul: Option<u64>) {
        let Text { format, name, .. } = self.text;
        stats.inputs = 1;
        stats.inputs_with_match = u64::from(stats.lines > 0);
        stats.bytes_printed = self.started_at.map_or(0, |start| out.total() - start);
        match format.report {
            Report::LineCount => self.text.count(out, stats.lines),
            Report::MatchCount => self.text.count(out, stats.matches),
            Report::FilesWithMatch if stats.lines > 0 => self.text.name_alone(out),
            Report::FilesWithoutMatch if stats.lines == 0 => self.text.name_alone(out),
            Report::Json if self.started_at.is_some() => {
                json::end(out, format, name.bytes, stats, first_nul);
            }
            _ => {}
        }
    }
}
