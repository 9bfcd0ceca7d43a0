//! One input's text, shared out to threads in numbered parts, whether it is mapped or read.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use super::chunking::Extent;
use super::entry_lines::{EntryLines, StartsEntry};
use super::mmap::Mapped;
use super::part::{OwnedChunk, PartSupply, TextPart};
use super::runs::{Gap, Runs};
use super::windows::Windows;
use crate::decode::DamageReport;
use crate::frame::{Chunk, Head, Layout, SharedFramer};

pub struct Source<'a> {
    supply: Supply<'a>,
    pub layout: Layout,
    pub framer: SharedFramer,
    head: Option<Head>,
    /// The file and the offset in it, if the text to search starts in its middle.
    pub(in crate::input) text_before: Option<(&'a File, u64)>,
    /// How many lines stand before it, if they have been counted.
    pub lines_before: u64,
    entry_lines: Option<Mutex<EntryLines>>,
    /// The text's size, if it is known beforehand.
    pub size: Option<u64>,
    /// Whether reading may wait for another program, so that output should not.
    pub is_live: bool,
    pub is_decompressed: bool,
    /// What each layer of compression has gone past.
    pub(in crate::input) damage: Vec<DamageReport>,
    pub is_decoded: bool,
    /// Whether the whole text has been read already, and so comes as one part.
    pub fits_one_window: bool,
    /// What an index has ruled out, in order, and the runs between that are still to be read.
    pub gaps: Vec<Gap>,
    runs: Option<Box<Mutex<Runs<'a>>>>,
    /// To be shown each chunk in order once it has been searched, so as to index the text.
    pub observer: Option<&'a (dyn Fn(&Chunk) + Sync)>,
}

/// What the start of a text tells about all of it.
pub(in crate::input) struct TextFormat {
    pub layout: Layout,
    pub framer: SharedFramer,
    pub head: Option<Head>,
}

