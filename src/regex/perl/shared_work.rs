//! For a pattern whose lines can be found more quickly than PCRE2 lists their matches and groups.

use std::ops::Range;

use crate::frame::Chunk;
use crate::matcher::Requirement;
use crate::matcher::{Groups, Hits, Match, Matcher, Unjudged};

pub struct SharedWork {
    pub for_lines: Box<dyn Matcher>,
    pub for_matches: Box<dyn Matcher>,
}

impl Matcher for SharedWork {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.for_lines.scan(chunk, hits)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.for_matches.start_matches(chunk);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        self.for_matches.next_match(chunk)
    }

    fn resume_at(&mut self, from: usize) {
        self.for_matches.resume_at(from);
    }

    fn requirement(&self) -> Requirement {
        self.for_lines.requirement()
    }

    fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        self.for_matches.captures(chunk, span, groups)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self { for_lines: self.for_lines.fork(), for_matches: self.for_matches.fork() })
    }
}
