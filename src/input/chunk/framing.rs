//! Cuts bytes that are in memory into chunks: whole lines where they fit, or else pieces of a line.

use std::ops::Range;

use crate::frame;
use crate::frame::{Chunk, Layout, LineEnds, Records};
use crate::locale::is_continuation;

/// What the search needs of each chunk.
#[derive(Clone, Copy, Debug)]
pub struct Framing {
    pub chunk_size: usize,
    pub ends: LineEnds,
    /// If there are records, what is said of lines here holds for those.
    pub records: Option<&'static dyn Records>,
    /// Whether a record that may yet grow is handed out while a pipe is quiet. It comes again later.
    pub shows_open_record: bool,
    /// How many bytes must be visible around a piece; `None` if a matcher needs whole lines.
    pub margin: Option<usize>,
    /// Whether a line must be visible whole with its last piece, in order to be printed.
    pub prints_lines: bool,
    /// How many lines before a chunk must be visible.
    pub lines_before: usize,
    /// Whether the bytes up to the next multiple of `BINARY_BLOCK` should be visible.
    pub sees_whole_blocks: bool,
    /// Whether the search is likely to stop early, so that reading should start small.
    pub stops_early: bool,
    pub max_line_size: usize,
}

/// GNU grep reads this much at a time, and a NUL anywhere in it makes all of it binary.
pub const BINARY_BLOCK: u64 = 96 << 10;

/// Where a chunk lies in the bytes that it was cut from.
#[derive(Clone, Debug)]
pub struct Cut {
    pub body: Range<usize>,
    pub starts_line: bool,
    pub ends_line: bool,
}

impl Framing {
    /// `cut` as a chunk that serves to find records in.
    pub(super) fn chunk<'a>(&self, bytes: &'a [u8], cut: Cut) -> Chunk<'a> {
        let Cut { body, starts_line, ends_line } = cut;
        let layout = Layout { records: self.records, ..Layout::plain(self.ends) };
        Chunk { bytes, base: 0, body, starts_line, ends_line, layout }
    }

    /// Takes the next chunk off `rest`, a part of `bytes`, which stand at offset `base`.
    pub(super) fn take(&self, bytes: &[u8], base: u64, rest: &mut Cut) -> Option<Cut> {
        let (start, text) = (rest.body.start, &bytes[..rest.body.end]);
        if rest.body.is_empty() {
            return None;
        }
        // Ending near a multiple of the size keeps chunks in step with the binary blocks.
        let size = self.chunk_size as u64;
        let goal = (base + start as u64 + size / 2 + 1).next_multiple_of(size) - base;
        let goal = goal.min(text.len() as u64) as usize;
        if let Some(records) = self.records {
            let mut text = self.chunk(bytes, rest.clone());
            let Chunk { body, starts_line, ends_line, .. } =
                frame::take(records, &mut text, goal, self.margin.is_some());
            (rest.body.start, rest.starts_line) = (body.end, ends_line);
            return Some(Cut { body, starts_line, ends_line });
        }
        let terminator = match rest.starts_line {
            true if goal == text.len() && rest.ends_line => Some(goal - start - 1),
            true => self.ends.last_in(&text[start..goal]),
            false => self.ends.first_in(&text[start..goal]),
        };
        let end = match terminator {
            Some(distance) => start + distance + 1,
            None if self.margin.is_some() => character_boundary(text, goal),
            None => text.len().min(self.ends.line_end(text, goal) + 1),
        };
        let ends_line =
            if end == text.len() { rest.ends_line } else { self.ends.contains(text[end - 1]) };
        let starts_line = std::mem::replace(&mut rest.starts_line, ends_line);
        rest.body.start = end;
        Some(Cut { body: start..end, starts_line, ends_line })
    }
}

/// `at`, moved past the rest of a UTF-8 character that it would split.
pub(super) fn character_boundary(text: &[u8], at: usize) -> usize {
    at + text[at..].iter().take(3).take_while(|&&byte| is_continuation(byte)).count()
}
