//! FASTA: each entry is a line that starts with `>`, and the lines of bases after it.

use std::ops::Range;

use memchr::{memchr_iter, memrchr_iter};

use super::chunk::{Chunk, Framer};
use super::sequence::{Entry, Sequence, past_mark, without_cr};

#[derive(Debug)]
pub struct Fasta;

impl Fasta {
    /// The entry at `start`, and where it ends.
    pub(super) fn entry(&self, text: &Chunk, start: usize) -> (Entry, usize) {
        let bytes = &text.bytes[..text.body.end];
        let (marker, end) = (past_mark(bytes, start), self.end_of(text, start));
        if bytes.get(marker) != Some(&b'>') {
            return (Entry::Blank, end);
        }
        let header_end = text.line_end(marker);
        let header = without_cr(bytes, marker..header_end);
        let bases = text.after_line(header_end)..end;
        (Entry::Sound(Sequence { header, bases, is_bare: false }), end)
    }
}

fn bytes_in<'a>(text: &Chunk<'a>, range: &Range<usize>) -> &'a [u8] {
    text.bytes.get(range.start..range.end.min(text.body.end)).unwrap_or_default()
}

impl Framer for Fasta {
    /// `at` may be in the middle of a line.
    fn is_start(&self, text: &Chunk, at: usize) -> bool {
        text.bytes[at] == b'>' && (at == 0 || text.bytes[at - 1] == b'\n')
    }

    fn first_start(&self, text: &Chunk, range: Range<usize>) -> Option<usize> {
        let mut markers = memchr_iter(b'>', bytes_in(text, &range)).map(|at| range.start + at);
        markers.find(|&at| self.is_start(text, at))
    }

    fn last_start(&self, text: &Chunk, range: Range<usize>) -> Option<usize> {
        let mut markers = memrchr_iter(b'>', bytes_in(text, &range)).map(|at| range.start + at);
        markers.find(|&at| self.is_start(text, at))
    }

    /// Anywhere after the header, since a chromosome may stand on one line.
    fn piece_end(&self, text: &Chunk, goal: usize) -> Option<usize> {
        let start = text.body.start;
        let after_header = if text.starts_unit { text.line_end(start) + 1 } else { start };
        Some(goal.min(text.body.end - 1).max(after_header)).filter(|&end| end < text.body.end)
    }

    fn is_open_ended(&self) -> bool {
        false
    }

    fn header_mark(&self) -> Option<u8> {
        Some(b'>')
    }

    fn settled_end(&self, text: &Chunk) -> usize {
        text.body.end
    }
}
