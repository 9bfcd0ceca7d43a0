//! Reads a stream into windows: buffers that each hold some chunks and what must surround them.

use std::fs::File;
use std::io::{self, Seek};
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::buffer::Window;
use super::chunking::{Chunking, Extent};
use super::size_limit::{first_too_long, too_long, unit_too_long};
use crate::decode::peek::Stream;
use crate::frame::{Chunk, SharedFramer, cut};
use crate::input::live::Live;
use crate::sys;

/// How long a pipe may take to complete a binary block before its lines are searched anyway.
/// Long enough for a writer that is merely waiting for a core, and too short to be seen.
const PATIENCE: Duration = Duration::from_millis(25);
/// The NULs that start a line take no memory, so they may be this many times the line limit.
const LEADING_NULS_FACTOR: usize = 16;
/// How long a pipe must be quiet before its open record is searched. A writer that stopped in
/// mid-line has more to write, and is given longer.
const QUIET: Duration = Duration::from_millis(250);
const QUIET_IN_LINE: Duration = Duration::from_secs(1);
/// From this size on, a record must grow by a quarter before its end is looked for again.
const LARGE_RECORD: usize = 1 << 20;

pub struct Windows<'a> {
    reader: Stream<'a>,
    /// What is under `reader`, if reading may have to wait.
    live: Option<&'a dyn Live>,
    chunking: Chunking,
    framer: SharedFramer,
    /// What is being filled; `None` after the last window.
    filling: Option<Window<'a>>,
    /// Whether `filling` was handed over with a whole read in it.
    is_full: bool,
    /// Where the unsearched bytes start in `filling`.
    start: usize,
    /// How many bytes before `start` are to be searched again.
    repeated: usize,
    starts_unit: bool,
    /// How much of the record at `start` has been handed out while it was open.
    open_len: usize,
    at_end: bool,
    is_out_of_memory: bool,
    failure: Option<io::Error>,
    /// The file that `reader` reads directly, if its holes are to be skipped.
    pub sparse_file: Option<&'a File>,
}

impl<'a> Windows<'a> {
    /// Goes on from `first`, which holds what has been read already: all, if there is no `reader`.
    pub fn new(
        first: Window<'a>,
        reader: Option<Stream<'a>>,
        live: Option<&'a dyn Live>,
        mut chunking: Chunking,
        framer: SharedFramer,
    ) -> Self {
        chunking.shows_open_unit &= live.is_some() && framer.get().is_open_ended();
        if chunking.prints_lines || chunking.shows_open_unit {
            chunking.margin = None;
        }
        Self {
            at_end: reader.is_none(),
            reader: reader.unwrap_or_else(|| Box::new(io::empty())),
            live,
            chunking,
            framer,
            is_full: first.bytes().len() >= chunking.window_goal(first.base, 0, 0),
            filling: Some(first),
            start: 0,
            repeated: 0,
            starts_unit: true,
            open_len: 0,
            is_out_of_memory: false,
            failure: None,
            sparse_file: None,
        }
    }

    pub fn chunking(&self) -> Chunking {
        self.chunking
    }

    pub fn has_read_all(&self) -> bool {
        self.at_end
    }

