//! What anchors and word boundaries mean, for one position or for 64 at once.

use std::ops::{BitAnd, BitXor, Not};

use regex_syntax::hir::Look;

use crate::frame::Chunk;
use crate::locale::Words;

/// A fact about a position between two characters.
#[derive(Clone, Copy)]
pub enum Fact {
    LineStart,
    LineEnd,
    WordBefore,
    WordAfter,
}

/// Whether `look` holds, given the facts. The ASCII word assertions stand for those of any locale.
#[inline(always)]
pub fn holds<T>(look: Look, fact: impl Fn(Fact) -> T) -> T
where
    T: BitAnd<Output = T> + BitXor<Output = T> + Not<Output = T>,
{
    let (before, after) = (|| fact(Fact::WordBefore), || fact(Fact::WordAfter));
    match look {
        Look::StartLF => fact(Fact::LineStart),
        Look::EndLF | Look::EndCRLF => fact(Fact::LineEnd),
        Look::WordStartAscii => !before() & after(),
        Look::WordEndAscii => before() & !after(),
        Look::WordStartHalfAscii => !before(),
        Look::WordEndHalfAscii => !after(),
        Look::WordAsciiNegate => !(before() ^ after()),
        _ => before() ^ after(),
    }
}

/// Bytes that know where their lines start and end.
pub trait Text {
    fn bytes(&self) -> &[u8];
    fn is_line_start(&self, at: usize) -> bool;
    fn is_line_end(&self, at: usize) -> bool;
}

#[inline(always)]
pub fn holds_at(look: Look, text: &(impl Text + ?Sized), at: usize, words: Words) -> bool {
    holds(look, |fact| match fact {
        Fact::LineStart => text.is_line_start(at),
        Fact::LineEnd => text.is_line_end(at),
        Fact::WordBefore => words.ends(&text.bytes()[..at]),
        Fact::WordAfter => words.starts(&text.bytes()[at..]),
    })
}

/// One line, with neither a terminator nor a mark.
impl Text for [u8] {
    fn bytes(&self) -> &[u8] {
        self
    }

    fn is_line_start(&self, at: usize) -> bool {
        at == 0
    }

    fn is_line_end(&self, at: usize) -> bool {
        at == self.len()
    }
}

/// A line also starts after a byte-order mark, and also ends before the CR of a CRLF.
impl Text for Chunk<'_> {
    #[inline]
    fn bytes(&self) -> &[u8] {
        self.bytes
    }

    #[inline]
    fn is_line_start(&self, at: usize) -> bool {
        at == 0
            || self.layout.ends.contains(self.bytes[at - 1])
            || self.offset(at) == self.layout.mark_end
    }

    #[inline]
    fn is_line_end(&self, at: usize) -> bool {
        self.bytes.get(at).is_none_or(|&byte| self.layout.ends.contains(byte)) || self.is_crlf(at)
    }
}
