//! Counts a chunk's line ends and looks for its first NUL, while the chunk is still in the cache.

use std::ops::Range;

use crate::lines::{Chunk, LineEnds};
use crate::pattern::Findings;
use crate::simd::Width;

#[derive(Default)]
pub struct Census {
    pub line_ends: u64,
    /// For each hit, the line ends in the chunk before it. Empty unless lines are numbered.
    pub before_hits: Vec<u64>,
    pub first_nul: Option<usize>,
}

impl Census {
    pub fn take(&mut self, width: Width, chunk: &Chunk, found: &Findings, line_numbers: bool) {
        (self.line_ends, self.first_nul) = (0, None);
        self.before_hits.clear();
        let mut at = chunk.body.start;
        for hit in found.hits.iter().take_while(|_| line_numbers) {
            self.add(width, chunk, at..hit.end);
            self.before_hits.push(self.line_ends);
            at = hit.end;
        }
        self.add(width, chunk, at..chunk.body.end);
    }

    #[inline]
    fn add(&mut self, width: Width, chunk: &Chunk, range: Range<usize>) {
        let ends = chunk.layout.ends;
        let (count, has_nul) = width.count(chunk.bytes, range.clone(), ends.terminator());
        self.line_ends += count;
        if has_nul && ends == LineEnds::NewlineOrNul {
            let find = || memchr::memchr(0, &chunk.bytes[range.clone()]).map(|at| range.start + at);
            self.first_nul = self.first_nul.or_else(find);
            self.line_ends += width.count(chunk.bytes, range, 0).0;
        }
    }
}
