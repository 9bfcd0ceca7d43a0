//! Turns occurrences, which scanners find by their ends, into matches in the order of their starts.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::Ending;

/// Where a pattern occurs, in bytes from the start of the text.
///
/// ```
/// use zgrep::{Engine, Searcher};
///
/// let found = Searcher::new(Engine::Auto, ["cat", "dog"])?.find_all(b"hot dog")[0];
/// assert_eq!((found.pattern, found.start, found.end), (1, 4, 7));
/// # Ok::<(), zgrep::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Match {
    /// The pattern's index in the order given; the first, if it was given twice.
    pub pattern: usize,
    /// The offset of the first byte.
    pub start: u64,
    /// The offset after the last byte.
    pub end: u64,
}

/// Picks the leftmost and then longest matches that do not overlap, or else every occurrence by
/// start and then length. It never goes back in the text: a match waits here until no better
/// one can end, which is at most one pattern length later.
#[derive(Clone)]
pub struct Order {
    overlapping: bool,
    /// With overlaps: whether to report only the longest occurrence at each start.
    pub skips_prefixes: bool,
    /// How far past its start the text must be read before a match is certain.
    delay: u64,
    /// Without overlaps: the best choice for the text so far, and the end of the last one released.
    chosen: VecDeque<Match>,
    released_end: u64,
    /// With overlaps: the start, end and string of each occurrence not yet released.
    waiting: BinaryHeap<Reverse<(u64, u64, usize)>>,
}

impl Order {
    /// Strings of one length end in the order in which they start, so their matches never wait.
    pub fn new(overlapping: bool, max_len: usize, one_length: bool) -> Self {
        Self {
            overlapping,
            skips_prefixes: false,
            delay: if one_length { 0 } else { max_len as u64 },
            chosen: VecDeque::new(),
            released_end: 0,
            waiting: BinaryHeap::new(),
        }
    }

    /// Takes those of the `count` occurrences that end at `end` whose start is `allowed`, and
    /// reports the matches that are now certain. `ending` gives the occurrences, longest first.
    #[inline]
    pub fn offer(
        &mut self,
        end: u64,
        count: impl FnOnce() -> usize,
        ending: impl Fn(usize) -> Ending,
        allowed: impl Fn(u64) -> bool,
        mut report: impl FnMut(Match),
    ) {
        let occurrence = |nth| {
            let ending = ending(nth);
            Match { pattern: ending.needle, start: end - ending.len as u64, end }
        };
        if self.delay == 0 {
            let only = occurrence(0);
            if (self.overlapping || only.start >= self.released_end) && allowed(only.start) {
                self.released_end = end;
                report(only);
            }
            return;
        }
        let count = count();
        if self.overlapping {
            let all = (0..count).map(occurrence).filter(|found| allowed(found.start));
            self.waiting.extend(all.map(|found| Reverse((found.start, end, found.pattern))));
        } else {
            self.choose(count, occurrence, allowed);
        }
        self.release(end, report);
    }

    /// The longest occurrence that starts inside no chosen match replaces those that it covers.
    fn choose(
        &mut self,
        count: usize,
        occurrence: impl Fn(usize) -> Match,
        allowed: impl Fn(u64) -> bool,
    ) {
        let mut nth = 0;
        while nth < count {
            let found = occurrence(nth);
            let earlier = self.chosen.partition_point(|chosen| chosen.start < found.start);
            let free_from =
                earlier.checked_sub(1).map_or(self.released_end, |i| self.chosen[i].end);
            if found.start >= free_from && allowed(found.start) {
                self.chosen.truncate(earlier);
                return self.chosen.push_back(found);
            }
            // Bisecting keeps nested strings (a, aa, aaa, ...) from costing a step each.
            let mut beyond = count;
            nth += 1;
            while nth < beyond && found.start < free_from {
                let middle = nth.midpoint(beyond);
                if occurrence(middle).start < free_from {
                    nth = middle + 1
                } else {
                    beyond = middle
                }
            }
        }
    }

    /// Reports the matches that are certain once the text has been read up to `read`.
    #[inline]
    pub fn release(&mut self, read: u64, mut report: impl FnMut(Match)) {
        let Some(last_certain) = read.checked_sub(self.delay) else { return };
        while let Some(&first) = self.chosen.front().filter(|first| first.start <= last_certain) {
            self.chosen.pop_front();
            self.released_end = first.end;
            report(first);
        }
        while let Some(&Reverse((start, end, pattern))) = self.waiting.peek()
            && start <= last_certain
        {
            self.waiting.pop();
            if !self.skips_prefixes || self.waiting.peek().is_none_or(|next| next.0.0 != start) {
                report(Match { pattern, start, end });
            }
        }
    }

    /// Reports all that wait, and is then ready for a new text.
    #[inline]
    pub fn finish(&mut self, report: impl FnMut(Match)) {
        self.release(u64::MAX, report);
        self.released_end = 0;
    }
}
