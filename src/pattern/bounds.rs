//! `-w` and `-x` for fixed strings, decided from the few bytes around an occurrence.

use super::line::{Boundary, Rules};
use crate::lines::Chunk;
use crate::locale::{Locale, is_continuation};

impl Rules {
    #[inline]
    pub(super) fn allow_start(&self, chunk: &Chunk, at: usize) -> bool {
        match self.boundary {
            Boundary::Anywhere => true,
            Boundary::Word => !self.locale.ends_with_word(&chunk.bytes[..at]),
            Boundary::Line => {
                at == 0
                    || chunk.layout.ends.contains(chunk.bytes[at - 1])
                    || chunk.offset(at) == chunk.layout.mark_end
            }
        }
    }

    #[inline]
    pub(super) fn allow_end(&self, chunk: &Chunk, at: usize) -> bool {
        match self.boundary {
            Boundary::Anywhere => true,
            Boundary::Word => !self.locale.starts_with_word(&chunk.bytes[at..]),
            Boundary::Line => {
                chunk.bytes.get(at).is_none_or(|&byte| chunk.layout.ends.contains(byte))
                    || chunk.is_crlf(at)
            }
        }
    }

    /// Whether the empty string matches between two characters of `line`, or at its ends.
    pub(super) fn allow_empty(&self, chunk: &Chunk, line: std::ops::Range<usize>) -> bool {
        let inside_character = |at: usize| {
            self.locale == Locale::Utf8
                && chunk.bytes.get(at).is_some_and(|&byte| is_continuation(byte))
                && (at.saturating_sub(3)..at)
                    .any(|lead| lead + self.locale.first_symbol(&chunk.bytes[lead..]).1 > at)
        };
        // A line can start only at its first byte, or after a byte-order mark.
        let tried = if self.boundary == Boundary::Line { 4 } else { usize::MAX };
        (line.start..=line.end).take(tried).any(|at| {
            self.allow_start(chunk, at) && self.allow_end(chunk, at) && !inside_character(at)
        })
    }
}
