//! Makes a matcher of lines find records. It searches the chunk as usual, and looks for a record's
//! bounds only around a hit.

use std::ops::Range;

use crate::frame::Chunk;
use crate::matcher::Requirement;
use crate::matcher::{Groups, Hits, Match, Matcher, Unjudged};

pub struct ByRecord {
    inner: Box<dyn Matcher>,
    lines: Hits,
}

impl ByRecord {
    pub fn new(inner: Box<dyn Matcher>) -> Self {
        Self { inner, lines: Hits::default() }
    }
}

fn lines_of<'a>(chunk: &Chunk<'a>) -> Chunk<'a> {
    chunk.as_lines(chunk.body.clone())
}

/// A record cannot be judged if one of its lines cannot. A record starts at `floor`.
fn for_its_record(chunk: &Chunk, floor: usize, failure: Unjudged) -> Unjudged {
    Unjudged { line_start: chunk.unit_around(floor, failure.line_start).start, ..failure }
}

impl Matcher for ByRecord {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        let (mut rest, mut next_record) = (lines_of(chunk), chunk.body.start);
        while !rest.body.is_empty() {
            self.lines.reset_for(hits);
            let judged = self.inner.scan(&rest, &mut self.lines);
            for line in &self.lines.ranges {
                if line.end >= next_record {
                    let record = match hits.only_counts() {
                        true => line.start..chunk.unit_end_after(next_record, line.end),
                        false => chunk.unit_around(next_record, line.end),
                    };
                    next_record = chunk.after_line(record.end);
                    hits.add(record);
                    if hits.is_full() || next_record == chunk.body.end {
                        return Ok(next_record);
                    }
                }
            }
            rest.body.start = match judged {
                Ok(judged_to) => judged_to.max(next_record),
                Err(failure) if failure.line_start < next_record => next_record,
                Err(failure) => return Err(for_its_record(chunk, next_record, failure)),
            };
        }
        Ok(chunk.body.end)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.inner.start_matches(&lines_of(chunk));
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let found = self.inner.next_match(&lines_of(chunk));
        found.map_err(|failure| for_its_record(chunk, chunk.body.start, failure))
    }

    fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        self.inner.captures(&lines_of(chunk), span, groups)
    }

    /// A piece of a record is whole lines, so no match needs what surrounds it.
    fn longest_match(&self) -> Option<usize> {
        Some(0)
    }

    fn requirement(&self) -> Requirement {
        self.inner.requirement()
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self::new(self.inner.fork()))
    }
}
