//! Measures a chunk while it is still in the cache: its line ends, its first NUL, and where its
//! matching lines start.

use std::ops::Range;

use super::config::ScanConfig;
use crate::lines::{Chunk, LineEnds};
use crate::pattern::Findings;
use crate::simd::Width;

#[derive(Default)]
pub struct LineCounter {
    pub line_ends: u64,
    /// For each hit, the line ends in the chunk before it. Empty unless lines are numbered.
    pub before_hits: Vec<u64>,
    /// Where each hit's line starts. Empty unless those lines are whole and are printed.
    pub starts: Vec<usize>,
    pub first_nul: Option<usize>,
}

impl LineCounter {
    /// `is_all` says that the chunk is its input's whole text.
    pub fn take(
        &mut self,
        width: Width,
        chunk: &Chunk,
        found: &Findings,
        needs: &ScanConfig,
        is_all: bool,
    ) {
        (self.line_ends, self.first_nul) = (0, None);
        self.before_hits.clear();
        self.starts.clear();
        let mut at = chunk.body.start;
        if needs.line_starts && !chunk.is_piece() {
            let start_of = |end| chunk.layout.ends.line_start(chunk.bytes, at, end);
            self.starts.extend(found.hits.iter().map(|hit| start_of(hit.end)));
        }
        // Most files of a tree are small and hold no match.
        if !needs.census || is_all && found.hits.is_empty() && !needs.invert {
            return;
        }
        if !needs.line_numbers && !needs.invert {
            self.first_nul =
                memchr::memchr(0, &chunk.bytes[chunk.body.clone()]).map(|nul| at + nul);
            return;
        }
        for hit in found.hits.iter().take_while(|_| needs.line_numbers) {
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
