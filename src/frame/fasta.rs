//! FASTA: each entry is a header that starts with `>`, and the lines of bases after it.
//!
//! Files are often joined by `cat`, so a header may follow a byte-order mark, or bases whose line has
//! no end. An entry then starts in mid-line. So does each but the first where lines end in CR alone.

use std::ops::Range;

use memchr::{memchr_iter, memchr2, memrchr_iter, memrchr2, memrchr3};

use super::chunk::{Chunk, Framer};
use super::sequence::{BYTE_ORDER_MARK, Entry, Sequence, is_comment, past_mark};

#[derive(Debug)]
pub struct Fasta;

impl Fasta {
    /// The entry at `start`, and where it ends.
    pub(super) fn entry(&self, text: &Chunk, start: usize) -> (Entry, usize) {
        let bytes = &text.bytes[..text.body.end];
        let marker = past_mark(bytes, start);
        if bytes.get(marker) != Some(&b'>') {
            return (Entry::Blank, self.end_of(text, start));
        }
        let header = marker..line_end(bytes, marker);
        let end = self.first_start(text, header.end..bytes.len()).unwrap_or(bytes.len());
        let bases = end.min(header.end + 1)..end;
        (Entry::Sound(Sequence { header, bases, is_bare: false }), end)
    }
}

/// The first CR or LF from `at` on, or the end of `bytes`.
fn line_end(bytes: &[u8], at: usize) -> usize {
    memchr2(b'\n', b'\r', &bytes[at..]).map_or(bytes.len(), |len| at + len)
}

/// Where the entry starts whose header has the `>` at `marker`, unless that stands inside a header or
/// a comment. It looks back only as far as the `>` before, so all calls together take linear time.
#[inline]
fn start_at(text: &Chunk, marker: usize) -> Option<usize> {
    let before = &text.bytes[..marker];
    if before.ends_with(b"\n") {
        return Some(marker);
    }
    let start = before.strip_suffix(BYTE_ORDER_MARK).unwrap_or(before).len();
    // A body never starts inside a header or a comment.
    let floor = if start >= text.body.start { text.body.start } else { 0 };
    let line_start =
        memrchr3(b'\n', b'\r', b'>', &before[floor..]).map_or(floor, |at| floor + at + 1);
    let follows_marker = line_start > floor && before[line_start - 1] == b'>';
    (!follows_marker && !is_comment(&before[line_start..])).then_some(start)
}

/// The bytes that hold the `>` of each entry that starts in `range`.
fn markers_in<'a>(text: &Chunk<'a>, range: &Range<usize>) -> &'a [u8] {
    let end = text.body.end.min(range.end + BYTE_ORDER_MARK.len());
    text.bytes.get(range.start..end).unwrap_or_default()
}

impl Framer for Fasta {
    /// `at` may be in the middle of a line.
    fn is_start(&self, text: &Chunk, at: usize) -> bool {
        let marker = past_mark(&text.bytes[..text.body.end], at);
        marker < text.body.end && text.bytes[marker] == b'>' && start_at(text, marker) == Some(at)
    }

    fn first_start(&self, text: &Chunk, range: Range<usize>) -> Option<usize> {
        let markers = memchr_iter(b'>', markers_in(text, &range));
        markers.filter_map(|at| start_at(text, range.start + at)).find(|it| range.contains(it))
    }

    fn last_start(&self, text: &Chunk, range: Range<usize>) -> Option<usize> {
        let markers = memrchr_iter(b'>', markers_in(text, &range));
        markers.filter_map(|at| start_at(text, range.start + at)).find(|it| range.contains(it))
    }

    /// Anywhere among the bases, since a chromosome may stand on one line. The next piece must be able
    /// to tell a comment by itself, so it starts neither inside one nor with what would look like one.
    fn piece_end(&self, text: &Chunk, goal: usize) -> Option<usize> {
        let (bytes, start) = (&text.bytes[..text.body.end], text.body.start);
        let has_header = text.starts_unit && bytes.get(past_mark(bytes, start)) == Some(&b'>');
        let first = 1 + if has_header { line_end(bytes, start) } else { start };
        let goal = Some(goal.min(bytes.len() - 1).max(first)).filter(|&goal| goal < bytes.len())?;
        let line_start =
            memrchr2(b'\n', b'\r', &bytes[start..goal]).map_or(start, |at| start + at + 1);
        let is_plain = |&at: &usize| bytes[at].is_ascii() && !is_comment(&bytes[at..]);
        let in_line = (first.max(line_start + 1)..=goal).rev();
        let in_line = in_line.take_while(|_| !is_comment(&bytes[line_start..])).find(is_plain);
        in_line.or((line_start >= first).then_some(line_start)).or_else(|| {
            // Only a long comment or the like is left, which goes whole into this piece.
            let next_line = line_end(bytes, goal) + 1;
            let end = self.first_start(text, goal..next_line).unwrap_or(next_line);
            (end < bytes.len()).then_some(end)
        })
    }

    fn may_start_in_line(&self) -> bool {
        true
    }

    fn is_open_ended(&self) -> bool {
        false
    }

    fn header_mark(&self) -> Option<u8> {
        Some(b'>')
    }

    /// A byte-order mark belongs to the header that may follow it.
    fn settled_end(&self, text: &Chunk) -> usize {
        let body = &text.bytes[text.body.clone()];
        let held_back =
            (1..=BYTE_ORDER_MARK.len()).find(|&len| body.ends_with(&BYTE_ORDER_MARK[..len]));
        text.body.end - held_back.unwrap_or(0)
    }
}