enum Supply<'a> {
    Mapped(Mapped<'a>),
    Read { windows: Mutex<Windows<'a>>, claimed: AtomicU64 },
}

impl<'a> Source<'a> {
    pub(in crate::input) fn mapped(mapped: Mapped<'a>, format: TextFormat) -> Self {
        let size = Some(mapped.mapping.bytes().len() as u64);
        Self { size, ..Self::new(Supply::Mapped(mapped), format) }
    }

    pub(in crate::input) fn read(windows: Windows<'a>, format: TextFormat) -> Self {
        let fits_one_window = windows.has_read_all();
        let supply = Supply::Read { windows: Mutex::new(windows), claimed: AtomicU64::new(0) };
        Self { fits_one_window, ..Self::new(supply, format) }
    }

    fn new(supply: Supply<'a>, format: TextFormat) -> Self {
        let TextFormat { layout, framer, head } = format;
        Self {
            supply,
            layout,
            framer,
            head,
            text_before: None,
            lines_before: 0,
            entry_lines: None,
            size: None,
            is_live: false,
            is_decompressed: false,
            damage: Vec::new(),
            is_decoded: false,
            fits_one_window: false,
            gaps: Vec::new(),
            runs: None,
            observer: None,
        }
    }

    /// Has `runs` read after the windows that it has.
    pub(in crate::input) fn go_on_with(&mut self, runs: Runs<'a>) {
        (self.runs, self.fits_one_window) = (Some(Box::new(Mutex::new(runs))), false);
    }

    /// The start of the whole text, even if only some of the text is searched. It is there if
    /// `Chunking::wants_head` asked for it, unless an index has spared reading it.
    pub fn head(&self) -> Option<&Head> {
        self.head.as_ref()
    }

    /// Has each part come with its `entry_line`, and returns that of the first. The chunks must
    /// hold whole lines. The text before a byte range counts, but not that in the gaps of an index.
    pub fn track_entry_starts(
        &mut self,
        starts_entry: StartsEntry,
    ) -> io::Result<Option<Arc<[u8]>>> {
        let mut lines = EntryLines::new(starts_entry, self.layout);
        if let Some((file, end)) = self.text_before {
            lines.note_file(file, end)?;
        }
        let first = lines.last.clone();
        self.entry_lines = Some(Mutex::new(lines));
        Ok(first)
    }

    /// The next part, with its number in the input's order.
    pub fn claim(&self) -> Option<(u64, TextPart<'_, 'a>)> {
        let entry_lines = self.entry_lines.as_ref();
        let lock_entry_lines = || entry_lines?.lock().ok();
        let (ticket, entry_line, supply) = match &self.supply {
            Supply::Mapped(mapped) => {
                // Holding the lock from before the claim has the parts noted in their order.
                let lines = lock_entry_lines();
                let (ticket, part) = mapped.claim()?;
                let entry_line = lines.zip(part.start()).and_then(|(mut lines, start)| {
                    let unnoted = lines.noted_to as usize..start;
                    lines.note(&Chunk::whole(mapped.bytes(), self.layout).lines(unnoted));
                    lines.last.clone()
                });
                (ticket, entry_line, PartSupply::Mapped(mapped, part))
            }
            Supply::Read { windows, claimed } => {
                let mut windows = windows.lock().ok()?;
                let (window, rest) = loop {
                    match windows.next() {
                        Some(next) => break next,
                        None if windows.has_failed() => return None,
                        None => *windows = self.runs.as_ref()?.lock().ok()?.next()?,
                    }
                };
                // A unit that is still open comes again, and is noted then.
                let new = rest.body.start..rest.body.end - windows.open_len();
                let entry_line =
                    lock_entry_lines().and_then(|mut lines| lines.note_window(&window, new));
                let (ticket, chunking) = (claimed.fetch_add(1, Relaxed), windows.chunking());
                let windows = (!rest.ends_unit).then_some(windows);
                (ticket, entry_line, PartSupply::Read { window, rest, chunking, windows })
            }
        };
        Some((ticket, TextPart { framer: self.framer.get(), entry_lines, entry_line, supply }))
    }

    /// For a search that may leave the end of a chunk unjudged: whole lines from `unjudged` in the
    /// `last` chunk on, and beyond that chunk by as much again. Also whether they end the text.
    pub fn next_overlapping(
        &self,
        last: Option<(OwnedChunk<'a>, usize)>,
    ) -> Option<(OwnedChunk<'a>, bool)> {
        match &self.supply {
            Supply::Mapped(mapped) => {
                let start = mapped.range.start;
                let repeated = last.map_or(start..start, |(last, from)| from..last.extent.body.end);
                let extent = mapped.lines_beyond(repeated)?;
                let is_last = extent.body.end == mapped.range.end;
                Some((OwnedChunk { window: None, extent }, is_last))
            }
            Supply::Read { windows, .. } => {
                let mut windows = windows.lock().ok()?;
                if let Some((OwnedChunk { window: Some(window), extent }, from)) = last {
                    windows.repeat(&window, from..extent.body.end);
                }
                let (window, extent) = windows.next()?;
                Some((OwnedChunk { window: Some(window), extent }, windows.has_read_all()))
            }
        }
    }

    /// Whether another thread would have enough to do.
    pub fn has_plenty(&self) -> bool {
        match &self.supply {
            Supply::Mapped(mapped) => mapped.has_plenty(),
            // A stream's size is unknown, but one that has come this far is likely to go on.
            Supply::Read { claimed, .. } => claimed.load(Relaxed) > 8,
        }
    }

    pub fn chunk<'p>(&'p self, owned: &'p OwnedChunk) -> Chunk<'p> {
        let (bytes, base) = match (&owned.window, &self.supply) {
            (Some(window), _) => (window.bytes(), window.base),
            (None, Supply::Mapped(mapped)) => (mapped.bytes(), 0),
            (None, Supply::Read { .. }) => unreachable!("what is read comes in windows"),
        };
        let Extent { body, starts_unit, ends_unit } = owned.extent.clone();
        Chunk {
            bytes,
            base,
            body,
            starts_unit,
            ends_unit,
            layout: self.layout,
            framer: self.framer.get(),
        }
    }

    fn as_mapped(&self) -> Option<&Mapped<'a>> {
        match &self.supply {
            Supply::Mapped(mapped) => Some(mapped),
            Supply::Read { .. } => None,
        }
    }

    pub fn is_mapped(&self) -> bool {
        self.as_mapped().is_some()
    }

    /// All the lines to search, if they are mapped and so can be read in any order.
    pub fn mapped_lines(&self) -> Option<Chunk<'_>> {
        let mapped = self.as_mapped()?;
        Some(Chunk::whole(mapped.bytes(), self.layout).lines(mapped.range.clone()))
    }

    /// Gives up the memory of some of the `mapped_lines`, which may still be read again.
    pub fn release(&self, lines: Range<usize>) {
        self.as_mapped().inspect(|mapped| mapped.mapping.release(lines));
    }

    /// Leaves out the `mapped_lines` before `start`. No part may have been claimed.
    pub fn start_at(&mut self, start: usize) {
        if let Supply::Mapped(mapped) = &mut self.supply {
            mapped.start_at(start);
            self.text_before = Some((mapped.mapping.file(), start as u64));
        }
    }

    /// Whether some of the bytes before `end` are not the file's any more, but zeros.
    pub fn has_shrunk(&self, end: u64) -> bool {
        let holds = |mapped: &Mapped| mapped.mapping.holds(mapped.range.end.min(end as usize));
        !self.as_mapped().is_none_or(holds)
    }

    /// Leaves out the inner part of each hole of `file`, which is this text as it is stored. The
    /// chunks then have gaps between them, which stand for NULs.
    pub fn skip_holes(&mut self, file: &'a File) {
        match &mut self.supply {
            Supply::Mapped(mapped) => mapped.skips_holes = true,
            Supply::Read { windows, .. } => {
                windows.get_mut().into_iter().for_each(|windows| windows.sparse_file = Some(file));
            }
        }
    }

    /// Notes that the search has finished with these offsets. Calls come in the input's order.
    pub fn done_with(&self, read: Range<u64>) {
        if let Some(mapped) = self.as_mapped() {
            mapped.done_with(read.start as usize..read.end as usize);
        }
    }

    /// Why the text ended early, if it did. For a search that has taken all the parts.
    pub fn failure(&self) -> Option<io::Error> {
        match &self.supply {
            Supply::Mapped(_) => None,
            Supply::Read { windows, .. } => windows.lock().ok()?.take_failure(),
        }
    }

    /// Damage that has left a gap in the text before `offset`. For a search that stops there.
    pub fn damage_before(&self, offset: u64) -> Option<io::Error> {
        self.damage.iter().find_map(|report| report.before(offset))
    }

    /// Shows `visit` every chunk in turn, on this thread, while it returns true.
    pub fn for_each_chunk(&self, mut visit: impl FnMut(&Chunk) -> bool) -> io::Result<()> {
        while let Some((_, part)) = self.claim() {
            for owned in part {
                let chunk = self.chunk(&owned);
                let read = chunk.offset(chunk.body.start)..chunk.offset(chunk.body.end);
                let go_on = visit(&chunk);
                if self.has_shrunk(read.end) {
                    return Err(shrunk());
                }
                if !go_on {
                    return self.damage_before(read.end).map_or(Ok(()), Err);
                }
                self.done_with(read);
            }
        }
        self.failure().map_or(Ok(()), Err)
    }

    /// As `for_each_chunk`, with each line's content. The chunking must give whole lines.
    pub fn for_each_line(&self, mut visit: impl FnMut(&[u8]) -> bool) -> io::Result<()> {
        self.for_each_chunk(|chunk| {
            chunk.lines_from(chunk.body.start).all(|line| visit(&chunk.bytes[chunk.content(line)]))
        })
    }
}

pub fn shrunk() -> io::Error {
    io::Error::other("the file shrank while it was being searched")
}
