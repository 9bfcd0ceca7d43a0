//! Drives an algorithm that looks back at the text, behind the vector filter. It carries the last
//! bytes across chunks.

use std::ops::Range;

use super::needles::{Needle, fold_table_for};
use super::{Ending, Scanner};
use crate::simd::{Filter, Width};

/// An algorithm that slides a window along the text.
pub(super) trait Sliding: Clone + Send + Sync + 'static {
    /// The first end of an occurrence in `text.fresh()`, as a position in `text`.
    fn next_end(&mut self, text: Joined) -> Option<usize>;

    fn ending_count(&self) -> usize {
        1
    }

    fn ending(&self, nth: usize) -> Ending;

    fn reset(&mut self) {}
}

/// The last bytes already read, at least m if there were as many, and the new ones after them.
#[derive(Clone, Copy)]
pub(super) struct Joined<'a> {
    fold: &'a [u8; 256],
    old: &'a [u8],
    new: &'a [u8],
}

impl Joined<'_> {
    /// The positions of the new bytes.
    pub fn fresh(&self) -> Range<usize> {
        self.old.len()..self.old.len() + self.new.len()
    }

    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        self.fold[usize::from(match at.checked_sub(self.old.len()) {
            Some(in_new) => self.new[in_new],
            None => self.old[at],
        })]
    }

    /// Whether `needle` ends at `end`. O(m).
    #[inline(always)]
    pub fn has_before(&self, end: usize, needle: &Needle) -> bool {
        end.checked_sub(needle.bytes.len()).is_some_and(|start| {
            needle.bytes.iter().zip(start..).all(|(&byte, at)| self.byte(at) == byte)
        })
    }
}

/// `needles` are those of one `Needles`, in its order.
pub(super) fn scanner<S: Sliding>(
    algorithm: S,
    needles: &[Needle],
    width: Option<Width>,
) -> Box<dyn Scanner> {
    let strings: Vec<&[u8]> = needles.iter().map(|needle| &*needle.bytes).collect();
    let ignore_case = needles.iter().any(Needle::ignores_case);
    Box::new(Driver {
        algorithm,
        filter: width.map(|width| Filter::new(width, &strings, ignore_case)),
        fold: fold_table_for(ignore_case),
        max_len: strings.iter().map(|string| string.len()).fold(1, usize::max),
        recent: Vec::new(),
    })
}

#[derive(Clone)]
struct Driver<S> {
    algorithm: S,
    filter: Option<Filter>,
    fold: &'static [u8; 256],
    max_len: usize,
    recent: Vec<u8>,
}

impl<S: Sliding> Driver<S> {
    /// The next stretch from `at` on that the algorithm must read. No byte is in two stretches, so
    /// the filter leaves the algorithm's bound as it is.
    fn next_stretch(&mut self, chunk: &[u8], at: usize) -> Range<usize> {
        let Some(filter) = &mut self.filter else { return at..chunk.len() };
        // An occurrence that has started in the last bytes may yet end.
        let Some(earliest_start) = at.checked_sub(self.recent.len().min(self.max_len - 1)) else {
            return at..chunk.len().min(self.max_len);
        };
        let candidate = filter.next_candidate(chunk, earliest_start);
        let end = (candidate + self.max_len).max(filter.resting_until()).min(chunk.len());
        if candidate > at {
            self.reset();
        }
        candidate.max(at)..end
    }

    /// Returns how much of `new` was read up to an occurrence's end, if there is one.
    fn read(&mut self, new: &[u8]) -> Option<usize> {
        let text = Joined { fold: self.fold, old: &self.recent, new };
        let len = self.algorithm.next_end(text).map(|end| end - text.old.len());
        let (read, keep) = (&new[..len.unwrap_or(new.len())], self.max_len);
        self.recent.extend_from_slice(&read[read.len().saturating_sub(keep)..]);
        // Dropping bytes only now and then keeps the cost O(1) a byte, however small the chunks.
        if self.recent.len() > 2 * keep + 64 {
            self.recent.drain(..self.recent.len() - keep);
        }
        len
    }
}

impl<S: Sliding> Scanner for Driver<S> {
    fn begin_chunk(&mut self) {
        self.filter.iter_mut().for_each(Filter::begin_chunk);
    }

    fn next_end(&mut self, chunk: &[u8], mut at: usize) -> Option<usize> {
        while at < chunk.len() {
            let stretch = self.next_stretch(chunk, at);
            if let Some(len) = self.read(&chunk[stretch.clone()]) {
                return Some(stretch.start + len);
            }
            at = stretch.end;
        }
        None
    }

    fn ending_count(&self) -> usize {
        self.algorithm.ending_count()
    }

    fn ending(&self, nth: usize) -> Ending {
        self.algorithm.ending(nth)
    }

    #[cfg(feature = "search")]
    fn nul_free(&self) -> Range<usize> {
        self.filter.as_ref().map_or(0..0, Filter::nul_free)
    }

    fn reset(&mut self) {
        self.recent.clear();
        self.algorithm.reset();
    }

    fn fork(&self) -> Box<dyn Scanner> {
        Box::new(self.clone())
    }
}
