//! Which bytes end the lines of an input.

use memchr::{memchr, memchr2, memrchr, memrchr2};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEnds {
    /// The default. As in GNU grep, a NUL ends a line too, so a binary file has short lines.
    NewlineOrNul,
    /// `-a`.
    Newline,
    /// `-z`.
    Nul,
    /// `--hex`: the input is one run of bytes.
    None,
}

impl LineEnds {
    /// The byte that ends a line of text.
    pub fn terminator(self) -> u8 {
        if self == Self::Nul { 0 } else { b'\n' }
    }

    /// The `terminator`, and the other byte that ends a line or else the same one again.
    pub fn terminators(self) -> [u8; 2] {
        if self == Self::NewlineOrNul { [b'\n', 0] } else { [self.terminator(); 2] }
    }

    #[inline]
    pub fn contains(self, byte: u8) -> bool {
        match self {
            Self::NewlineOrNul => byte == b'\n' || byte == 0,
            Self::Newline | Self::Nul => byte == self.terminator(),
            Self::None => false,
        }
    }

    #[inline]
    pub fn first_in(self, text: &[u8]) -> Option<usize> {
        match self {
            Self::NewlineOrNul => memchr2(b'\n', 0, text),
            Self::Newline | Self::Nul => memchr(self.terminator(), text),
            Self::None => None,
        }
    }

    #[inline]
    pub fn last_in(self, text: &[u8]) -> Option<usize> {
        match self {
            Self::NewlineOrNul => memrchr2(b'\n', 0, text),
            Self::Newline | Self::Nul => memrchr(self.terminator(), text),
            Self::None => None,
        }
    }

    /// The position of the terminator of the line that holds `at`, or the end of `text`.
    #[inline]
    pub fn line_end(self, text: &[u8], at: usize) -> usize {
        self.first_in(&text[at..]).map_or(text.len(), |distance| at + distance)
    }

    /// The start of the line that holds `at`, looking no further back than `floor`.
    #[inline]
    pub fn line_start(self, text: &[u8], floor: usize, at: usize) -> usize {
        self.last_in(&text[floor..at]).map_or(floor, |distance| floor + distance + 1)
    }
}

/// How an input marks its lines.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub ends: LineEnds,
    /// Whether a CR before a newline belongs to the line's end.
    pub crlf: bool,
    /// The offset after the UTF-8 byte-order mark; 0 without one.
    pub mark_end: u64,
}

impl Layout {
    /// Lines with these ends, and nothing else that has a meaning.
    pub fn plain(ends: LineEnds) -> Self {
        Self { ends, crlf: false, mark_end: 0 }
    }
}
