//! Matches the empty string, which no engine takes.

use crate::frame::Chunk;
use crate::matcher::{
    Boundary, Hits, Match, Matcher, Method, Rules, Unjudged, add_every_line, scan_by_matches,
};
use crate::simd::Width;

#[derive(Clone)]
pub struct EmptyString {
    rules: Rules,
    /// Whether all of a line's matches are listed. Most output shows none, so one is enough.
    lists_all: bool,
    width: Option<Width>,
    next: usize,
}

impl EmptyString {
    pub fn new(Method { rules, lists_empty_matches, width, .. }: Method) -> Self {
        Self { rules, lists_all: lists_empty_matches, width, next: 0 }
    }
}

impl Matcher for EmptyString {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        match self.rules.boundary {
            Boundary::Anywhere if !chunk.is_piece() => Ok(add_every_line(chunk, hits, self.width)),
            _ => scan_by_matches(self, chunk, hits),
        }
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.next = chunk.body.start;
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        while self.next < chunk.end_of_positions() {
            let at = self.next;
            let is_match = self.rules.allow_empty(chunk, at);
            // A line can start only at its first byte, or after a byte-order mark.
            let is_line_settled = is_match && !self.lists_all
                || self.rules.boundary == Boundary::Line
                    && chunk.offset(at) >= chunk.layout.mark_end;
            self.next = if is_line_settled { chunk.line_end(at) + 1 } else { at + 1 };
            if is_match {
                return Ok(Some(Match::new(at..at)));
            }
        }
        Ok(None)
    }

    fn longest_match(&self) -> Option<usize> {
        Some(0)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(self.clone())
    }
}
