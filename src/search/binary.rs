//! Decides from where on an input is binary.
//!
//! GNU grep gives up on a whole buffer once it holds a NUL. To answer alike at any chunk size,
//! the input is seen as blocks of that buffer's size, and is binary from the first with a NUL.

use crate::input::BINARY_BLOCK;
use crate::lines::Chunk;

#[derive(Default)]
pub struct NulWatch {
    pub first_nul: Option<u64>,
    /// No NUL stands before this offset, unless `first_nul` says so.
    seen_to: u64,
}

impl NulWatch {
    /// Takes note of the first NUL of the chunk's body.
    pub fn pass(&mut self, chunk: &Chunk, first_nul: Option<usize>) {
        self.first_nul = self.first_nul.or(first_nul.map(|at| chunk.offset(at)));
        self.seen_to = self.seen_to.max(chunk.offset(chunk.body.end));
    }

    /// Whether what ends at `end` reaches into the binary part. It may look past the chunk's body.
    #[inline]
    pub fn is_binary(&mut self, chunk: &Chunk, end: usize) -> bool {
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
