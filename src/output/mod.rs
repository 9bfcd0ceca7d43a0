//! Turns results into text, counts and JSON, and writes them. It knows no engine.
//!
//! A `Printer` formats one input into an `OutputBuffer`, which the `Console` writes when the search
//! says so. Imports only the shared modules.

mod adjacent;
mod bed;
mod buffer;
mod colour_specs;
mod console;
pub mod grid;
mod hyperlink;
mod json;
mod palette;
mod printer;
mod progress;
mod record;
mod rich;
mod safe;
mod template;
mod text;
mod totals;

use std::ops::Range;
use std::time::Duration;

pub use buffer::{Out, OutputBuffer};
pub use console::{Console, Messages, describe, show_name, write_error};
pub use hyperlink::Hyperlink;
pub use palette::Palette;
pub use printer::Printer;
pub use progress::{Progress, ProgressSetting};
pub use template::{Replaced, Template};

use crate::frame::Chunk;

/// What is printed for an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    Lines,
    /// `-o`.
    Matches,
    /// Each match with this many characters on either side.
    Excerpts(usize),
    /// Each match as hexadecimal bytes.
    Hex,
    Json,
    LineCount,
    MatchCount,
    /// Nothing until all inputs have been searched.
    CountPerPattern,
    FilesWithMatch,
    FilesWithoutMatch,
    Quiet,
}

impl Report {
    /// Whether the output shows the input's text.
    pub fn shows_text(self) -> bool {
        self.shows_each_match() || matches!(self, Self::Lines | Self::Json)
    }

    pub fn shows_each_match(self) -> bool {
        matches!(self, Self::Matches | Self::Excerpts(_) | Self::Hex)
    }

    /// Whether one selected line settles an input.
    pub fn needs_one_line(self) -> bool {
        matches!(self, Self::FilesWithMatch | Self::FilesWithoutMatch | Self::Quiet)
    }
}

#[derive(Clone, Debug)]
pub struct Format {
    pub report: Report,
    pub line_number: bool,
    pub column: bool,
    pub byte_offset: bool,
    pub match_offset: bool,
    pub initial_tab: bool,
    pub null_after_name: bool,
    /// What stands between groups of lines that are not adjacent.
    pub group_separator: Option<Vec<u8>>,
    pub palette: Palette,
    /// Whether a terminal reads the output, and must be kept from obeying it.
    pub terminal: bool,
    /// `None` for grep's own. Only lines, matches, counts and names can have another.
    pub presentation: Option<Presentation>,
    pub replacement: Option<Template>,
    /// Whether a selected `Line` may cover several lines.
    pub multiline: bool,
    /// If matches are printed as BED, what to call each pattern.
    pub bed_names: Option<Vec<Vec<u8>>>,
    pub shows_empty_matches: bool,
    pub omits_zero_counts: bool,
    /// Whether a UTF-8 byte-order mark is left out of the first line and of offsets.
    pub drops_mark: bool,
    /// Whether standard output says that an input with a match is binary.
    pub notes_binary: bool,
    /// How the figures of all inputs are printed after the last one.
    pub totals: Option<Totals>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Totals {
    Text,
    Json,
}

/// The choices that ripgrep adds to grep's.
#[derive(Clone, Debug, PartialEq)]
pub struct Presentation {
    /// Whether an input's name stands above its lines, in place of before each.
    pub heading: bool,
    pub hyperlink: Option<Hyperlink>,
    /// `--vimgrep`.
    pub line_per_match: bool,
    pub max_columns: Option<usize>,
    /// Whether the start of a line that is too long is printed.
    pub previews: bool,
    pub trims: bool,
    /// What follows each field of a selected line, and of a line of context.
    pub match_separator: Vec<u8>,
    pub context_separator: Vec<u8>,
    pub path_separator: Option<u8>,
    /// What ends a line of output, unless it keeps the end that it had in the input.
    pub terminator: &'static [u8],
    /// Whether a CR at the end of a line belongs to its terminator.
    pub crlf: bool,
    /// Whether a line without a match is printed whole under `-o`, and never has a column.
    pub keeps_lines_without_matches: bool,
    /// Whether the selected lines are those without a match.
    pub is_inverted: bool,
}

impl Default for Presentation {
    fn default() -> Self {
        Self {
            heading: false,
            hyperlink: None,
            line_per_match: false,
            max_columns: None,
            previews: false,
            trims: false,
            match_separator: b":".into(),
            context_separator: b"-".into(),
            path_separator: None,
            terminator: b"\n",
            crlf: false,
            keeps_lines_without_matches: false,
            is_inverted: false,
        }
    }
}

impl Format {
    /// Whether printing goes through all the matches of a line.
    pub fn shows_all_matches(&self) -> bool {
        match self.report {
            Report::Lines => {
                let counts_them = |it: &Presentation| {
                    it.line_per_match || it.max_columns.is_some() && self.totals.is_some()
                };
                self.palette.marks_matches()
                    || self.replacement.is_some()
                    || self.presentation.as_ref().is_some_and(counts_them)
            }
            report => report.shows_text(),
        }
    }

    /// Whether printing needs to know where the first match of a line is.
    pub fn shows_first_match(&self) -> bool {
        self.shows_all_matches() || self.column || self.match_offset
    }
}

/// An input's name, and whether lines and counts are to show it.
#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub bytes: &'a [u8],
    pub shown: bool,
}

/// A line to print, or as much of it as is visible around some of its matches.
#[derive(Clone)]
pub struct Line<'a> {
    /// False for a line of context.
    pub selected: bool,
    pub chunk: &'a Chunk<'a>,
    /// Positions in the chunk's bytes, without the terminator.
    pub range: Range<usize>,
    /// The offset at which the line starts.
    pub offset: u64,
    pub number: u64,
    /// For a ring: its first bytes, as far as a match that ends past the content goes on in them.
    pub wrapped: Option<&'a [u8]>,
}

impl Line<'_> {
    /// The line as it would be if its input had no byte-order mark.
    pub fn without_mark(&self) -> Self {
        let mark_end = self.chunk.layout.mark_end;
        let start = self.chunk.position(mark_end).clamp(self.range.start, self.range.end);
        Self { range: start..self.range.end, offset: self.offset.saturating_sub(mark_end), ..*self }
    }
}

/// The figures of one input, or of all.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    pub inputs: u64,
    pub inputs_with_match: u64,
    /// Those that were left because they are binary.
    pub inputs_cut_short: u64,
    pub bytes_searched: u64,
    pub bytes_printed: u64,
    pub lines: u64,
    pub matches: u64,
    pub elapsed: Duration,
}

impl std::ops::AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.inputs += other.inputs;
        self.inputs_with_match += other.inputs_with_match;
        self.inputs_cut_short += other.inputs_cut_short;
        self.bytes_searched += other.bytes_searched;
        self.bytes_printed += other.bytes_printed;
        self.lines += other.lines;
        self.matches += other.matches;
        self.elapsed += other.elapsed;
    }
}
