//! Measures a chunk while it is still in the cache: its line ends, its first NUL, and where its
//! matching lines start.

use std::ops::Range;

use super::findings::LineCounts;
use super::plan::{Plan, Polarity};
use super::rules::NulSearch;
use crate::frame::{Chunk, LineEnds};
use crate::input::BINARY_BLOCK;
use crate::matcher::Hits;
use crate::simd::Width;

impl LineCounts {
    /// Also widens `hits` to their lines' starts, if those are needed. `is_all` says that the chunk
    /// is its input's whole text, and `nul_free` need not be checked for NULs.
    pub fn measure(
        &mut self,
        plan: &Plan,
        chunk: &Chunk,
        hits: &mut Hits,
        is_all: bool,
        nul_free: Range<usize>,
    ) {
        (self.line_ends, self.first_nul) = (0, None);
        self.before_hits.clear();
        let (mut at, inverts) = (chunk.body.start, plan.hit_polarity() == Polarity::Others);
        if plan.needs_line_starts() && !plan.has_filters() && !chunk.is_piece() {
            widen_to_line_starts(chunk, hits);
        }
        if inverts && chunk.has_multiline_units() && !chunk.is_piece() {
            self.records = chunk.units_from(at).count() as u64;
        }
        // Most files of a tree are small and hold no match.
        if is_all && hits.count() == 0 && !inverts {
            return;
        }
        let width = plan.vectors.unwrap_or(Width::PORTABLE);
        if !plan.needs.line_numbers && !inverts {
            let is_in_sample =
                plan.rules.binary.nuls != NulSearch::Sampled || chunk.offset(at) < BINARY_BLOCK;
            let in_body = |at: usize| at.clamp(chunk.body.start, chunk.body.end);
            let unchecked = [at..in_body(nul_free.start), in_body(nul_free.end)..chunk.body.end];
            let has_nul = |range| width.has_nul(chunk.bytes, range, chunk.body.end);
            if plan.minds_nuls() && is_in_sample && unchecked.into_iter().any(has_nul) {
                self.first_nul = first_nul(chunk, chunk.body.clone());
            }
            return;
        }
        let counts_nuls = chunk.layout.ends == LineEnds::NewlineOrNul && !plan.skips_nul_runs();
        for hit in hits.ranges.iter().take_while(|_| plan.needs.line_numbers) {
            self.add(width, chunk, at..hit.start, counts_nuls);
            self.before_hits.push(self.line_ends);
            at = hit.start;
        }
        self.add(width, chunk, at..chunk.body.end, counts_nuls);
    }

    #[inline]
    fn add(&mut self, width: Width, chunk: &Chunk, range: Range<usize>, counts_nuls: bool) {
        let terminator = chunk.layout.ends.terminator();
        let upcoming = chunk.body.end + (range.start - chunk.body.start) / 2;
        let (count, has_nul) = width.count(chunk.bytes, range.clone(), terminator, upcoming);
        self.line_ends += count;
        if has_nul {
            self.first_nul = self.first_nul.or_else(|| first_nul(chunk, range.clone()));
            if counts_nuls {
                self.line_ends += width.count(chunk.bytes, range, 0, upcoming).0;
            }
        }
    }
}

/// A matcher's hit starts somewhere in its line. A hit that is a record is whole already.
pub fn widen_to_line_starts(chunk: &Chunk, hits: &mut Hits) {
    if chunk.has_multiline_units() {
        return;
    }
    let mut floor = chunk.body.start;
    for hit in &mut hits.ranges {
        if hit.start > floor {
            hit.start = chunk.line_start(floor, hit.start);
        }
        floor = hit.end + 1;
    }
}

pub fn first_nul(chunk: &Chunk, range: Range<usize>) -> Option<usize> {
    memchr::memchr(0, &chunk.bytes[range.clone()]).map(|at| range.start + at)
}
