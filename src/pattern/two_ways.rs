//! Two matchers for one pattern, each for the work that it does best.

use std::ops::Range;

use crate::lines::Chunk;
use crate::pattern::matcher::{Groups, Hits, Match, Matcher, Unjudged};
use crate::pattern::requirement::Requirement;

/// What the quick matcher of two can do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ability {
    /// It finds the lines that match, but not the right matches in them.
    Lines,
    /// It does everything, but takes no line in pieces.
    WholeLines,
}

pub struct TwoWays {
    pub quick: Box<dyn Matcher>,
    pub ability: Ability,
    pub general: Box<dyn Matcher>,
}

impl TwoWays {
    #[inline]
    fn for_matches(&mut self, chunk: &Chunk) -> &mut dyn Matcher {
        let is_able = self.ability == Ability::WholeLines && !chunk.is_piece();
        if is_able { &mut *self.quick } else { &mut *self.general }
    }
}

impl Matcher for TwoWays {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        if chunk.is_piece() { self.general.scan(chunk, hits) } else { self.quick.scan(chunk, hits) }
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.for_matches(chunk).start_matches(chunk);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        self.for_matches(chunk).next_match(chunk)
    }

    fn longest_match(&self) -> Option<usize> {
        self.general.longest_match()
    }

    fn requirement(&self) -> Requirement {
        self.quick.requirement()
    }

    fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        self.for_matches(chunk).captures(chunk, span, groups)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self { quick: self.quick.fork(), general: self.general.fork(), ..*self })
    }
}
