//! `--and` and `--not`: further conditions on each line that the main patterns select.

use std::cmp::Reverse;
use std::ops::Range;

use anyhow::Result;

use crate::lines::Chunk;
use crate::pattern::matcher::{Detail, Findings, Matcher, ScanRequest};

pub struct Condition {
    pub matcher: Box<dyn Matcher>,
    pub must_match: bool,
}

/// Lines pass the first condition, a chunk at a time, and then the others, a line at a time.
pub struct Conditions {
    conditions: Vec<Condition>,
    in_chunk: Findings,
    in_line: Findings,
    spans: Vec<Range<usize>>,
}

impl Conditions {
    pub fn new(conditions: Vec<Condition>) -> Self {
        let (in_chunk, in_line) = Default::default();
        Self { conditions, in_chunk, in_line, spans: Vec::new() }
    }

    /// Adds `line` if it meets the other conditions. `spans` holds the first condition's matches.
    fn try_line(
        &mut self,
        line: &Chunk,
        end: usize,
        wants: ScanRequest,
        found: &mut Findings,
    ) -> Result<()> {
        for condition in &mut self.conditions[1..] {
            self.in_line.clear();
            condition.scan(line, wants, &mut self.in_line)?;
            if self.in_line.hits.is_empty() == condition.must_match {
                return Ok(());
            }
            self.spans.append(&mut self.in_line.spans);
        }
        // As among the matches of several `-e` patterns, the leftmost and then longest wins.
        self.spans.sort_unstable_by_key(|span| (span.start, Reverse(span.end)));
        let mut free_from = 0;
        for span in self.spans.drain(..) {
            if span.start >= free_from {
                free_from = span.end;
                found.add_match(span, wants.detail);
            }
        }
        found.add_line(end);
        Ok(())
    }
}

impl Condition {
    fn scan(&mut self, chunk: &Chunk, wants: ScanRequest, found: &mut Findings) -> Result<()> {
        let spans_matter = self.must_match && wants.detail != Detail::Nothing;
        let detail = if spans_matter { Detail::Spans } else { Detail::Nothing };
        self.matcher.scan(chunk, ScanRequest::all(detail), found)
    }
}

impl Matcher for Conditions {
    fn scan(&mut self, chunk: &Chunk, wants: ScanRequest, found: &mut Findings) -> Result<()> {
        let mut first = std::mem::take(&mut self.in_chunk);
        first.clear();
        let outcome = self.conditions[0].scan(chunk, wants, &mut first);
        let mut ends = first.hits.iter().map(|hit| hit.end).peekable();
        if self.conditions[0].must_match {
            for (nth, end) in ends.enumerate() {
                let start = chunk.layout.ends.line_start(chunk.bytes, chunk.body.start, end);
                self.spans.clear();
                self.spans.extend_from_slice(first.spans_of(nth));
                self.try_line(&chunk.line(start, end), end, wants, found)?;
            }
        } else if outcome.is_ok() {
            for line in chunk.lines_from(chunk.body.start) {
                if ends.next_if_eq(&line.end).is_none() {
                    self.spans.clear();
                    self.try_line(&chunk.line(line.start, line.end), line.end, wants, found)?;
                }
            }
        }
        self.in_chunk = first;
        outcome
    }

    fn fork(&self) -> Box<dyn Matcher> {
        let fork = |old: &Condition| Condition { matcher: old.matcher.fork(), ..*old };
        Box::new(Self::new(self.conditions.iter().map(fork).collect()))
    }
}
