//! Where lines end: the one notion that `input`, `pattern`, `search` and `output` all share.

use std::ops::Range;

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

/// A stretch of the input with what surrounds it: either whole lines, or a piece of one line.
#[derive(Clone, Debug)]
pub struct Chunk<'a> {
    /// `body` and its surroundings. Around a piece they reach as far as the search asked.
    pub bytes: &'a [u8],
    /// The offset of `bytes` in the input.
    pub base: u64,
    /// What is to be searched, terminators included. A piece never splits a UTF-8 character.
    pub body: Range<usize>,
    pub starts_line: bool,
    pub ends_line: bool,
    pub layout: Layout,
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

impl<'a> Chunk<'a> {
    pub fn whole(bytes: &'a [u8], layout: Layout) -> Self {
        Self { bytes, base: 0, body: 0..bytes.len(), starts_line: true, ends_line: true, layout }
    }

    /// Whole lines, terminators included, as a chunk of their own.
    #[inline]
    pub fn lines(&self, body: Range<usize>) -> Self {
        Self { body, starts_line: true, ends_line: true, ..*self }
    }

    /// The whole `line`, given without its terminator, as a chunk of its own.
    #[inline]
    pub fn line(&self, line: Range<usize>) -> Self {
        self.lines(line.start..self.after_line(line.end))
    }

    /// Where the next line starts after the one that ends at `line_end`, or the end of the body.
    #[inline]
    pub fn after_line(&self, line_end: usize) -> usize {
        self.body.end.min(line_end + 1)
    }

    /// Whether the body's last byte ends a line.
    #[inline]
    pub fn is_terminated(&self) -> bool {
        self.bytes[self.body.clone()].last().is_some_and(|&byte| self.layout.ends.contains(byte))
    }

    /// No match starts here or later. A last line without a terminator has a position at its end.
    #[inline]
    pub fn end_of_positions(&self) -> usize {
        self.body.end + usize::from(self.ends_line && !self.is_terminated())
    }

    pub fn is_piece(&self) -> bool {
        !(self.starts_line && self.ends_line)
    }

    #[inline]
    pub fn offset(&self, at: usize) -> u64 {
        self.base + at as u64
    }

    #[inline]
    pub fn position(&self, offset: u64) -> usize {
        offset.saturating_sub(self.base) as usize
    }

    /// The position of the terminator of the line that holds `at`, or the end of the body.
    #[inline]
    pub fn line_end(&self, at: usize) -> usize {
        self.layout.ends.line_end(&self.bytes[..self.body.end], at)
    }

    /// The start of the line that holds `at`, looking no further back than `floor`.
    #[inline]
    pub fn line_start(&self, floor: usize, at: usize) -> usize {
        self.layout.ends.line_start(self.bytes, floor, at)
    }

    /// Each line of the body from `start` on, without its terminator.
    pub fn lines_from(&self, mut start: usize) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let line = (start < self.body.end).then(|| start..self.line_end(start))?;
            start = line.end + 1;
            Some(line)
        })
    }

    /// Whether the CR of a CRLF line end stands at `at`.
    #[inline]
    pub fn is_crlf(&self, at: usize) -> bool {
        self.layout.crlf && self.bytes[at..].starts_with(b"\r\n")
    }

    /// `line` without a byte-order mark before it and the CR of a CRLF after it.
    #[inline]
    pub fn content(&self, line: Range<usize>) -> Range<usize> {
        let start = self.position(self.layout.mark_end).clamp(line.start, line.end);
        start..line.end - usize::from(line.end > start && self.is_crlf(line.end - 1))
    }
}
