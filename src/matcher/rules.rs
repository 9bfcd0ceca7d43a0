//! How patterns are compared with text, whatever their syntax. `-w` and `-x` are decided here.

use regex_syntax::hir::Look;

use super::assertion::{self, Text};
use crate::locale::{Locale, Words};

/// What must stand on both sides of a match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Boundary {
    #[default]
    Anywhere,
    /// `-w`: no word character.
    Word,
    /// `-x`: the ends of the line.
    Line,
}

impl Boundary {
    /// What must hold at the start of a match, and at its end.
    #[inline(always)]
    pub fn assertions(self) -> Option<(Look, Look)> {
        match self {
            Self::Anywhere => None,
            Self::Word => Some((Look::WordStartHalfAscii, Look::WordEndHalfAscii)),
            Self::Line => Some((Look::StartLF, Look::EndLF)),
        }
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Rules {
    pub locale: Locale,
    pub ignore_case: bool,
    pub boundary: Boundary,
    /// `-z`: lines end in NUL, and may hold newlines.
    pub null_data: bool,
    /// Whether words are Unicode's, as in ripgrep, and not the C library's.
    pub unicode_words: bool,
    /// Whether anchors also match beside a CR that no newline follows, as under ripgrep's `--crlf`.
    pub cr_ends_line: bool,
    /// `--multiline`: a match may hold line ends. With `dot_all`, `.` matches them too.
    pub multiline: bool,
    pub dot_all: bool,
}

impl Rules {
    pub fn terminator(&self) -> char {
        if self.null_data { '\0' } else { '\n' }
    }

    #[inline]
    pub fn words(&self) -> Words {
        if self.unicode_words && self.locale == Locale::Utf8 {
            Words::Unicode
        } else {
            self.locale.words()
        }
    }

    #[inline]
    pub fn allow_start(&self, text: &(impl Text + ?Sized), at: usize) -> bool {
        let holds = |(look, _)| assertion::holds_at(look, text, at, self.words());
        self.boundary.assertions().is_none_or(holds)
            || self.is_line_bounded_by_cr()
                && text.bytes()[..at].ends_with(b"\r")
                && !text.is_line_end(at)
    }

    #[inline]
    pub fn allow_end(&self, text: &(impl Text + ?Sized), at: usize) -> bool {
        let holds = |(_, look)| assertion::holds_at(look, text, at, self.words());
        self.boundary.assertions().is_none_or(holds)
            || self.is_line_bounded_by_cr() && text.bytes().get(at) == Some(&b'\r')
    }

    #[inline]
    fn is_line_bounded_by_cr(&self) -> bool {
        self.cr_ends_line && self.boundary == Boundary::Line
    }

    /// Whether the empty string matches at `at`. It never does inside a character.
    pub fn allow_empty(&self, text: &(impl Text + ?Sized), at: usize) -> bool {
        self.allow_start(text, at)
            && self.allow_end(text, at)
            && !self.locale.splits_character(text.bytes(), at)
    }
}
