//! How rows of output look. Each dialect makes one from its flags.

use super::hyperlink::Hyperlink;
use super::palette::Palette;
use super::safe::{self, Keep};
use crate::sink::Out;

#[derive(Clone, Debug)]
pub struct Style {
    pub prefix: Prefix,
    pub names: Names,
    pub separators: Separators,
    pub terminators: Terminators,
    pub palette: Palette,
    pub hyperlink: Option<Hyperlink>,
    pub long_lines: Option<LongLines>,
    pub matchless: Matchless,
    /// Whether the blanks at the start of a row are left out.
    pub trims: bool,
    /// Whether a terminal reads the output, and must be kept from obeying it.
    pub is_terminal: bool,
}

/// The numbers that stand between an input's name and a row's text, in this order.
#[derive(Clone, Copy, Debug, Default)]
pub struct Prefix {
    pub line_number: bool,
    pub column: bool,
    pub byte_offset: bool,
    pub match_offset: bool,
    /// Whether the numbers are padded, and a tab lines the text up.
    pub aligns: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Names {
    pub shown: Shown,
    /// Whether an input's name stands above its rows, in place of before each.
    pub as_heading: bool,
    /// Whether a NUL follows each name, in place of a separator.
    pub end_in_nul: bool,
    /// What stands for each `/`.
    pub path_separator: Option<u8>,
}

/// When rows and counts show their input's name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shown {
    Always,
    #[default]
    UnlessAlone,
    Never,
}

#[derive(Clone, Debug)]
pub struct Separators {
    /// What follows each field in the prefix of a selected row, and of a row of context.
    pub selected: Vec<u8>,
    pub context: Vec<u8>,
    /// What stands between groups of rows that are not adjacent.
    pub groups: Option<Vec<u8>>,
}

#[derive(Clone, Copy, Debug)]
pub struct Terminators {
    /// What ends a row or a heading. A CRLF here leaves a line the end that it had in the input.
    pub rows: &'static [u8],
    /// What ends a count, a name in a list of files, and the separator of two groups.
    pub summaries: &'static [u8],
}

/// `--max-columns`: a note takes the place of a line that is longer than `limit` bytes.
#[derive(Clone, Copy, Debug)]
pub struct LongLines {
    pub limit: usize,
    /// Whether the start of the line is printed before the note.
    pub previews: bool,
}

/// What becomes of a line that has no match to show, such as one that `-v` selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matchless {
    /// `-o` leaves it out. If it is selected, its column is 1.
    Omitted,
    /// `-o` prints it whole unless it lies among the lines of a match. It has no column.
    Printed,
    /// As `Printed`, where no selected line lies among the lines of a match.
    AlwaysPrinted,
}

impl Default for Separators {
    fn default() -> Self {
        Self { selected: b":".into(), context: b"-".into(), groups: Some(b"--".into()) }
    }
}

impl Prefix {
    pub fn has_numbers(self) -> bool {
        self.line_number || self.byte_offset || self.locates_match()
    }

    pub fn locates_match(self) -> bool {
        self.column || self.match_offset
    }
}

impl Terminators {
    /// Whether a CR at the end of a line belongs to its terminator.
    pub fn are_crlf(self) -> bool {
        self.rows.len() > 1
    }
}

impl Style {
    /// Writes text that came from an input.
    #[inline]
    pub fn write_text(&self, out: &mut Out, text: &[u8]) {
        if !self.is_terminal {
            return out.bytes(text);
        }
        safe::show(text, Keep::ColoursAndNewlines, |bytes| {
            out.bytes(bytes);
            out.may_pause();
        });
    }

    /// The parts of the row between two groups of lines, if there is one.
    pub fn group_separator(&self) -> Option<[&[u8]; 4]> {
        let (text, colour) = (self.separators.groups.as_ref()?, &self.palette.separator);
        Some([&colour.start, text, &colour.end, self.terminators.summaries])
    }

    /// Whether a row's text is more than a copy of its bytes.
    pub(super) fn reworks_text(&self) -> bool {
        self.is_terminal || self.palette.colours_text() || self.trims || self.long_lines.is_some()
    }
}
