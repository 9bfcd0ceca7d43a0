//! Leaves out the empty matches that are neither shown nor counted.

use std::ops::Range;

use super::plan::Plan;
use super::rules::EmptyMatches;
use crate::frame::Chunk;
use crate::matcher::Match;

#[derive(Clone, Copy)]
pub struct ShownMatches {
    empty: EmptyMatches,
    last_end: Option<usize>,
    /// Where an empty match is left out, and how far an earlier match must reach for that.
    omitted: Option<(usize, Option<usize>)>,
}

impl ShownMatches {
    pub fn new(plan: &Plan, chunk: &Chunk) -> Self {
        let (Range { start, end }, empty) = (chunk.body.clone(), plan.rules.empty_matches);
        let omits = empty == EmptyMatches::WithinLines && chunk.ends_unit && !chunk.is_terminated();
        // Every matching line counts for one match at least.
        let reach = || (!plan.shows_text()).then(|| chunk.line_start(start, end));
        Self { empty, last_end: None, omitted: omits.then(|| (end, reach())) }
    }

    #[inline]
    pub fn admits(&mut self, chunk: &Chunk, found: &Match) -> bool {
        let is_shown = !found.span.is_empty() || self.admits_empty(chunk, found);
        if is_shown {
            self.last_end = Some(found.span.end);
        }
        is_shown
    }

    fn admits_empty(&self, chunk: &Chunk, Match { span, pattern }: &Match) -> bool {
        let is_omitted = |(at, reach)| span.start == at && self.last_end >= reach;
        let is_allowed = match self.empty {
            EmptyMatches::None => false,
            EmptyMatches::All => true,
            EmptyMatches::WithinLines => {
                !self.omitted.is_some_and(is_omitted)
                    && !span.start.checked_sub(1).is_some_and(|at| chunk.is_crlf(at))
            }
        };
        is_allowed && pattern.is_some() && self.last_end < Some(span.start)
    }
}
