//! The memory that a stream is read into, reused from window to window and from file to file.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Mutex;

use crate::sys::{self, TryGrow};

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
        self.make_room(goal)?;
        loop {
            match reader.read(&mut self.buffer[LEAD..][self.len..goal]) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                outcome => return outcome.inspect(|count| self.len += count),
            }
        }
    }

    pub fn make_room(&mut self, len: usize) -> io::Result<()> {
        let (old, new) = (self.buffer.len(), LEAD + len);
        if self.len == 0 && old < new {
            self.buffer = zeroed(new)?;
        } else if old < new {
            (self.buffer.try_grow(new - old).or_else(|_| self.buffer.try_grow_exact(new - old)))
                .map_err(|_| out_of_memory(new))?;
            self.buffer.resize(new, 0);
        }
        Ok(())
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// A window of the bytes in `range`, with `nuls` NULs put in before `at`.
    pub fn copy(&self, range: Range<usize>, at: usize, nuls: usize) -> io::Result<Self> {
        let (base, len) = (self.base + range.start as u64, range.len() + nuls);
        let mut copy = Self::new(self.pool, base);
        if nuls > 0 {
            copy.buffer = Vec::new();
        }
        copy.make_room(len)?;
        copy.len = len;
        let (before, after) = (&self.bytes()[range.start..at], &self.bytes()[at..range.end]);
        copy.buffer[LEAD..][..before.len()].copy_from_slice(before);
        copy.buffer[LEAD + len - after.len()..][..after.len()].copy_from_slice(after);
        Ok(copy)
    }
}

/// Memory that the system hands out zeroed costs nothing until it is written.
fn zeroed(len: usize) -> io::Result<Vec<u8>> {
    sys::try_zeros(len).ok_or_else(|| out_of_memory(len))
}

fn out_of_memory(len: usize) -> io::Error {
    let size = len.div_ceil(1 << 20);
    io::Error::other(format!("not enough memory to hold {size} MiB of text at once"))
}

impl Drop for Window<'_> {
    fn drop(&mut self) {
        if let (Ok(mut spare), 1..=MAX_POOLED) = (self.pool.0.lock(), self.buffer.len()) {
            spare.push(std::mem::take(&mut self.buffer));
        }
    }
}
