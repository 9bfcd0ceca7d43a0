//! Shares a mapped file out in parts, and keeps only the pages in use resident.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::framing::{Cut, Framing};
use crate::frame::{Chunk, Records};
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
    /// The lines to search.
    pub range: Range<usize>,
    framing: Framing,
    /// The next part's ticket, and where it starts.
    next: Mutex<(u64, usize)>,
    /// No unclaimed line starts before this, which lets claims skip a very long line.
    searched_to: AtomicUsize,
    released_to: AtomicUsize,
    pub skips_holes: bool,
}

/// The lines that start in a range of the file.
pub struct MappedPart {
    rest: Cut,
    last_start: usize,
}

impl<'a> Mapped<'a> {
    pub fn new(mapping: Mapping<'a>, range: Range<usize>, mut framing: Framing) -> Self {
        if framing.records.is_some() && framing.prints_lines {
            framing.margin = None;
        }
        let start = range.start;
        Self {
            mapping,
            range,
            framing,
            next: Mutex::new((0, start)),
            searched_to: AtomicUsize::new(start),
            released_to: AtomicUsize::new(start - start % HUGE_PAGE),
            skips_holes: false,
        }
    }

    /// The file up to the end of the lines to search. What follows them must not count.
    pub fn bytes(&self) -> &[u8] {
        &self.mapping.bytes()[..self.range.end]
    }

    /// `at`, or the far end of the hole that it lies deep in. Enough zeros are left at both ends
    /// for any match that reaches into the hole.
    fn past_hole(&self, at: usize) -> usize {
        let kept = self.framing.margin.unwrap_or(0) + 1;
        let data = (at.checked_sub(kept).filter(|_| self.skips_holes && self.bytes()[at] == 0))
            .and_then(|from| sys::seek_data(self.mapping.file(), from as u64));
        data.map_or(at, |data| (data as usize).min(self.range.end).saturating_sub(kept).max(at))
    }

    fn part_size(&self) -> usize {
        let chunk_size = self.framing.chunk_size;
        chunk_size.saturating_mul(CHUNKS_IN_PART).min(HUGE_PAGE).max(chunk_size)
    }

    /// Whether enough is left to repay starting a thread.
    pub fn has_plenty(&self) -> bool {
        self.range.end - self.searched_to.load(Relaxed) > self.part_size().saturating_mul(2)
    }

    pub fn claim(&self) -> Option<(u64, MappedPart)> {
        let (ticket, start, end) = {
            let mut next = self.next.lock().ok()?;
            let (ticket, start) = (next.0, next.1.max(self.searched_to.load(Relaxed)));
            let start = (start < self.range.end).then(|| self.past_hole(start))?;
            let end = (start + 1).next_multiple_of(self.part_size()).min(self.range.end);
            *next = (ticket + 1, end);
            (ticket, start, end)
        };
        let first_line = if start == self.range.start {
            start
        } else if let Some(records) = self.framing.records {
            records.first_start(&self.whole(), start..end).unwrap_or(end)
        } else {
            self.framing.ends.line_end(&self.mapping.bytes()[..end], start - 1) + 1
        };
        let body = if first_line < end { first_line..end } else { end..end };
        let rest = Cut { body, starts_line: true, ends_line: false };
        Some((ticket, MappedPart { rest, last_start: end - 1 }))
    }

    pub fn next_chunk(&self, part: &mut MappedPart) -> Option<Cut> {
        let cut = match self.framing.records {
            Some(records) => self.next_records(records, part),
            None => self.next_lines(part),
        };
        cut.inspect(|cut| self.fault_in_beyond(cut.body.end))
    }

    /// Has the pages mapped that the search will prefetch. A prefetch cannot fault, so on a page
    /// that is not mapped yet it fetches nothing, and walks the page tables every time.
    fn fault_in_beyond(&self, end: usize) {
        let ahead = self.bytes()[end..].iter().take(PREFETCH_REACH + FAULT_AROUND);
        ahead.step_by(FAULT_AROUND).for_each(|&byte| _ = std::hint::black_box(byte));
    }

    fn next_lines(&self, part: &mut MappedPart) -> Option<Cut> {
        let (bytes, rest) = (self.mapping.bytes(), &mut part.rest);
        let start = rest.body.start;
        if rest.starts_line && start > part.last_start || start == self.range.end {
            return None;
        }
        let start = if rest.starts_line { start } else { self.past_hole(start) };
        rest.body = start..rest.body.end.max(start);
        // The part's end is known only on getting near: it is the end of its last line.
        let horizon = start.saturating_add(self.framing.chunk_size.saturating_mul(2) + 4);
        let horizon = if self.framing.margin.is_some() { horizon } else { usize::MAX };
        if !rest.ends_line && rest.body.end < horizon {
            let visible = &bytes[..horizon.min(self.range.end)];
            let from = part.last_start.max(rest.body.end - 1);
            rest.body.end = visible.len().min(self.framing.ends.line_end(visible, from) + 1);
            rest.ends_line = rest.body.end == self.range.end
                || self.framing.ends.contains(bytes[rest.body.end - 1]);
        }
        let cut = self.framing.take(bytes, 0, rest)?;
        if cut.body.end > part.last_start {
            self.searched_to.fetch_max(cut.body.end, Relaxed);
        }
        Some(cut)
    }

    /// The `repeated` lines, and at least as much again unless the text ends first.
    pub fn lines_beyond(&self, repeated: Range<usize>) -> Option<Cut> {
        let goal = repeated.end.saturating_add(repeated.len().max(self.framing.chunk_size) - 1);
        let end = self.framing.ends.line_end(self.bytes(), goal.min(self.range.end)) + 1;
        let body = repeated.start..end.min(self.range.end);
        self.fault_in_beyond(body.end);
        (repeated.end < body.end).then_some(Cut { body, starts_line: true, ends_line: true })
    }

    fn whole(&self) -> Chunk<'_> {
        let all = Cut { body: self.range.clone(), starts_line: true, ends_line: true };
        self.framing.chunk(self.bytes(), all)
    }

    /// As `next_lines`. A part ends where `claim` finds the first start for a later one.
    fn next_records(&self, records: &dyn Records, part: &mut MappedPart) -> Option<Cut> {
        let MappedPart { rest, last_start } = part;
        if !rest.body.is_empty() {
            (rest.body.end, rest.ends_line) = (self.range.end, true);
        }
        let mut cut = self.framing.take(self.bytes(), 0, rest)?;
        let Range { start, end } = cut.body;
        if end > *last_start {
            let from = if cut.starts_line { start.max(*last_start) + 1 } else { end };
            let later_part =
                cut.ends_line.then(|| records.first_start(&self.whole(), from..end + 1));
            if let Some(end) = later_part.flatten() {
                (cut.body.end, rest.body) = (end, end..end);
            }
            self.searched_to.fetch_max(cut.body.end, Relaxed);
        }
        Some(cut)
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
