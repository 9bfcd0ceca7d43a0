//! What a strategy does, and how its candidates are verified.

use std::ops::Range;

use crate::matcher::Hits;
use crate::regex::automaton::{Haystack, Verifier};

/// Verification may read this many times the text, and a few lines more, past its candidates.
/// Beyond that one run takes all starts at once, which keeps the time linear.
const OVERRUN_FACTOR: usize = 4;
const FREE_OVERRUN: usize = 1024;

/// Positions at which a match may start.
pub struct CandidateStarts {
    pub starts: Range<usize>,
    /// Whether a match is known to start at the first of them.
    pub is_certain: bool,
}

pub trait Strategy: Send + Sync {
    /// Announces a new haystack.
    fn begin(&mut self) {}

    /// The next candidates at or after `from`, which never decreases. No match starts between
    /// `from` and them.
    fn next(&mut self, haystack: &Haystack, from: usize) -> Option<CandidateStarts>;

    /// Adds the matching lines from the one that starts at `from`, as many as it has a quicker way
    /// for than `next`. Returns where the first line that it has not judged starts.
    fn add_lines(&mut self, _: &Haystack, from: usize, _: &mut Verifier, _: &mut Hits) -> usize {
        from
    }

    /// Bytes of the haystack that have turned out to hold no NUL.
    fn nul_free(&self) -> Range<usize> {
        0..0
    }

    /// An estimate of the cycles spent since this was last called.
    fn take_work(&mut self) -> usize;

    /// For `--stats`.
    fn describe(&self) -> String;
}

/// A strategy at work on one haystack.
pub struct Search<'a> {
    pub strategy: &'a mut dyn Strategy,
    pub verifier: &'a mut Verifier,
}

impl Search<'_> {
    pub fn begin(&mut self) {
        self.strategy.begin();
        self.verifier.begin();
    }

    /// Adds matching lines until `hits` is full, and returns where the first unjudged line starts.
    /// `line_end` is that of the haystack, or a quicker way to the same.
    pub fn scan(
        &mut self,
        haystack: &Haystack,
        hits: &mut Hits,
        mut line_end: impl FnMut(usize) -> usize,
    ) -> usize {
        self.begin();
        let mut from = self.strategy.add_lines(haystack, haystack.start, self.verifier, hits);
        while !hits.is_full() {
            let Some(CandidateStarts { starts, is_certain }) = self.next(haystack, from) else {
                return haystack.end + 1;
            };
            let found = if is_certain {
                Some(starts.start)
            } else {
                self.verifier.any_end(haystack, starts.clone())
            };
            from = found.map_or(starts.end, |found| {
                let end = line_end(found);
                hits.add(found..end);
                self.strategy.add_lines(haystack, end + 1, self.verifier, hits)
            });
        }
        from
    }

    /// The match that wins among those that start at or after `from`.
    #[inline]
    pub fn find(&mut self, haystack: &Haystack, mut from: usize) -> Option<Range<usize>> {
        loop {
            let CandidateStarts { starts, is_certain } = self.next(haystack, from)?;
            if is_certain && let Some(span) = self.verifier.known_match(haystack, starts.start) {
                return Some(span);
            }
            from = starts.end;
            if let Some(span) = self.verifier.find(haystack, starts) {
                return Some(span);
            }
        }
    }

    #[inline]
    fn next(&mut self, haystack: &Haystack, from: usize) -> Option<CandidateStarts> {
        if from > haystack.end {
            return None;
        }
        let CandidateStarts { mut starts, is_certain } = self.strategy.next(haystack, from)?;
        if !is_certain {
            // A run must start between two characters, as every match does.
            starts.start = self.verifier.character_start(haystack, starts.start);
            if self.verifier.overrun > FREE_OVERRUN + OVERRUN_FACTOR * (from - haystack.start) {
                starts.end = haystack.end + 1;
            }
            starts.end = starts.end.max(starts.start + 1);
        }
        Some(CandidateStarts { starts, is_certain })
    }
}
