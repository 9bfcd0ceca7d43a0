//! Reads a stream into windows: buffers that each hold some chunks and what must surround them.

use std::io::{self, Read};
use std::os::fd::BorrowedFd;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::framing::{BINARY_BLOCK, Cut, Framing, character_boundary};
use crate::input::os;
use crate::input::peek::Stream;

/// Two chunks to a window: it stays in the second-level cache between the read and the search.
const CHUNKS_IN_WINDOW: usize = 2;
const MAX_READ: usize = 16 << 20;
/// The first read of a search that may stop at its first match.
const SMALL_READ: usize = 8 << 10;
/// How long a pipe may take to complete a binary block before its lines are searched anyway.
/// Long enough for a writer that is merely waiting for a core, and too short to be seen.
const PATIENCE: Duration = Duration::from_millis(25);
/// A buffer that grew past this for a long line is not kept.
const MAX_POOLED: usize = 4 << 20;

/// Left unused at a buffer's start. A large allocation begins 16 bytes into a page, and some AMD
/// processors copy a file's pages to there several times slower than to a cache line's start.
const LEAD: usize = 48;

/// Spare buffers, which saves clearing fresh memory for every window and file.
#[derive(Default)]
pub struct Pool(Mutex<Vec<Vec<u8>>>);

impl Pool {
    /// Frees what a large input needed, so that each thread does not keep its own peak.
    pub fn shrink(&self) {
        self.0.lock().into_iter().for_each(|mut spare| spare.truncate(2));
    }
}

/// Bytes of a stream, in a buffer that returns to its pool.
pub struct Window<'a> {
    buffer: Vec<u8>,
    len: usize,
    pub base: u64,
    pool: &'a Pool,
}

impl<'a> Window<'a> {
    pub fn new(pool: &'a Pool, base: u64) -> Self {
        let buffer = pool.0.lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_default();
        Self { buffer, len: 0, base, pool }
    }

    pub fn bytes(&self) -> &[u8] {
        self.buffer.get(LEAD..LEAD + self.len).unwrap_or_default()
    }

    /// Adds one read, up to a length of `goal`.
    pub fn read(&mut self, reader: &mut impl Read, goal: usize) -> io::Result<usize> {
        self.make_room(goal);
        loop {
            match reader.read(&mut self.buffer[LEAD..][self.len..goal]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => return outcome.inspect(|count| self.len += count),
            }
        }
    }

    fn make_room(&mut self, len: usize) {
        let len = LEAD + len;
        if self.len == 0 && self.buffer.len() < len {
            // Memory that the system hands out zeroed costs nothing until it is written.
            self.buffer = vec![0; len];
        } else if self.buffer.len() < len {
            self.buffer.resize(len, 0);
        }
    }

    /// A window that starts with a copy of the bytes from `from` on.
    fn successor(&self, from: usize) -> Self {
        let mut next = Self::new(self.pool, self.base + from as u64);
        next.make_room(self.len - from);
        next.len = self.len - from;
        next.buffer[LEAD..][..next.len].copy_from_slice(&self.bytes()[from..]);
        next
    }
}

impl Drop for Window<'_> {
    fn drop(&mut self) {
        if let (Ok(mut spare), 1..=MAX_POOLED) = (self.pool.0.lock(), self.buffer.len()) {
            spare.push(std::mem::take(&mut self.buffer));
        }
    }
}

