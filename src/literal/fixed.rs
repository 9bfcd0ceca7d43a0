//! Matches fixed strings. It looks for line ends only after a match, and never needs a whole line.

use std::ops::Range;

use super::strings::Literals;
use crate::frame::Chunk;
use crate::matcher::EndFinder;
use crate::matcher::Requirement;
use crate::matcher::{Boundary, Rules};
use crate::matcher::{Hits, Match, Matcher, Unjudged};
use crate::simd::Width;

#[derive(Clone)]
pub struct Fixed {
    pub literals: Literals,
    pub rules: Rules,
    pub width: Option<Width>,
}

impl Matcher for Fixed {
    /// Leaves each line at its first match.
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.start_matches(chunk);
        let (scanner, rules) = (&mut *self.literals.scanner, self.rules);
        let (text, origin) = (&chunk.bytes[chunk.body.clone()], chunk.body.start);
        let (mut at, mut ends) = (0, EndFinder::new(chunk, self.width));
        while let Some(end) = scanner.next_end(text, at) {
            at = end;
            let starts_well =
                |nth| rules.allow_start(chunk, origin + end - scanner.ending(nth).len);
            if rules.boundary == Boundary::Anywhere
                || rules.allow_end(chunk, origin + end)
                    && (0..scanner.ending_count()).any(starts_well)
            {
                let line_end = ends.line_end(origin + end);
                hits.add(origin + end..line_end);
                scanner.reset();
                at = line_end + 1 - origin;
                if at >= text.len() || hits.is_full() {
                    return Ok(chunk.after_line(line_end));
                }
            }
        }
        Ok(chunk.body.end)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        if chunk.starts_unit {
            self.literals.reset();
        }
        self.literals.begin_text();
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let (text, rules) = (&chunk.bytes[chunk.body.clone()], self.rules);
        let allowed = |start, end| {
            rules.allow_end(chunk, chunk.position(end))
                && rules.allow_start(chunk, chunk.position(start))
        };
        let offset = chunk.offset(chunk.body.start);
        let found = self.literals.next_match(text, offset, chunk.ends_unit, allowed);
        Ok(found.map(|span| Match::new(chunk.position(span.start)..chunk.position(span.end))))
    }

    fn nul_free(&mut self, chunk: &Chunk) -> Range<usize> {
        let in_body = self.literals.scanner.nul_free();
        chunk.body.start + in_body.start..chunk.body.start + in_body.end
    }

    fn longest_match(&self) -> Option<usize> {
        Some(self.literals.max_len)
    }

    fn requirement(&self) -> Requirement {
        self.literals.requirement(self.rules)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(self.clone())
    }
}
