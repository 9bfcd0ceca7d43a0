//! What the rows show, and what that takes of the search.

use crate::output::style::{Matchless, Style};
use crate::sink::{Detail, Needs, Spans};

pub struct Rows<'a> {
    pub style: &'a Style,
    pub of: RowsOf,
    pub binary_note: BinaryNote,
    /// Whether matches are counted for another reason, such as `--stats`.
    pub are_matches_counted: bool,
}

/// What gets a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowsOf {
    Lines,
    /// `--vimgrep`: each match, with its whole line.
    LinePerMatch,
    /// `-o`.
    Matches,
    /// Each match with this many characters on either side.
    Excerpts(usize),
    /// Each match as hexadecimal digits.
    Hex,
}

/// Whether a row says that an input with a match is binary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryNote {
    Omitted,
    Printed,
}

impl RowsOf {
    /// Whether the rest of a match's line is left out.
    pub(super) fn is_only_matches(self) -> bool {
        !matches!(self, Self::Lines | Self::LinePerMatch)
    }
}

impl Rows<'_> {
    pub(super) fn spans(&self) -> Spans {
        let Style { palette, prefix, long_lines, .. } = self.style;
        // The note for a long line counts its matches where they are looked at for another reason.
        let counts_them = long_lines.is_some() && (prefix.column || self.are_matches_counted);
        if self.of != RowsOf::Lines || palette.marks_matches() || counts_them {
            Spans::All
        } else if prefix.locates_match() {
            Spans::First
        } else {
            Spans::None
        }
    }

    fn detail(&self) -> Detail {
        let Style { prefix, long_lines, matchless, .. } = self.style;
        match self.of {
            RowsOf::Lines | RowsOf::LinePerMatch => Detail::Units,
            RowsOf::Matches if long_lines.is_some() || *matchless != Matchless::Omitted => {
                Detail::Units
            }
            RowsOf::Matches if !prefix.column && self.style.hyperlink.is_none() => {
                Detail::BareMatches
            }
            RowsOf::Matches | RowsOf::Hex => Detail::Matches { around: 0 },
            RowsOf::Excerpts(around) => Detail::Matches { around },
        }
    }

    pub(super) fn needs_of_rows(&self) -> Needs {
        let Style { prefix, long_lines, names, hyperlink, .. } = self.style;
        Needs {
            detail: self.detail(),
            spans: self.spans(),
            line_numbers: prefix.line_number,
            offsets: prefix.byte_offset || prefix.match_offset,
            whole_matches: prefix.locates_match()
                || self.of == RowsOf::Matches && prefix.byte_offset
                || self.of == RowsOf::LinePerMatch
                || long_lines.is_some(),
            whole_inputs: names.as_heading || hyperlink.is_some(),
            ..Needs::default()
        }
    }
}
