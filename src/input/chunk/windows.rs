//! Reads a stream into windows: buffers that each hold some chunks and what must surround them.

use std::fs::File;
use std::io::{self, Seek};
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::buffer::Window;
use super::framing::{BINARY_BLOCK, Cut, Framing, character_boundary};
use crate::decode::peek::Stream;
use crate::frame::Records;
use crate::frame::cut;
use crate::sys;

/// Two chunks to a window: it stays in the second-level cache between the read and the search.
const CHUNKS_IN_WINDOW: usize = 2;
const MAX_READ: usize = 16 << 20;
/// The first read of a search that may stop at its first match.
const SMALL_READ: usize = 8 << 10;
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
/// What may have to be read past a record's end in order to find that end.
const LOOK_AHEAD: usize = 64 << 10;

pub struct Windows<'a> {
    reader: Stream<'a>,
    /// The pipe or terminal under `reader`, if reading may have to wait.
    pipe: Option<&'a File>,
    framing: Framing,
    /// What is being filled; `None` after the last window.
    filling: Option<Window<'a>>,
    /// Whether `filling` was handed over with a whole read in it.
    is_full: bool,
    /// Where the unsearched bytes start in `filling`.
    start: usize,
    /// How many bytes before `start` are to be searched again.
    repeated: usize,
    starts_line: bool,
    /// How much of the record at `start` has been handed out while it was open.
    open_len: usize,
    at_end: bool,
    is_out_of_memory: bool,
    failure: Option<io::Error>,
    /// The file that `reader` reads directly, if its holes are to be skipped.
    pub sparse_file: Option<&'a File>,
}

impl Framing {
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
}

impl<'a> Windows<'a> {
    /// Goes on from `first`, which holds what has been read already: all, if there is no `reader`.
    pub fn new(
        first: Window<'a>,
        reader: Option<Stream<'a>>,
        pipe: Option<&'a File>,
        mut framing: Framing,
    ) -> Self {
        if framing.prints_lines || framing.shows_open_record && pipe.is_some() {
            framing.margin = None;
        }
        Self {
            at_end: reader.is_none(),
            reader: reader.unwrap_or_else(|| Box::new(io::empty())),
            pipe,
            framing,
            is_full: first.bytes().len() >= framing.window_goal(first.base, 0, 0),
            filling: Some(first),
            start: 0,
            repeated: 0,
            starts_line: true,
            open_len: 0,
            is_out_of_memory: false,
            failure: None,
            sparse_file: None,
        }
    }

    pub fn framing(&self) -> Framing {
        self.framing
    }

