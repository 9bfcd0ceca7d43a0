//! One line of output, and how it is to be printed.

use std::cell::OnceCell;
use std::ops::Range;

use crate::output::Presentation;
use crate::output::text::Text;

/// What a line of output is made of.
#[derive(Clone)]
pub struct Row<'a> {
    pub selected: bool,
    pub number: u64,
    /// The offsets of what is printed, and of `text`.
    pub offset: u64,
    pub text_offset: u64,
    /// Where in `text` the match starts that the fields point at, and its column from 0.
    pub matched: Option<usize>,
    pub column: usize,
    /// The line or lines that matches have their positions in.
    pub text: &'a [u8],
    /// What is printed of `text`, without a terminator.
    pub part: Range<usize>,
    /// Whether the terminator followed `part` in the input.
    pub is_terminated: bool,
}

impl Row<'_> {
    pub fn pointing_at(self, matched: Option<usize>) -> Self {
        Self { matched, column: matched.unwrap_or(0), ..self }
    }
}

/// Prints the rows of one input.
pub struct RowWriter<'a> {
    pub text: Text<'a>,
    pub options: &'a Presentation,
    /// The input's path as links have it, found when it is first needed.
    pub link_path: OnceCell<Option<Vec<u8>>>,
}

impl<'a> RowWriter<'a> {
    pub fn new(text: Text<'a>, options: &'a Presentation) -> Self {
        Self { text, options, link_path: OnceCell::new() }
    }
}
