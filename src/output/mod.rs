//! ReorderBuffer results into text, counts and JSON, and writes them. It knows no engine.
//!
//! A `Printer` formats one input into an `OutputBuffer`, which the `Console` writes when the search
//! says so. Imports only the shared modules.

mod buffer;
mod console;
pub mod grid;
pub mod json;
mod os;
mod palette;
mod printer;
mod progress;
mod safe;
mod text;

use std::ops::Range;
use std::time::Duration;

pub use buffer::{Out, OutputBuffer};
pub use console::{Console, Messages, describe, write_error};
pub use os::{end_quietly_on_closed_pipe, exit_with_trouble_on_abort, fill_closed_descriptors};
pub use palette::Palette;
pub use printer::Printer;
pub use progress::{Progress, ProgressSetting};

use crate::lines::Chunk;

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
}

impl Format {
    /// Whether printing goes through all the matches of a line.
    pub fn shows_all_matches(&self) -> bool {
        match self.report {
            Report::Lines => self.palette.marks_matches(),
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

/// The figures of one input, or of all.
#[derive(Clone, Copy, Debug, Default)]
pub struct Stats {
    pub inputs: u64,
    pub inputs_with_match: u64,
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
        self.bytes_searched += other.bytes_searched;
        self.bytes_printed += other.bytes_printed;
        self.lines += other.lines;
        self.matches += other.matches;
        self.elapsed += other.elapsed;
    }
}