    pub fn has_read_all(&self) -> bool {
        self.at_end
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Why the stream ended early, once all the windows before that have been taken.
    pub fn take_failure(&mut self) -> Option<io::Error> {
        self.failure.take_if(|_| self.filling.is_none())
    }

    /// The next window, and the stretch of it that is new.
    pub fn next(&mut self) -> Option<(Arc<Window<'a>>, Cut)> {
        let mut window = self.filling.take()?;
        let was_open = self.open_len > 0;
        let (end, ends_line) = match self.framing.records {
            Some(records) => self.read_records(&mut window, records),
            None => self.read_lines(&mut window),
        };
        let starts_line = std::mem::replace(&mut self.starts_line, ends_line);
        let stretch = Cut {
            body: self.start - std::mem::take(&mut self.repeated)..end,
            starts_line,
            ends_line,
        };
        if !self.at_end || was_open && !stretch.body.is_empty() {
            let end = end - self.open_len;
            let keep_from = self.keep_from(&window.bytes()[..end], ends_line);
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

    /// Reads until something can be searched. Returns its end, and whether a line ends there.
    fn read_lines(&mut self, window: &mut Window<'a>) -> (usize, bool) {
        self.fill(window);
        // Waiting for as much new text as old keeps a slow pipe from making the repetition quadratic.
        while self.repeated > self.framing.chunk_size
            && window.bytes().len() < 2 * self.start
            && !self.at_end
        {
            self.fill(window);
        }
        let leading_nuls = self.read_past_leading_nuls(window);
        let mut searched_for_ends = self.start + leading_nuls;
        loop {
            let bytes = window.bytes();
            if let Some(long_line) = self.first_long_line(bytes, leading_nuls, searched_for_ends) {
                self.failure = Some(line_too_long(self.framing.max_line_size));
                self.at_end = true;
                break (long_line, true);
            }
            if self.at_end {
                // What memory could not hold is cut off in mid-line, and must not be judged.
                let whole_lines = || self.framing.ends.line_start(bytes, self.start, bytes.len());
                break (if self.is_out_of_memory { whole_lines() } else { bytes.len() }, true);
            }
            if let Some(distance) = self.framing.ends.last_in(&bytes[searched_for_ends..]) {
                break (searched_for_ends + distance + 1, true);
            }
            searched_for_ends = bytes.len();
            let piece_end =
                self.framing.margin.and_then(|margin| bytes.len().checked_sub(margin + 3));
            if let Some(end) = piece_end.filter(|&end| end > self.start) {
                break (character_boundary(bytes, end), false);
            }
            self.fill(window);
        }
    }

    /// As `read_lines`. A record that was handed out while it was open comes again on its own.
    fn read_records(&mut self, window: &mut Window, records: &dyn Records) -> (usize, bool) {
        let Framing { margin, max_line_size, chunk_size, shows_open_record, .. } = self.framing;
        let (start, live_pipe) = (self.start, self.pipe.filter(|_| shows_open_record));
        if live_pipe.is_none() {
            self.fill(window);
        }
        loop {
            let (bytes, starts_line) = (window.bytes(), self.starts_line);
            let ends_line = self.at_end && !self.is_out_of_memory;
            let held = Cut { body: start..bytes.len(), starts_line, ends_line };
            let held = self.framing.chunk(bytes, held);
            let settled = if ends_line { bytes.len() } else { records.settled_end(&held) };
            let allows_pieces = margin.is_some() && (!starts_line || held.body.len() > chunk_size);
            let found = if self.open_len > 0 {
                let next = records.first_start(&held.lines(start..settled), start + 1..settled);
                next.or(ends_line.then_some(settled)).map(|end| (end, true))
            } else if ends_line {
                Some((settled, true))
            } else {
                cut::searchable(records, &held, allows_pieces)
            };
            let long_record = match found {
                Some(_) if margin.is_some() => None,
                Some((end, _)) => cut::first_too_long(&held.lines(start..end), max_line_size),
                None => {
                    let longest = (settled - start).max(bytes.len() - settled);
                    (longest.saturating_sub(LOOK_AHEAD) > max_line_size).then_some(start)
                }
            };
            if let Some(end) = long_record {
                (self.failure, self.at_end) = (Some(too_long("a record", max_line_size, "")), true);
                self.open_len = 0;
                window.truncate(end);
                return (end, true);
            } else if found.is_some() || self.at_end {
                self.open_len = 0;
                return found.unwrap_or((start, true));
            }
            let quiet = if settled == bytes.len() { QUIET } else { QUIET_IN_LINE };
            if live_pipe.is_some_and(|pipe| {
                starts_line && settled - start > self.open_len && !sys::is_readable(pipe, quiet)
            }) {
                self.open_len = settled - start;
                return (settled, true);
            }
            self.read_more_of_record(window);
        }
    }

    /// Reading in steps that grow with the record keeps the search for its end linear.
    fn read_more_of_record(&mut self, window: &mut Window) {
        let held = window.bytes().len() - self.start;
        self.fill(window);
        while held > LARGE_RECORD
            && window.bytes().len() - self.start < (held + held / 4).min(self.framing.max_line_size)
            && !self.at_end
            && self.pipe.is_none_or(|pipe| sys::is_readable(pipe, PATIENCE))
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
        let next = match self.framing.max_line_size {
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
        let Framing { ends, margin, max_line_size, .. } = self.framing;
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
        let goal = self.framing.window_goal(window.base, window.bytes().len(), self.start);
        let mut deadline = None;
        while window.bytes().len() < goal && !self.at_end {
            let outcome = window.make_room(goal);
            self.is_out_of_memory = outcome.is_err();
            let outcome = outcome.and_then(|()| window.read(&mut self.reader, goal));
            self.at_end = !matches!(outcome, Ok(1..));
            self.failure = outcome.err();
            if let Some(pipe) = self.pipe.filter(|_| window.bytes().len() < goal && !self.at_end) {
                let patience =
                    if self.framing.sees_whole_blocks { PATIENCE } else { Duration::ZERO };
                let deadline = *deadline.get_or_insert_with(|| Instant::now() + patience);
                if !sys::is_readable(pipe, deadline.saturating_duration_since(Instant::now())) {
                    return;
                }
            }
        }
    }

    /// The start of the first unsearched line past the limit, where whole lines are held.
    /// No line ends between the unsearched bytes' start and `known`. The first `exempt` do not count.
    fn first_long_line(&self, bytes: &[u8], exempt: usize, known: usize) -> Option<usize> {
        let Framing { ends, max_line_size, margin: None, .. } = self.framing else { return None };
        let mut start = self.start + exempt;
        while bytes.len() - start > max_line_size {
            let next = ends.line_start(bytes, known.max(start), start + max_line_size + 1);
            if next == known.max(start) {
                return Some(if start == self.start + exempt { self.start } else { start });
            }
            start = next;
        }
        None
    }

    /// Where the bytes start that the next window must show before its own.
    fn keep_from(&self, searched: &[u8], ends_line: bool) -> usize {
        if !ends_line {
            return searched.len().saturating_sub(self.framing.margin.unwrap_or(0));
        }
        let all = Cut { body: 0..searched.len(), starts_line: true, ends_line };
        let text = self.framing.chunk(searched, all);
        text.units_before(0, searched.len(), self.framing.lines_before).0
    }
}

fn is_all_nuls(bytes: &[u8]) -> bool {
    bytes.chunks(256).all(|block| block.iter().fold(0, |bits, byte| bits | byte) == 0)
}

fn line_too_long(limit: usize) -> io::Error {
    too_long("a line", limit, ", or search for a fixed string with -c, -o or --excerpt")
}

fn too_long(what: &str, limit: usize, advice: &str) -> io::Error {
    let size = match limit.trailing_zeros() {
        20.. => format!("{} MiB", limit >> 20),
        _ => format!("{limit} bytes"),
    };
    io::Error::new(
        io::ErrorKind::OutOfMemory,
        format!("{what} is longer than the limit of {size}; raise it with --max-line-size{advice}"),
    )
}
