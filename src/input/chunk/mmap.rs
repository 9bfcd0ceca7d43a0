//! Shares a mapped file out in parts, and keeps only the pages in use resident.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::chunking::{Chunking, Extent};
use crate::frame::{Chunk, SharedFramer, cut};
use crate::sys::{self, Mapping};

/// One page-table entry can map this much, and threads that share one contend for its lock.
const HUGE_PAGE: usize = 2 << 20;
/// A part holds about this many chunks, so that small chunks put seams into small files.
const CHUNKS_IN_PART: usize = 32;
/// Linux maps at least this much of a cached file at each page fault.
const FAULT_AROUND: usize = 64 << 10;
/// No pass over a chunk prefetches further than this beyond its end.
const PREFETCH_REACH: usize = 96 << 10;

pub struct Mapped<'a> {
    pub mapping: Mapping<'a>,
    /// The units to search.
    pub range: Range<usize>,
    chunking: Chunking,
    framer: SharedFramer,
    /// The next part's ticket, and where it starts.
    next: Mutex<(u64, usize)>,
    /// No unclaimed unit starts before this, which lets claims skip a very long one.
    searched_to: AtomicUsize,
    released_to: AtomicUsize,
    pub skips_holes: bool,
}

/// The units that start in a range of the file.
pub struct MappedPart {
    rest: Extent,
    last_start: usize,
}

impl MappedPart {
    /// Where its next chunk starts, unless it is empty.
    pub fn start(&self) -> Option<usize> {
        (!self.rest.body.is_empty()).then_some(self.rest.body.start)
    }
}

impl<'a> Mapped<'a> {
    pub fn new(
        mapping: Mapping<'a>,
        range: Range<usize>,
        mut chunking: Chunking,
        framer: SharedFramer,
    ) -> Self {
        // The start of a long line is found again from its last piece, but not that of a record.
        if framer.get().has_multiline_units() && chunking.prints_lines {
            chunking.margin = None;
        }
        let start = range.start;
        Self {
            mapping,
            range,
            chunking,
            framer,
            next: Mutex::new((0, start)),
            searched_to: AtomicUsize::new(start),
            released_to: AtomicUsize::new(start - start % HUGE_PAGE),
            skips_holes: false,
        }
    }

    pub fn start_at(&mut self, start: usize) {
        (self.range.start, self.next) = (start, Mutex::new((0, start)));
        (self.searched_to, self.released_to) = (start.into(), (start - start % HUGE_PAGE).into());
    }

    /// The file up to the end of the units to search. What follows them must not count.
    pub fn bytes(&self) -> &[u8] {
        &self.mapping.bytes()[..self.range.end]
    }

    /// `at`, or the far end of the hole that it lies deep in. Enough zeros are left at both ends
    /// for any match that reaches into the hole.
    fn past_hole(&self, at: usize) -> usize {
        let kept = self.chunking.margin.unwrap_or(0) + 1;
        let data = (at.checked_sub(kept).filter(|_| self.skips_holes && self.bytes()[at] == 0))
            .and_then(|from| sys::seek_data(self.mapping.file(), from as u64));
        data.map_or(at, |data| (data as usize).min(self.range.end).saturating_sub(kept).max(at))
    }

    fn part_size(&self) -> usize {
        let chunk_size = self.chunking.chunk_size;
        chunk_size.saturating_mul(CHUNKS_IN_PART).min(HUGE_PAGE).max(chunk_size)
    }

    /// Whether enough is left to repay starting a thread.
    pub fn has_plenty(&self) -> bool {
        self.range.end - self.searched_to.load(Relaxed) > self.part_size().saturating_mul(2)
    }

    /// A part is the units that start in a stretch of the file. Each thread finds the first of them
    /// for itself, unless the framer can only read on from the end of the last part.
    pub fn claim(&self) -> Option<(u64, MappedPart)> {
        let text = self.whole();
        let mut next = self.next.lock().ok()?;
        let (ticket, start) = (next.0, next.1.max(self.searched_to.load(Relaxed)));
        let start = (start < self.range.end).then(|| self.past_hole(start))?;
        let mut end = (start + 1).next_multiple_of(self.part_size()).min(self.range.end);
        let known_units = text.framer.is_sequential().then(|| {
            end = cut::take(&mut text.lines(start..self.range.end), end, false).body.end;
            start..end
        });
        *next = (ticket + 1, end);
        drop(next);
        let body = known_units.unwrap_or_else(|| {
            let is_first = start == self.range.start;
            let first =
                if is_first { Some(start) } else { text.framer.first_start(&text, start..end) };
            first.unwrap_or(self.range.end)..self.range.end
        });
        Some((ticket, MappedPart { rest: Extent::of_whole_units(body), last_start: end - 1 }))
    }

    /// A part ends where `claim` finds the first start for a later one.
    pub fn next_chunk(&self, part: &mut MappedPart) -> Option<Extent> {
        let (MappedPart { rest, last_start }, text) = (part, self.whole());
        if !rest.starts_unit && !rest.body.is_empty() {
            rest.body.start = self.past_hole(rest.body.start);
        }
        let mut chunk = self.chunking.take(text.bytes, 0, text.framer, rest)?;
        let Range { start, end } = chunk.body;
        if end > *last_start {
            let from = if chunk.starts_unit { start.max(*last_start) + 1 } else { end };
            let later_part = chunk.ends_unit.then(|| text.framer.first_start(&text, from..end + 1));
            if let Some(end) = later_part.flatten() {
                (chunk.body.end, rest.body) = (end, end..end);
            }
            self.searched_to.fetch_max(chunk.body.end, Relaxed);
        }
        self.fault_in_beyond(chunk.body.end);
        Some(chunk)
    }

    /// Has the pages mapped that the search will prefetch. A prefetch cannot fault, so on a page
    /// that is not mapped yet it fetches nothing, and walks the page tables every time.
    fn fault_in_beyond(&self, end: usize) {
        let ahead = self.bytes()[end..].iter().take(PREFETCH_REACH + FAULT_AROUND);
        ahead.step_by(FAULT_AROUND).for_each(|&byte| _ = std::hint::black_box(byte));
    }

    /// The `repeated` lines, and at least as much again unless the text ends first.
    pub fn lines_beyond(&self, repeated: Range<usize>) -> Option<Extent> {
        let goal = repeated.end.saturating_add(repeated.len().max(self.chunking.chunk_size) - 1);
        let end = self.chunking.ends.line_end(self.bytes(), goal.min(self.range.end)) + 1;
        let body = repeated.start..end.min(self.range.end);
        self.fault_in_beyond(body.end);
        (repeated.end < body.end).then_some(Extent::of_whole_units(body))
    }

    fn whole(&self) -> Chunk<'_> {
        let all = Extent::of_whole_units(self.range.clone());
        self.chunking.chunk(self.bytes(), all, self.framer.get())
    }

    /// Notes that `read` has been looked at for the last time. Calls come in the file's order.
    pub fn done_with(&self, read: Range<usize>) {
        let from = self.released_to.load(Relaxed).min(read.start - read.start % HUGE_PAGE);
        // The lag spares what context looks back at, and the steps spare system calls.
        let to = read.end.saturating_sub(HUGE_PAGE / 8) / (2 * HUGE_PAGE) * (2 * HUGE_PAGE);
        if to > from {
            self.mapping.release(from..to);
        }
        self.released_to.store(from.max(to), Relaxed);
    }
}
