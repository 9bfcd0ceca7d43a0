//! Patterns of which any may match, but which different matchers search for.

use std::ops::Range;

use super::merge::{Merge, Overlaps};
use crate::frame::Chunk;
use crate::matcher::interface::{Groups, Hits, Match, Matcher, Unjudged};
use crate::matcher::requirement::Requirement;

pub struct Union {
    members: Merge,
    of_member: Hits,
    of_all: Vec<Range<usize>>,
}

/// A matcher for all that `members` match. Those that may give up should come last.
pub fn union(mut members: Vec<Box<dyn Matcher>>, overlaps: Overlaps) -> Box<dyn Matcher> {
    match members.len() {
        1 => members.remove(0),
        _ => Union::boxed(Merge::new(members, overlaps)),
    }
}

impl Union {
    fn boxed(members: Merge) -> Box<dyn Matcher> {
        Box::new(Self { members, of_member: Hits::default(), of_all: Vec::new() })
    }

    /// Fills `of_all` with one batch. Returns how far all members have judged, and why no further.
    fn scan_batch(&mut self, chunk: &Chunk, hits: &Hits) -> (usize, Option<Unjudged>) {
        let (mut judged, mut failure) = (chunk.clone(), None);
        self.of_all.clear();
        for matcher in &mut self.members.matchers {
            self.of_member.reset_for(hits);
            let mut rest = judged.clone();
            while !rest.body.is_empty() {
                match matcher.scan(&rest, &mut self.of_member) {
                    Ok(end) if end == rest.body.end => break,
                    Ok(end) => (judged.body.end, failure) = (end, None),
                    Err(unjudged) => {
                        let end = chunk.line_end(unjudged.line_start);
                        if self.of_all.binary_search_by_key(&end, |hit| hit.end).is_ok() {
                            rest.body.start = chunk.after_line(end);
                            continue;
                        }
                        (judged.body.end, failure) = (unjudged.line_start, Some(unjudged));
                    }
                }
                break;
            }
            self.of_all.append(&mut self.of_member.ranges);
            // Two sorted runs, which this sort merges in linear time.
            self.of_all.sort_by_key(|hit| hit.end);
            self.of_all.dedup_by_key(|hit| hit.end);
        }
        if judged.body.end < chunk.body.end {
            self.of_all.retain(|hit| hit.end < judged.body.end);
        }
        (judged.body.end, failure)
    }
}

impl Matcher for Union {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        let mut rest = chunk.clone();
        loop {
            let (judged_to, failure) = self.scan_batch(&rest, hits);
            self.of_all.drain(..).for_each(|hit| hits.add(hit));
            failure.map_or(Ok(()), Err)?;
            if judged_to == chunk.body.end || hits.is_full() {
                return Ok(judged_to);
            }
            rest.body.start = judged_to;
        }
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.members.start(chunk);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        Ok(self.members.next(chunk)?.map(|(found, _)| found))
    }

    fn longest_match(&self) -> Option<usize> {
        self.members.longest_match()
    }

    fn requirement(&self) -> Requirement {
        Requirement::any(self.members.requirements())
    }

    fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        self.members.captures(chunk, span, groups)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Self::boxed(self.members.fork())
    }
}