pub struct Windows<'a> {
    reader: Stream<'a>,
    /// The pipe or terminal under `reader`, if reading may have to wait.
    pipe: Option<BorrowedFd<'a>>,
    framing: Framing,
    /// What is being filled; `None` after the last window.
    filling: Option<Window<'a>>,
    /// Whether `filling` was handed over with a whole read in it.
    is_full: bool,
    /// Where the unsearched bytes start in `filling`.
    start: usize,
    starts_line: bool,
    at_end: bool,
    failure: Option<io::Error>,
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
        pipe: Option<BorrowedFd<'a>>,
        mut framing: Framing,
    ) -> Self {
        if framing.prints_lines {
            framing.margin = None;
        }
        Self {
            at_end: reader.is_none(),
            reader: reader.unwrap_or_else(|| Box::new(io::empty())),
            pipe,
            framing,
            is_full: first.len >= framing.window_goal(first.base, 0, 0),
            filling: Some(first),
            start: 0,
            starts_line: true,
            failure: None,
        }
    }

    pub fn framing(&self) -> Framing {
        self.framing
    }

    pub fn has_read_all(&self) -> bool {
        self.at_end
    }

    /// Why the stream ended early, once all the windows before that have been taken.
    pub fn take_failure(&mut self) -> Option<io::Error> {
        self.failure.take_if(|_| self.filling.is_none())
    }

    /// The next window, and the stretch of it that is new.
    pub fn next(&mut self) -> Option<(Arc<Window<'a>>, Cut)> {
        let mut window = self.filling.take()?;
        let mut searched_for_ends = self.start;
        let (end, ends_line) = loop {
            self.fill(&mut window);
            let bytes = window.bytes();
            if let Some(long_line) = self.first_long_line(bytes, searched_for_ends) {
                self.failure = Some(line_too_long(self.framing.max_line_size));
                self.at_end = true;
                break (long_line, true);
            }
            if self.at_end {
                break (bytes.len(), true);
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
        };
        let starts_line = std::mem::replace(&mut self.starts_line, ends_line);
        let stretch = Cut { body: self.start..end, starts_line, ends_line };
        if !self.at_end {
            let keep_from = self.keep_from(&window.bytes()[..end], ends_line);
            self.filling = Some(window.successor(keep_from));
            self.start = end - keep_from;
        }
        Some((Arc::new(window), stretch))
    }

    /// Reads until the window is full, or the stream ends or makes us wait.
    fn fill(&mut self, window: &mut Window) {
        if std::mem::take(&mut self.is_full) {
            return;
        }
        let goal = self.framing.window_goal(window.base, window.len, self.start);
        let mut deadline = None;
        while window.len < goal && !self.at_end {
            let outcome = window.read(&mut self.reader, goal);
            self.at_end = !matches!(outcome, Ok(1..));
            self.failure = outcome.err();
            if let Some(pipe) = self.pipe.filter(|_| window.len < goal && !self.at_end) {
                let patience =
                    if self.framing.sees_whole_blocks { PATIENCE } else { Duration::ZERO };
                let deadline = *deadline.get_or_insert_with(|| Instant::now() + patience);
                if !os::is_readable(pipe, deadline.saturating_duration_since(Instant::now())) {
                    return;
                }
            }
        }
    }

    /// The start of the first unsearched line past the limit, where whole lines are held.
    /// No line ends between the unsearched bytes' start and `known`.
    fn first_long_line(&self, bytes: &[u8], known: usize) -> Option<usize> {
        let Framing { ends, max_line_size, margin: None, .. } = self.framing else { return None };
        let mut start = self.start;
        while bytes.len() - start > max_line_size {
            let next = ends.line_start(bytes, known.max(start), start + max_line_size + 1);
            if next == known.max(start) {
                return Some(start);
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
        let mut from = searched.len();
        for _ in 0..self.framing.lines_before {
            let Some(terminator) = from.checked_sub(1) else { break };
            from = self.framing.ends.line_start(searched, 0, terminator);
        }
        from
    }
}

fn line_too_long(limit: usize) -> io::Error {
    let size = match limit.trailing_zeros() {
        20.. => format!("{} MiB", limit >> 20),
        _ => format!("{limit} bytes"),
    };
    io::Error::new(
        io::ErrorKind::OutOfMemory,
        format!(
            "a line is longer than the limit of {size}; raise it with --max-line-size, \
         or search for a fixed string with -c, -o or --excerpt"
        ),
    )
}
