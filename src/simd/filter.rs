//! The filter that all engines share: it skips to the next place where a pattern may start, and
//! rests when there are too many such places.
//!
//! Each position is tested once, a block at a time, so the filter adds O(1) a byte.

use std::ops::Range;

use super::Width;
use super::marks::{BLOCK, Marks};
use super::schedule::TrialSchedule;
use super::sieve::{MAX_BUCKETED, SAMPLE_LEN, Sieve};
use super::vector::WORD;

/// With a candidate in every fourth byte, the bare algorithm is quicker than hopping.
const TOO_MANY: usize = BLOCK / 4;
/// Long enough that the wasted block before each rest costs a few percent.
const REST: usize = 16 * BLOCK;
/// Tuning costs as much as filtering some hundred kilobytes, so small inputs go without.
const TUNING: TrialSchedule = TrialSchedule::new(16 * BLOCK, 64 << 20);
/// Counting every block's candidates would cost more than finding them.
const CHECK_INTERVAL: usize = 16 * BLOCK;

#[derive(Clone)]
pub struct Filter {
    /// One for each class of lengths, so that a short string does not blunt the test for long ones.
    sieves: Vec<Sieve>,
    reach: usize,
    marks: Marks,
    /// The positions of the current chunk that `marks` answers for.
    block_start: usize,
    block_len: usize,
    /// Before this position of the current chunk, every position counts as a candidate.
    resting_until: usize,
    nul_free: Range<usize>,
    tuning: TrialSchedule,
    /// The total of bytes filtered at which the candidates are next counted.
    check_at: usize,
}

impl Filter {
    /// `strings` are sorted, and none is empty.
    pub fn new(width: Width, strings: &[&[u8]], ignore_case: bool) -> Self {
        let many = strings.len() > MAX_BUCKETED / 2;
        let class = |len: usize| if len < 3 { 0 } else { 1 + usize::from(many && len >= 6) };
        let mut groups = [Vec::new(), Vec::new(), Vec::new()];
        strings.iter().for_each(|&string| groups[class(string.len())].push(string));
        // Up to three sets of probes are quicker than the grams of short strings, and two than those
        // of long ones.
        let groups = groups.iter_mut().zip([1, 3, 2]).flat_map(|(group, max_parts)| {
            let parts =
                Some(group.len().div_ceil(MAX_BUCKETED)).filter(|it| (2..=max_parts).contains(it));
            if parts.is_some() {
                group.sort_by_key(|string| string.len());
            }
            group.chunks(group.len().div_ceil(parts.unwrap_or(1)).max(1))
        });
        Self::of_sieves(groups.map(|group| Sieve::new(width, group, ignore_case)).collect())
    }

    /// For the strings that have one of the given bytes at each of their first `places`.
    #[cfg(feature = "search")]
    pub fn of_places(width: Width, places: &[Vec<u8>]) -> Self {
        Self::of_sieves(vec![Sieve::of_places(width, places)])
    }

    fn of_sieves(sieves: Vec<Sieve>) -> Self {
        Self {
            reach: reach(&sieves),
            sieves,
            marks: Marks::EMPTY,
            block_start: 0,
            block_len: 0,
            resting_until: 0,
            nul_free: 0..0,
            check_at: 0,
            tuning: TUNING,
        }
    }

    pub fn begin_chunk(&mut self) {
        (self.block_start, self.block_len, self.resting_until) = (0, 0, 0);
        self.nul_free = 0..0;
    }

    /// Bytes of the current chunk that hold no NUL. Noticing that costs the filter next to nothing,
    /// and spares the check for binary files a pass of its own.
    #[cfg(any(test, feature = "search"))]
    pub fn nul_free(&self) -> Range<usize> {
        self.nul_free.clone()
    }

    /// The position up to which asking for candidates is a waste of time.
    #[inline(always)]
    pub fn resting_until(&self) -> usize {
        self.resting_until
    }

    /// A position at or after `from` such that no pattern starts between the two.
    #[inline(always)]
    pub fn next_candidate(&mut self, chunk: &[u8], from: usize) -> usize {
        let in_block = from.wrapping_sub(self.block_start);
        if in_block >= self.block_len {
            return if from < self.block_start { from } else { self.mark_on(chunk, from) };
        }
        match self.marks.first_from(in_block) {
            Some(mark) => self.block_start + mark,
            None => self.mark_on(chunk, self.block_start + self.block_len),
        }
    }

    /// Marks block after block from `from` on, up to the first candidate.
    #[inline(never)]
    fn mark_on(&mut self, chunk: &[u8], mut from: usize) -> usize {
        while from >= self.resting_until {
            if self.tuning.is_due() {
                self.tune(&chunk[from..]);
            }
            // A pattern that starts in the last bytes may end in the next chunk.
            let testable = chunk.len().saturating_sub(self.reach);
            if from >= testable || testable < WORD {
                self.resting_until = chunk.len();
                break;
            }
            // Aligned loads are quicker, and the last word steps back to fit.
            let misalignment = (chunk.as_ptr().addr() + from) % WORD;
            let start = from.saturating_sub(misalignment).min(testable - WORD);
            let words = ((testable - start) / WORD).min(WORD);
            if let Some(seen) = self.mark(&chunk[start..], words) {
                self.add_nul_free(chunk, start + seen.start..start + seen.end);
            }
            (self.block_start, self.block_len) = (start, words * WORD);
            self.tuning.count(self.block_len);
            if self.tuning.searched() >= self.check_at {
                self.rest_if_crowded(chunk.len());
            }
            if let Some(mark) = self.marks.first_from(from - start) {
                return start + mark;
            }
            from = start + self.block_len;
        }
        from
    }

    #[inline]
    fn mark(&mut self, text: &[u8], words: usize) -> Option<Range<usize>> {
        let (first, others) = self.sieves.split_first()?;
        let nul_free = first.mark(text, words, &mut self.marks);
        for sieve in others {
            let mut more = Marks::EMPTY;
            sieve.mark(text, words, &mut more);
            self.marks.merge(&more);
        }
        nul_free
    }

    /// A short gap before `seen`, such as the rest of a matching line, is checked here.
    #[inline]
    fn add_nul_free(&mut self, chunk: &[u8], seen: Range<usize>) {
        let gap = self.nul_free.end..seen.start;
        if self.nul_free.is_empty() {
            self.nul_free = seen;
        } else if gap.is_empty() || gap.len() < BLOCK && !chunk[gap].contains(&0) {
            self.nul_free.end = self.nul_free.end.max(seen.end);
        }
    }

    #[cold]
    fn rest_if_crowded(&mut self, chunk_len: usize) {
        if self.marks.count() > TOO_MANY {
            self.resting_until = (self.block_start + REST).min(chunk_len);
            // Resting brings the next tuning nearer, which may well be the cure.
            self.tuning.count(REST);
        } else {
            self.check_at = self.tuning.searched().saturating_add(CHECK_INTERVAL);
        }
    }

    /// Does nothing if `sample` is too short.
    #[cold]
    pub fn tune(&mut self, sample: &[u8]) {
        if sample.len() < SAMPLE_LEN {
            return;
        }
        self.sieves.iter_mut().for_each(|sieve| sieve.tune(sample));
        self.reach = reach(&self.sieves);
        self.tuning.note_trial();
    }
}

fn reach(sieves: &[Sieve]) -> usize {
    sieves.iter().map(Sieve::reach).max().unwrap_or(0)
}
