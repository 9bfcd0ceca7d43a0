//! Brings the next chunk into the cache while a filter works through the hits of this one. The scan
//! of that chunk would otherwise wait for memory, with nothing else to do.

use crate::frame::Chunk;
use crate::simd::prefetch;

const CACHE_LINE: usize = 64;
/// More requests at once than this would make the filter wait.
const MOST_PER_HIT: usize = 4;

pub struct NextChunk<'a> {
    bytes: &'a [u8],
    at: usize,
    end: usize,
    lines_per_hit: usize,
}

impl<'a> NextChunk<'a> {
    pub fn after(chunk: &Chunk<'a>, hits: usize) -> Self {
        let (at, len) = (chunk.body.end, chunk.body.len());
        let lines_per_hit = len.div_ceil(CACHE_LINE * hits.max(1)).min(MOST_PER_HIT);
        Self { bytes: chunk.bytes, at, end: chunk.bytes.len().min(at + len), lines_per_hit }
    }

    /// Asks for one hit's share.
    #[inline(always)]
    pub fn fetch_some(&mut self) {
        if self.at < self.end {
            for _ in 0..self.lines_per_hit {
                prefetch(self.bytes, self.at);
                self.at += CACHE_LINE;
            }
        }
    }
}
