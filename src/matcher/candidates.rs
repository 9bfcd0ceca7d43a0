//! Lists the lines that one matcher finds, or those that it does not, for another to examine.

use std::ops::Range;

use super::interface::{Hits, Matcher, Unjudged};
use super::requirement::Requirement;
use crate::frame::Chunk;

pub struct Candidates {
    /// `None` finds no line.
    matcher: Option<Box<dyn Matcher>>,
    must_match: bool,
    found: Hits,
    /// How many of `found` lie before `next_line`.
    taken: usize,
    next_line: usize,
    judged_to: usize,
    failure: Option<Unjudged>,
}

impl Candidates {
    pub fn new(matcher: Option<Box<dyn Matcher>>, must_match: bool) -> Self {
        Self {
            matcher,
            must_match,
            found: Hits::default(),
            taken: 0,
            next_line: 0,
            judged_to: 0,
            failure: None,
        }
    }

    pub fn every_line() -> Self {
        Self::new(None, false)
    }

    pub fn fork(&self) -> Self {
        Self::new(self.matcher.as_ref().map(|matcher| matcher.fork()), self.must_match)
    }

    pub fn requirement(&self) -> Requirement {
        let matcher = self.matcher.as_ref().filter(|_| self.must_match);
        matcher.map_or(Requirement::Nothing, |matcher| matcher.requirement())
    }

    /// `hits` is the batch that the examined lines go to.
    pub fn start(&mut self, chunk: &Chunk, hits: &Hits) {
        self.found.reset_for(hits);
        (self.taken, self.next_line, self.judged_to) = (0, chunk.body.start, chunk.body.start);
        self.failure = None;
    }

    /// Passes over the lines before `line_start`.
    pub fn skip_to(&mut self, line_start: usize) {
        self.next_line = line_start;
        let passed = self.found.ranges[self.taken..].iter().take_while(|hit| hit.end < line_start);
        self.taken += passed.count();
    }

    /// The next line, without its terminator.
    #[inline]
    pub fn next(&mut self, chunk: &Chunk) -> Result<Option<Range<usize>>, Unjudged> {
        while self.next_line < chunk.body.end {
            if self.next_line >= self.judged_to {
                self.judge_more(chunk)?;
                continue;
            }
            let (start, hit) = (self.next_line, self.found.ranges.get(self.taken).cloned());
            let line = match &hit {
                _ if !self.must_match => start..chunk.unit_end(start),
                Some(hit) => chunk.line_start(start.min(hit.start), hit.start)..hit.end,
                None => {
                    self.next_line = self.judged_to;
                    continue;
                }
            };
            let is_found = hit.is_some_and(|hit| hit.end == line.end);
            self.taken += usize::from(is_found);
            self.next_line = line.end + 1;
            if is_found == self.must_match {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    fn judge_more(&mut self, chunk: &Chunk) -> Result<(), Unjudged> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.found.ranges.clear();
        self.taken = 0;
        let rest = chunk.lines(self.next_line..chunk.body.end);
        let judged = self.matcher.as_mut().map(|matcher| matcher.scan(&rest, &mut self.found));
        self.judged_to = judged
            .unwrap_or(Ok(chunk.body.end))
            .unwrap_or_else(|failure| self.failure.insert(failure).line_start);
        Ok(())
    }
}