    /// How much of the latest stretch is a unit that will come again.
    pub fn open_len(&self) -> usize {
        self.open_len
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Why the stream ended early, once all the windows before that have been taken.
    pub fn take_failure(&mut self) -> Option<io::Error> {
        self.failure.take_if(|_| self.filling.is_none())
    }

    /// The next window, and the stretch of it that is new.
    pub fn next(&mut self) -> Option<(Arc<Window<'a>>, Extent)> {
        let mut window = self.filling.take()?;
        let was_open = self.open_len > 0;
        let (end, ends_unit) = self.read_units(&mut window);
        let starts_unit = std::mem::replace(&mut self.starts_unit, ends_unit);
        let stretch = Extent {
            body: self.start - std::mem::take(&mut self.repeated)..end,
            starts_unit,
            ends_unit,
        };
        if !self.at_end || was_open && !stretch.body.is_empty() {
            let end = end - self.open_len;
            let keep_from = self.keep_from(&window.bytes()[..end], ends_unit);
            match window.copy(keep_from..window.bytes().len(), end, 0) {
                Ok(mut next) => {
                    next.base += self.skip_hole(&window.bytes()[keep_from.min(self.start)..]);
                    self.filling = Some(next);
                }
                Err(error) => self.failure = Some(error),
            }
            self.start = end - keep_from;
        }
        Some((Arc::new(window), stretch))
    }

    /// Reads until something can be searched. Returns its end, and whether a unit ends there.
    fn read_units(&mut self, window: &mut Window<'a>) -> (usize, bool) {
        let (start, framer) = (self.start, self.framer.clone());
        let leading_nuls = self.read_new_text(window);
        let mut examined = start + leading_nuls;
        loop {
            // What memory could not hold is cut off inside a unit, and must not be judged.
            let ends_unit = self.at_end && !self.is_out_of_memory;
            let body = start..window.bytes().len();
            let held = Extent { body, starts_unit: self.starts_unit, ends_unit };
            let held = self.chunking.chunk(window.bytes(), held, framer.get());
            let found = self.searchable(&held, examined);
            let limited = Chunk { body: start + leading_nuls..held.body.end, ..held };
            if let Some(long_unit) =
                first_too_long(&limited, found.map(|(end, _)| end), self.chunking)
            {
                self.failure = Some(unit_too_long(&held, self.chunking.max_line_size));
                (self.at_end, self.open_len) = (true, 0);
                return (if long_unit == limited.body.start { start } else { long_unit }, true);
            } else if found.is_some() || self.at_end {
                self.open_len = 0;
                return found.unwrap_or((start, true));
            } else if let Some(end) = self.open_unit_end(&held) {
                self.open_len = end - start;
                return (end, true);
            }
            examined = held.body.end;
            self.read_more_of_unit(window);
        }
    }

    /// The first read for a window. Returns the number of NULs that its new text starts with.
    fn read_new_text(&mut self, window: &mut Window<'a>) -> usize {
        // A unit that is held already may have to be shown before any more comes.
        if !self.chunking.shows_open_unit || window.bytes().len() == self.start {
            self.fill(window);
        }
        // Waiting for as much new text as old keeps a slow pipe from making the repetition quadratic.
        while self.repeated > self.chunking.chunk_size
            && window.bytes().len() < 2 * self.start
            && !self.at_end
        {
            self.fill(window);
        }
        self.read_past_leading_nuls(window)
    }

    /// As `cut::searchable`. A unit that was handed out while it was open comes again on its own.
    fn searchable(&self, held: &Chunk, examined: usize) -> Option<(usize, bool)> {
        let Range { start, end } = held.body;
        if self.open_len > 0 {
            let settled = if held.ends_unit { end } else { held.framer.settled_end(held) };
            let next = held.framer.first_start(&held.lines(start..settled), start + 1..settled);
            next.or(held.ends_unit.then_some(end)).map(|end| (end, true))
        } else if held.ends_unit {
            Some((end, true))
        } else {
            cut::searchable(held, examined, self.chunking.margin, self.chunking.chunk_size)
        }
    }

    /// The end of what has come of the unit in `held`, if it has grown and the pipe has gone quiet.
    fn open_unit_end(&self, held: &Chunk) -> Option<usize> {
        let live = self.live.filter(|_| self.chunking.shows_open_unit && held.starts_unit)?;
        let settled = held.framer.settled_end(held);
        let quiet = if settled == held.body.end { QUIET } else { QUIET_IN_LINE };
        let has_grown = settled - held.body.start > self.open_len;
        (has_grown && !live.is_readable(quiet)).then_some(settled)
    }

    /// A record's end is looked for from its start each time, so reading in steps that grow with it
    /// keeps that linear.
    fn read_more_of_unit(&mut self, window: &mut Window) {
        let held = window.bytes().len() - self.start;
        self.fill(window);
        while held > LARGE_RECORD
            && self.framer.get().has_multiline_units()
            && window.bytes().len() - self.start
                < (held + held / 4).min(self.chunking.max_line_size)
            && !self.at_end
            && self.live.is_none_or(|live| live.is_readable(PATIENCE))
        {
            self.fill(window);
        }
    }

    /// Makes the next stretch begin with `lines`, the end of the stretch in the `last` window.
    pub fn repeat(&mut self, last: &Window<'a>, lines: Range<usize>) {
        if lines.is_empty() || self.filling.take().is_none() {
            return;
        }
        let keep_from = self.keep_from(&last.bytes()[..lines.start], true);
        (self.start, self.repeated) = (lines.end - keep_from, lines.len());
        let next = match self.chunking.max_line_size {
            limit if lines.len() > limit => Err(too_long("a possible match", limit, "")),
            _ => last.copy(keep_from..last.bytes().len(), lines.end, 0),
        };
        self.filling = next.map_err(|error| self.failure = Some(error)).ok();
    }

    /// Moves past the hole that the reader stands in, if the `latest` bytes lie in it too.
    /// Returns the distance.
    fn skip_hole(&self, latest: &[u8]) -> u64 {
        let skipped = self.sparse_file.filter(|_| is_all_nuls(latest)).and_then(|mut file| {
            let here = file.stream_position().ok()?;
            Some(sys::seek_data(file, here)?.saturating_sub(here))
        });
        skipped.unwrap_or(0)
    }

    /// A log that was truncated under its writer starts with a line of many NULs. They are counted
    /// and dropped, and then put back as memory that is never written. Returns their number.
    fn read_past_leading_nuls(&mut self, window: &mut Window<'a>) -> usize {
        let Chunking { ends, margin, max_line_size, .. } = self.chunking;
        let (start, mut nuls) = (self.start, 0);
        while margin.is_none()
            && !ends.contains(0)
            && !self.at_end
            && nuls / LEADING_NULS_FACTOR < max_line_size
            && is_all_nuls(&window.bytes()[start..])
        {
            nuls += window.bytes().len() - start;
            window.truncate(start);
            self.fill(window);
        }
        if nuls > 0 {
            match window.copy(0..window.bytes().len(), start, nuls) {
                Ok(whole) => *window = whole,
                Err(error) => {
                    (self.failure, self.at_end, nuls) = (Some(error), true, 0);
                    window.truncate(start);
                }
            }
        }
        nuls
    }

    /// Reads until the window is full, or the stream ends or makes us wait.
    fn fill(&mut self, window: &mut Window) {
        if std::mem::take(&mut self.is_full) {
            return;
        }
        let goal = self.chunking.window_goal(window.base, window.bytes().len(), self.start);
        let mut deadline = None;
        while window.bytes().len() < goal && !self.at_end {
            let outcome = window.make_room(goal);
            self.is_out_of_memory = outcome.is_err();
            let outcome = outcome.and_then(|()| window.read(&mut self.reader, goal));
            self.at_end = !matches!(outcome, Ok(1..));
            self.failure = outcome.err();
            if let Some(live) = self.live.filter(|_| window.bytes().len() < goal && !self.at_end) {
                let patience =
                    if self.chunking.sees_whole_blocks { PATIENCE } else { Duration::ZERO };
                let deadline = *deadline.get_or_insert_with(|| Instant::now() + patience);
                if !live.is_readable(deadline.saturating_duration_since(Instant::now())) {
                    return;
                }
            }
        }
    }

    /// Where the bytes start that the next window must show before its own.
    fn keep_from(&self, searched: &[u8], ends_unit: bool) -> usize {
        if !ends_unit {
            return searched.len().saturating_sub(self.chunking.margin.unwrap_or(0));
        }
        let all = Extent::of_whole_units(0..searched.len());
        let text = self.chunking.chunk(searched, all, self.framer.get());
        text.units_before(0, searched.len(), self.chunking.units_before).0
    }
}

fn is_all_nuls(bytes: &[u8]) -> bool {
    bytes.chunks(256).all(|block| block.iter().fold(0, |bits, byte| bits | byte) == 0)
}
