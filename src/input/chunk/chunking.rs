//! What a search needs of its chunks, and where a chunk lies in the bytes that it was cut from.

use std::ops::Range;

use crate::frame::{Chunk, FramerRef, Layout, LineEnds, cut};

/// What the search needs of each chunk.
#[derive(Clone, Copy, Debug)]
pub struct Chunking {
    pub chunk_size: usize,
    pub ends: LineEnds,
    /// Whether `Source::head` is to have the start of the text.
    pub wants_head: bool,
    /// Whether a unit that may yet grow is handed out while a pipe is quiet. It comes again later.
    pub shows_open_unit: bool,
    /// How many bytes must be visible around a piece; `None` if a matcher needs whole units.
    pub margin: Option<usize>,
    /// Whether a unit must be visible whole with its last piece, in order to be printed.
    pub prints_lines: bool,
    /// How many units before a chunk must be visible.
    pub units_before: usize,
    /// Whether the bytes up to the next multiple of `BINARY_BLOCK` should be visible.
    pub sees_whole_blocks: bool,
    /// Whether the search is likely to stop early, so that reading should start small.
    pub stops_early: bool,
    pub max_line_size: usize,
}

/// GNU grep reads this much at a time, and a NUL anywhere in it makes all of it binary.
pub const BINARY_BLOCK: u64 = 96 << 10;

/// Two chunks to a window: it stays in the second-level cache between the read and the search.
const CHUNKS_IN_WINDOW: usize = 2;
const MAX_READ: usize = 16 << 20;
/// The first read of a search that may stop at its first match.
const SMALL_READ: usize = 8 << 10;

/// Where a chunk lies in the bytes that it was cut from.
#[derive(Clone, Debug)]
pub struct Extent {
    pub body: Range<usize>,
    pub starts_unit: bool,
    pub ends_unit: bool,
}

impl Extent {
    pub(super) fn of_whole_units(body: Range<usize>) -> Self {
        Self { body, starts_unit: true, ends_unit: true }
    }
}

impl Chunking {
    /// The length that a window at `base` should be filled to, given that it holds `len` bytes.
    pub(in crate::input) fn window_goal(&self, base: u64, len: usize, kept: usize) -> usize {
        let read = base + len as u64;
        let mut size = self.chunk_size.saturating_mul(CHUNKS_IN_WINDOW).min(MAX_READ);
        if self.stops_early {
            size = size.min(SMALL_READ.max(read.saturating_mul(4).min(MAX_READ as u64) as usize));
        }
        // Reading at least as much as was carried over keeps the copying linear.
        let end = read + size.max(kept) as u64;
        let end = if self.sees_whole_blocks { end.next_multiple_of(BINARY_BLOCK) } else { end };
        (end - base) as usize
    }

    /// `extent` as a chunk that serves to find units in.
    pub(super) fn chunk<'a>(
        &self,
        bytes: &'a [u8],
        extent: Extent,
        framer: FramerRef<'a>,
    ) -> Chunk<'a> {
        let Extent { body, starts_unit, ends_unit } = extent;
        let layout = Layout::plain(self.ends);
        Chunk { bytes, base: 0, body, starts_unit, ends_unit, layout, framer }
    }

    /// Takes the next chunk off `rest`, a stretch of `bytes`, which stand at offset `base`.
    pub(super) fn take(
        &self,
        bytes: &[u8],
        base: u64,
        framer: FramerRef,
        rest: &mut Extent,
    ) -> Option<Extent> {
        if rest.body.is_empty() {
            return None;
        }
        // Ending near a multiple of the size keeps chunks in step with the binary blocks.
        let size = self.chunk_size as u64;
        let goal = (base + rest.body.start as u64 + size / 2 + 1).next_multiple_of(size) - base;
        let goal = goal.min(rest.body.end as u64) as usize;
        let mut text = self.chunk(bytes, rest.clone(), framer);
        let Chunk { body, starts_unit, ends_unit, .. } =
            cut::take(&mut text, goal, self.margin.is_some());
        (rest.body.start, rest.starts_unit) = (body.end, ends_unit);
        Some(Extent { body, starts_unit, ends_unit })
    }
}
