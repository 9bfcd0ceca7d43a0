//! Carries the last bytes across chunks, for the algorithms that look back at the text.

use super::{Ending, Needle, Scanner};

/// An algorithm that slides a window of the pattern's length along the text.
pub(super) trait Sliding: Clone + Send + Sync + 'static {
    /// The first end of an occurrence in `text.fresh()`, as a position in `text`.
    fn next_end(&mut self, needle: &Needle, text: Joined) -> Option<usize>;

    fn reset(&mut self) {}
}

/// The last bytes already read, at least m if there were as many, and the new ones after them.
#[derive(Clone, Copy)]
pub(super) struct Joined<'a> {
    needle: &'a Needle,
    old: &'a [u8],
    new: &'a [u8],
}

impl Joined<'_> {
    /// The positions of the new bytes.
    pub fn fresh(&self) -> std::ops::Range<usize> {
        self.old.len()..self.old.len() + self.new.len()
    }

    #[inline(always)]
    pub fn byte(&self, at: usize) -> u8 {
        self.needle.fold(match at.checked_sub(self.old.len()) {
            Some(in_new) => self.new[in_new],
            None => self.old[at],
        })
    }

    /// Whether the pattern ends at `end`. O(m).
    #[inline(always)]
    pub fn has_needle_before(&self, end: usize) -> bool {
        end.checked_sub(self.needle.bytes.len()).is_some_and(|start| {
            self.needle.bytes.iter().zip(start..).all(|(&byte, at)| self.byte(at) == byte)
        })
    }
}

pub(super) fn scanner<S: Sliding>(algorithm: S, needle: Needle) -> Box<dyn Scanner> {
    Box::new(Driver { algorithm, needle, recent: Vec::new() })
}

#[derive(Clone)]
struct Driver<S> {
    algorithm: S,
    needle: Needle,
    recent: Vec<u8>,
}

impl<S: Sliding> Scanner for Driver<S> {
    fn next_end(&mut self, chunk: &[u8], at: usize) -> Option<usize> {
        let text = Joined { needle: &self.needle, old: &self.recent, new: &chunk[at..] };
        let end = self.algorithm.next_end(&self.needle, text).map(|end| at + end - text.old.len());
        let read = &chunk[at..end.unwrap_or(chunk.len())];
        let keep = self.needle.bytes.len();
        self.recent.extend_from_slice(&read[read.len().saturating_sub(keep)..]);
        // Dropping bytes only now and then keeps the cost O(1) a byte, however small the chunks.
        if self.recent.len() > 2 * keep + 64 {
            self.recent.drain(..self.recent.len() - keep);
        }
        end
    }

    fn ending(&self, _nth: usize) -> Ending {
        self.needle.ending()
    }

    fn reset(&mut self) {
        self.recent.clear();
        self.algorithm.reset();
    }

    fn fork(&self) -> Box<dyn Scanner> {
        Box::new(self.clone())
    }
}
