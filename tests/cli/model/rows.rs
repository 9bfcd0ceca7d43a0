//! Prints the selected units and their context as rows of a prefix and a text.

use std::ops::Range;

use super::options::{Report, UnitKind};
use super::select::{Line, Match, Role, Search, Unit};

pub struct RowPrinter<'a> {
    pub search: &'a Search,
    pub text: &'a [u8],
    /// The file's name, if it is shown.
    pub name: Option<&'a str>,
    pub out: &'a mut Vec<u8>,
}

/// Where a row's text is.
struct Place<'a> {
    line: &'a Line,
    offset: usize,
    /// The start of the match that the row is about.
    first_match: Option<usize>,
    is_selected: bool,
    is_whole_line: bool,
}

impl RowPrinter<'_> {
    /// `has_earlier_output` says whether another file had a unit to print.
    pub fn print(&mut self, units: &[Unit], has_earlier_output: bool) {
        let options = &self.search.options;
        let mut previous = None;
        for (at, unit) in units.iter().enumerate().filter(|(_, it)| it.role != Role::Omitted) {
            let has_gap = previous.map_or(has_earlier_output, |previous| previous + 1 < at);
            if previous.is_none() && self.has_heading() {
                self.out.extend(has_earlier_output.then_some(options.terminator));
                if let Some(name) = self.name {
                    self.out.extend(name.bytes());
                    self.out.push(if options.null_after_name { 0 } else { options.terminator });
                }
            } else if has_gap && options.has_context() {
                self.out.extend(b"--");
                self.out.push(if options.is_zg { options.terminator } else { b'\n' });
            }
            previous = Some(at);
            let matches = self.search.matches(self.text, unit);
            let count = if options.report() == Report::Fields && unit.role == Role::Selected {
                1
            } else {
                unit.lines.len()
            };
            unit.lines[..count].iter().for_each(|line| self.print_line(unit, line, &matches));
        }
    }

    fn has_heading(&self) -> bool {
        self.search.options.heading && !self.search.options.vimgrep
    }

    fn print_line(&mut self, unit: &Unit, line: &Line, unit_matches: &[Match]) {
        let options = &self.search.options;
        let is_selected = unit.role == Role::Selected;
        let touches = |found: &&Match| {
            found.range.start <= line.range.end && line.range.start < found.range.end
        };
        // Under -v the context has matches too.
        let shows_matches = is_selected || options.inverts;
        let matches: Vec<Match> =
            unit_matches.iter().filter(touches).filter(|_| shows_matches).cloned().collect();
        let (content, matches) = self.replaced(line, matches);
        let is_whole_line = options.report() == Report::Lines || matches.is_empty();
        let place =
            |offset, first_match| Place { line, offset, first_match, is_selected, is_whole_line };
        let start_of = |found: &Match| found.range.start.max(line.range.start);
        // Context is printed as it is, also under --fields.
        let report = options.report();
        let is_plain = report == Report::Lines || report == Report::Fields;
        if report == Report::Fields && is_selected {
            let place = place(line.range.start, matches.first().map(start_of));
            return self
                .row(Place { is_whole_line: false, ..place }, &[unit.value.unwrap_or('-') as u8]);
        }
        if is_plain && !options.vimgrep || matches.is_empty() {
            // For a line without matches, grep -o prints nothing and ripgrep the whole line.
            if is_plain || options.is_zg && options.unit == UnitKind::Line {
                self.row(place(line.range.start, matches.first().map(start_of)), &content);
            }
            return;
        }
        for found in &matches {
            let text = match report {
                Report::Matches => found.bytes.clone(),
                Report::Excerpts => self.excerpt(line, &found.range),
                _ => content.clone(),
            };
            self.row(place(start_of(found), Some(start_of(found))), &text);
        }
    }

    /// The line as it is printed, and the places of the matches in that.
    fn replaced(&self, line: &Line, matches: Vec<Match>) -> (Vec<u8>, Vec<Match>) {
        if !self.search.options.replaces {
            return (self.text[line.range.clone()].into(), matches);
        }
        let (mut content, mut moved, mut done) = (Vec::new(), Vec::new(), line.range.start);
        for found in matches {
            content.extend(&self.text[done..found.range.start]);
            let bytes = [b"<", &found.bytes[..], b">"].concat();
            let start = line.range.start + content.len();
            content.extend(&bytes);
            moved.push(Match { range: start..start + bytes.len(), bytes });
            done = found.range.end;
        }
        content.extend(&self.text[done..line.range.end]);
        (content, moved)
    }

    fn excerpt(&self, line: &Line, found: &Range<usize>) -> Vec<u8> {
        let start = found.start.saturating_sub(2).max(line.range.start);
        let end = (found.end + 2).min(line.range.end);
        let dots = |is_cut| if is_cut { "…".as_bytes() } else { b"" };
        [dots(start > line.range.start), &self.text[start..end], dots(end < line.range.end)]
            .concat()
    }

    fn row(&mut self, place: Place, text: &[u8]) {
        let options = &self.search.options;
        let separator = if place.is_selected { ':' } else { '-' };
        let has_columns = options.columns || options.vimgrep;
        // In zgrep a selected line without a match gets its own start, so that all have the same fields.
        let line_start = (place.is_selected && !options.is_zg).then_some(place.line.range.start);
        let first_match = place.first_match.or(line_start);
        let column = first_match.map(|start| start - place.line.range.start + 1);
        let fields = [
            (options.line_numbers || has_columns).then(|| place.line.number.to_string()),
            column.filter(|_| has_columns).map(|column| column.to_string()),
            options.byte_offsets.then(|| place.offset.to_string()),
            first_match.filter(|_| options.match_offsets).map(|start| format!("@{start}")),
        ];
        if let Some(name) = self.name.filter(|_| !self.has_heading()) {
            self.out.extend(name.bytes());
            self.out.push(if options.null_after_name { 0 } else { separator as u8 });
        }
        for field in fields.into_iter().flatten() {
            self.out.extend(format!("{field}{separator}").bytes());
        }
        let text = if options.trims { text.trim_ascii_start() } else { text };
        // As in ripgrep, a line's terminator counts for its length.
        let has_terminator = place.is_whole_line && place.line.range.end < self.text.len();
        match options.max_columns {
            Some(limit) if text.len() + usize::from(has_terminator) > limit => {
                self.out.extend(OMITTED.bytes())
            }
            _ => self.out.extend(text),
        }
        self.out.push(options.terminator);
    }
}

/// Stands for any of the notes that are printed in place of a long line.
pub const OMITTED: &str = "[Omitted]";
