//! Decides from where on an input is binary.
//!
//! GNU grep gives up on a whole buffer once it holds a NUL. To answer alike at any chunk size,
//! the input is seen as blocks of that buffer's size, and is binary from the first with a NUL.

use crate::input::BINARY_BLOCK;
use crate::lines::Chunk;
use crate::search::config::ScanConfig;

pub struct NulWatch {
    pub first_nul: Option<u64>,
    /// No NUL stands before this offset, unless `first_nul` says so.
    seen_to: u64,
    minds_nuls: bool,
    hides_binary: bool,
}

impl NulWatch {
    pub fn new(config: &ScanConfig) -> Self {
        let ScanConfig { minds_nuls, hides_binary, .. } = *config;
        Self { first_nul: None, seen_to: 0, minds_nuls, hides_binary }
    }

    /// Takes note of the first NUL of the chunk's body.
    pub fn pass(&mut self, chunk: &Chunk, first_nul: Option<usize>) {
        let first_nul = first_nul.filter(|_| self.minds_nuls);
        self.first_nul = self.first_nul.or(first_nul.map(|at| chunk.offset(at)));
        self.seen_to = self.seen_to.max(chunk.offset(chunk.body.end));
    }

    /// Whether what ends at `end` reaches into the binary part, and is therefore not shown. It may
    /// look past the chunk's body.
    #[inline]
    pub fn hides(&mut self, chunk: &Chunk, end: usize) -> bool {
        let is_clear = self.first_nul.is_none() && chunk.offset(end) + BINARY_BLOCK <= self.seen_to;
        self.minds_nuls && !is_clear && self.is_binary(chunk, end) && self.hides_binary
    }

    #[inline]
    fn is_binary(&mut self, chunk: &Chunk, end: usize) -> bool {
        let block_end = chunk.offset(end).next_multiple_of(BINARY_BLOCK);
        if self.first_nul.is_none() && block_end > self.seen_to {
            let ahead =
                chunk.position(self.seen_to)..chunk.position(block_end).min(chunk.bytes.len());
            let nul = memchr::memchr(0, chunk.bytes.get(ahead.clone()).unwrap_or_default());
            self.first_nul = nul.map(|at| chunk.offset(ahead.start + at));
            self.seen_to = self.seen_to.max(chunk.offset(ahead.end));
        }
        self.first_nul.is_some_and(|nul| nul < block_end)
    }
}
