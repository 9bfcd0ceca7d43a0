//! Puts the matches of several matchers in one order: leftmost, and then longest.
//! O(log k) for each match of k matchers, and one match of each is held.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::frame::Chunk;
use crate::matcher::interface::{Groups, Match, Matcher, Unjudged};
use crate::matcher::requirement::Requirement;

/// What becomes of a match that starts inside an earlier one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Overlaps {
    Keep,
    /// Its matcher goes on after it.
    Drop,
    /// Its matcher goes on where the earlier match ends, as if all were one pattern.
    SearchAgain,
}

/// The start, end, matcher and pattern of a matcher's next match. The greatest comes first.
type Upcoming = (Reverse<usize>, usize, Reverse<usize>, Option<usize>);

pub struct Merge {
    pub matchers: Vec<Box<dyn Matcher>>,
    overlaps: Overlaps,
    upcoming: BinaryHeap<Upcoming>,
    /// The matchers that are yet to be asked for their next match.
    unasked: Vec<usize>,
    free_from: usize,
    /// The earliest line that a matcher gave up on. The matches before it come first.
    failure: Option<Unjudged>,
}

impl Merge {
    pub fn new(matchers: Vec<Box<dyn Matcher>>, overlaps: Overlaps) -> Self {
        let (upcoming, unasked) = (BinaryHeap::new(), Vec::new());
        Self { matchers, overlaps, upcoming, unasked, free_from: 0, failure: None }
    }

    pub fn fork(&self) -> Self {
        Self::new(self.matchers.iter().map(|matcher| matcher.fork()).collect(), self.overlaps)
    }

    pub fn longest_match(&self) -> Option<usize> {
        let mut lengths = self.matchers.iter().map(|matcher| matcher.longest_match());
        lengths.try_fold(0, |longest, len| Some(len?.max(longest)))
    }

    pub fn requirements(&self) -> impl Iterator<Item = Requirement> {
        self.matchers.iter().map(|matcher| matcher.requirement())
    }

    /// The groups of a matcher that has any in this match.
    pub fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        for matcher in &mut self.matchers {
            matcher.captures(chunk, span.clone(), groups)?;
            if groups.len() > 1 {
                return Ok(());
            }
        }
        *groups = vec![Some(span)];
        Ok(())
    }

    pub fn start(&mut self, chunk: &Chunk) {
        self.matchers.iter_mut().for_each(|matcher| matcher.start_matches(chunk));
        self.upcoming.clear();
        self.unasked.clear();
        self.unasked.extend(0..self.matchers.len());
        (self.free_from, self.failure) = (0, None);
    }

    /// The next match, and the index of its matcher.
    pub fn next(&mut self, chunk: &Chunk) -> Result<Option<(Match, usize)>, Unjudged> {
        loop {
            while let Some(index) = self.unasked.pop() {
                self.ask(index, chunk);
            }
            let Some((Reverse(start), end, Reverse(index), pattern)) = self.upcoming.pop() else {
                return self.failure.take().map_or(Ok(None), Err);
            };
            // A line that one matcher gave up on still matches if another finds something in it.
            let is_passed = |failure: &mut Unjudged| start > chunk.line_end(failure.line_start);
            self.failure.take_if(is_passed).map_or(Ok(()), Err)?;
            self.unasked.push(index);
            if start >= self.free_from || self.overlaps == Overlaps::Keep {
                self.free_from = end;
                return Ok(Some((Match { span: start..end, pattern }, index)));
            } else if self.overlaps == Overlaps::SearchAgain {
                self.matchers[index].resume_at(self.free_from);
            }
        }
    }

    fn ask(&mut self, index: usize, chunk: &Chunk) {
        match self.matchers[index].next_match(chunk) {
            Ok(None) => {}
            Ok(Some(Match { span, pattern })) => {
                self.upcoming.push((Reverse(span.start), span.end, Reverse(index), pattern));
            }
            Err(new) => {
                let earlier = self.failure.take().filter(|old| old.line_start <= new.line_start);
                self.failure = earlier.or(Some(new));
            }
        }
    }
}
