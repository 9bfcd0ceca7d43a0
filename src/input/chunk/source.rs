//! One input's text, shared out to threads in numbered parts, whether it is mapped or read.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard};

use super::buffer::Window;
use super::framing::{Cut, Framing};
use super::mmap::{Mapped, MappedPart};
use super::runs::{Gap, Runs};
use super::windows::Windows;
use crate::frame::{Chunk, Layout};

pub struct Source<'a> {
    supply: Supply<'a>,
    pub layout: Layout,
    /// The text's size, if it is known beforehand.
    pub size: Option<u64>,
    /// Whether reading may wait for another program, so that output should not.
    pub is_live: bool,
    pub is_decompressed: bool,
    pub is_decoded: bool,
    /// Whether the whole text has been read already, and so comes as one part.
    pub fits_one_window: bool,
    /// What an index has ruled out, in order, and the runs between that are still to be read.
    pub gaps: Vec<Gap>,
    runs: Option<Box<Mutex<Runs<'a>>>>,
    /// To be shown each chunk in order once it has been searched, so as to index the text.
    pub observer: Option<&'a (dyn Fn(&Chunk) + Sync)>,
}

enum Supply<'a> {
    Mapped(Mapped<'a>),
    Read { windows: Mutex<Windows<'a>>, claimed: AtomicU64 },
}

/// Whole lines that one thread searches, chunk by chunk.
pub struct Part<'s, 'a>(PartOf<'s, 'a>);

enum PartOf<'s, 'a> {
    Mapped(&'s Mapped<'a>, MappedPart),
    Read {
        window: Arc<Window<'a>>,
        rest: Cut,
        framing: Framing,
        /// Held while a line goes on in the next window, so that one matcher gets all its pieces.
        windows: Option<MutexGuard<'s, Windows<'a>>>,
    },
}

/// A chunk that keeps its bytes alive.
#[derive(Clone)]
pub struct Portion<'a> {
    window: Option<Arc<Window<'a>>>,
    cut: Cut,
}

impl<'a> Source<'a> {
    pub(in crate::input) fn mapped(mapped: Mapped<'a>, layout: Layout) -> Self {
        let size = Some(mapped.mapping.bytes().len() as u64);
        Self { size, ..Self::new(Supply::Mapped(mapped), layout) }
    }

    pub(in crate::input) fn read(windows: Windows<'a>, layout: Layout) -> Self {
        let fits_one_window = windows.has_read_all();
        let supply = Supply::Read { windows: Mutex::new(windows), claimed: AtomicU64::new(0) };
        Self { fits_one_window, ..Self::new(supply, layout) }
    }

    fn new(supply: Supply<'a>, layout: Layout) -> Self {
        Self {
            supply,
            layout,
            size: None,
            is_live: false,
            is_decompressed: false,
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

    /// The next part, with its number in the input's order.
    pub fn claim(&self) -> Option<(u64, Part<'_, 'a>)> {
        match &self.supply {
            Supply::Mapped(mapped) => {
                mapped.claim().map(|(ticket, part)| (ticket, Part(PartOf::Mapped(mapped, part))))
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
                let (ticket, framing) = (claimed.fetch_add(1, Relaxed), windows.framing());
                let windows = (!rest.ends_line).then_some(windows);
                Some((ticket, Part(PartOf::Read { window, rest, framing, windows })))
            }
        }
    }

    /// For a search that may leave the end of a chunk unjudged: whole lines from `unjudged` in the
    /// `last` portion on, and beyond that portion by as much again. Also whether they end the text.
    pub fn next_overlapping(
        &self,
        last: Option<(Portion<'a>, usize)>,
    ) -> Option<(Portion<'a>, bool)> {
        match &self.supply {
            Supply::Mapped(mapped) => {
                let start = mapped.range.start;
                let repeated = last.map_or(start..start, |(last, from)| from..last.cut.body.end);
                let cut = mapped.lines_beyond(repeated)?;
                let is_last = cut.body.end == mapped.range.end;
                Some((Portion { window: None, cut }, is_last))
            }
            Supply::Read { windows, .. } => {
                let mut windows = windows.lock().ok()?;
                if let Some((Portion { window: Some(window), cut }, from)) = last {
                    windows.repeat(&window, from..cut.body.end);
                }
                let (window, cut) = windows.next()?;
                Some((Portion { window: Some(window), cut }, windows.has_read_all()))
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

    pub fn chunk<'p>(&'p self, portion: &'p Portion) -> Chunk<'p> {
        let (bytes, base) = match (&portion.window, &self.supply) {
            (Some(window), _) => (window.bytes(), window.base),
            (None, Supply::Mapped(mapped)) => (mapped.bytes(), 0),
            (None, Supply::Read { .. }) => unreachable!("what is read comes in windows"),
        };
        let Cut { body, starts_line, ends_line } = portion.cut.clone();
        Chunk { bytes, base, body, starts_line, ends_line, layout: self.layout }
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

    /// Shows `visit` every chunk in turn, on this thread, while it returns true.
    pub fn for_each_chunk(&self, mut visit: impl FnMut(&Chunk) -> bool) -> io::Result<()> {
        while let Some((_, part)) = self.claim() {
            for portion in part {
                let chunk = self.chunk(&portion);
                let read = chunk.offset(chunk.body.start)..chunk.offset(chunk.body.end);
                let go_on = visit(&chunk);
                if self.has_shrunk(read.end) {
                    return Err(shrunk());
                }
                if !go_on {
                    return Ok(());
                }
                self.done_with(read);
            }
        }
        self.failure().map_or(Ok(()), Err)
    }

    /// As `for_each_chunk`, with each line's content. The framing must give whole lines.
    pub fn for_each_line(&self, mut visit: impl FnMut(&[u8]) -> bool) -> io::Result<()> {
        self.for_each_chunk(|chunk| {
            chunk.lines_from(chunk.body.start).all(|line| visit(&chunk.bytes[chunk.content(line)]))
        })
    }
}

pub fn shrunk() -> io::Error {
    io::Error::other("the file shrank while it was being searched")
}

impl<'a> Iterator for Part<'_, 'a> {
    type Item = Portion<'a>;

    fn next(&mut self) -> Option<Portion<'a>> {
        match &mut self.0 {
            PartOf::Mapped(mapped, part) => {
                Some(Portion { window: None, cut: mapped.next_chunk(part)? })
            }
            PartOf::Read { window, rest, framing, windows } => {
                if rest.body.is_empty() {
                    (*window, *rest) = windows.as_mut()?.next()?;
                    windows.take_if(|_| rest.ends_line);
                }
                let cut = framing.take(window.bytes(), window.base, rest)?;
                Some(Portion { window: Some(Arc::clone(window)), cut })
            }
        }
    }
}
