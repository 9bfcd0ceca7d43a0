//! `--and` and `--not`: further conditions on each line that the main patterns select.

use std::ops::Range;

use crate::frame::Chunk;
use crate::matcher::Requirement;
use crate::matcher::candidates::Candidates;
use crate::matcher::{Groups, Hits, Match, Matcher, Unjudged};
use crate::matcher::{Merge, Overlaps};

/// A compiled condition.
pub struct Test {
    pub matcher: Box<dyn Matcher>,
    pub must_match: bool,
}

impl Test {
    pub fn fork(&self) -> Self {
        Self { matcher: self.matcher.fork(), must_match: self.must_match }
    }
}

/// Lines pass the first condition, a chunk at a time, and then the others, a line at a time.
pub struct Conditions {
    first: Candidates,
    others: Vec<Test>,
    in_line: Hits,
    /// The conditions that must match, whose matches are the line's.
    shown: Merge,
    /// The line whose matches are being listed.
    current: Option<Range<usize>>,
    /// Whether they are conditions on records, and so may be met by different lines.
    span_lines: bool,
}

impl Conditions {
    /// `shown` says how the matches of the `others` join those of the `first`, if they do.
    pub fn new(first: Test, others: Vec<Test>, shown: Option<Overlaps>, span_lines: bool) -> Self {
        let tests = [&first].into_iter().chain(others.iter().filter(|_| shown.is_some()));
        let matchers = tests.filter(|test| test.must_match).map(|test| test.matcher.fork());
        let shown = Merge::new(matchers.collect(), shown.unwrap_or(Overlaps::Keep));
        let first = Candidates::new(Some(first.matcher), first.must_match);
        Self { first, others, in_line: Hits::default(), shown, current: None, span_lines }
    }

    fn next_line(&mut self, chunk: &Chunk) -> Result<Option<Range<usize>>, Unjudged> {
        'lines: while let Some(line) = self.first.next(chunk)? {
            for condition in &mut self.others {
                self.in_line.reset(None);
                condition.matcher.scan(&chunk.line(line.clone()), &mut self.in_line)?;
                if (self.in_line.count() > 0) != condition.must_match {
                    continue 'lines;
                }
            }
            return Ok(Some(line));
        }
        Ok(None)
    }
}

impl Matcher for Conditions {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.first.start(chunk, hits);
        while let Some(line) = self.next_line(chunk)? {
            hits.add(line.clone());
            if hits.is_full() {
                return Ok(chunk.after_line(line.end));
            }
        }
        Ok(chunk.body.end)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.first.start(chunk, &Hits::default());
        self.current = None;
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        if let Some(line) = self.current.clone()
            && let Some((found, _)) = self.shown.next(&chunk.line(line))?
        {
            return Ok(Some(found));
        }
        self.current = self.next_line(chunk)?;
        // With `-v` and `--not` alone, a selected line has no match.
        Ok(self.current.clone().map(|line| {
            self.shown.start(&chunk.line(line.clone()));
            Match::of_line(line.start)
        }))
    }

    fn requirement(&self) -> Requirement {
        let others = self.others.iter().filter(|test| test.must_match && !self.span_lines);
        let others = others.map(|test| test.matcher.requirement());
        Requirement::all(others.chain([self.first.requirement()]))
    }

    fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        self.shown.captures(chunk, span, groups)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self {
            first: self.first.fork(),
            others: self.others.iter().map(Test::fork).collect(),
            in_line: Hits::default(),
            shown: self.shown.fork(),
            current: None,
            span_lines: self.span_lines,
        })
    }
}
