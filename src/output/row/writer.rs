//! What a row is made of, and what is the same for all the rows of one input.

use std::ops::Range;
use std::sync::OnceLock;

use crate::output::style::{Shown, Style};
use crate::sink::{Input, Role, Unit};

#[derive(Clone)]
pub struct Row<'a> {
    pub role: Role,
    pub line_number: u64,
    /// The offsets of what is printed, and of `text`.
    pub offset: u64,
    pub text_offset: u64,
    /// Where in `text` the match starts that the prefix points at, and its column from 0.
    pub matched: Option<usize>,
    pub column: u64,
    /// The line or lines that matches have their positions in.
    pub text: &'a [u8],
    /// What is printed of `text`, without a terminator.
    pub shown: Range<usize>,
    /// Whether the terminator followed that in the input.
    pub is_terminated: bool,
    pub kind: RowKind,
    /// For a ring: where its content lies in `text`, and how far a match runs on into its start.
    pub ring: Option<(Range<usize>, &'a [u8])>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowKind {
    Line,
    /// One match, as `-o` prints it.
    Match,
    /// What one line holds of a match that spans lines.
    PartOfMatch,
}

impl<'a> Row<'a> {
    #[inline]
    pub fn of(role: Role, unit: &Unit<'a>) -> Self {
        let text = unit.text();
        // Of a line that comes in pieces, the start may be gone.
        let gone = unit.chunk.base.saturating_sub(unit.offset) * u64::from(unit.range.start == 0);
        let content = |head| (unit.within(unit.chunk.content(unit.range.clone())), head);
        Self {
            role,
            line_number: unit.line_number,
            offset: unit.offset,
            text_offset: unit.offset + gone,
            matched: None,
            column: gone,
            text,
            shown: 0..text.len(),
            is_terminated: unit.is_terminated(),
            kind: RowKind::Line,
            ring: unit.wrapped.map(content),
        }
    }

    /// The row with its prefix pointing at another match.
    #[inline]
    pub fn pointing_at(&self, start: usize) -> Self {
        let column = self.column - self.matched.unwrap_or(0) as u64 + start as u64;
        Self { matched: Some(start), column, ..self.clone() }
    }
}

/// Writes the rows of one input.
pub struct RowWriter<'a> {
    pub style: &'a Style,
    pub(super) name: &'a [u8],
    /// Whether rows and counts show the name.
    pub shows_name: bool,
    /// Whether anything stands before a row's text.
    pub has_prefix: bool,
    pub(super) number_width: usize,
    /// The name as it is printed, and the path as links have it. Most inputs never need them.
    pub(super) printed_name: OnceLock<Vec<u8>>,
    pub(super) link_path: OnceLock<Option<Vec<u8>>>,
}

impl<'a> RowWriter<'a> {
    pub fn new(style: &'a Style, input: &Input<'a>) -> Self {
        let shows_name = match style.names.shown {
            Shown::Always => true,
            Shown::UnlessAlone => !input.is_alone,
            Shown::Never => false,
        };
        // Grep makes room for the largest number that an input of this size can need.
        let prefix = style.prefix;
        let largest = input.size.map_or(i64::MAX as u64, |it| it + u64::from(prefix.line_number));
        Self {
            style,
            name: input.name,
            shows_name,
            has_prefix: shows_name && !style.names.as_heading || prefix.has_numbers(),
            number_width: if prefix.aligns { largest.max(1).ilog10() as usize + 1 } else { 0 },
            printed_name: OnceLock::new(),
            link_path: OnceLock::new(),
        }
    }
}
