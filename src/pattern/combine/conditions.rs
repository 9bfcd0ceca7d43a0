//! `--and` and `--not`: further conditions on each unit that the main patterns select.

use std::ops::Range;

use super::condition::CompiledCondition;
use super::long_record::LongRecord;
use super::sifter::Sifter;
use crate::frame::Chunk;
use crate::matcher::candidates::Candidates;
use crate::matcher::{Groups, Hits, Match, Matcher, Merge, Overlaps, Requirement, Unjudged};

/// Units pass the first condition, a chunk at a time, and then the others, a batch at a time.
pub struct Conditions {
    first: Candidates,
    others: Sifter,
    /// The latest batch, and how many of its units have been taken.
    passed: Vec<Range<usize>>,
    taken: usize,
    /// Why the unit after those could not be judged.
    failure: Option<Unjudged>,
    /// The conditions that must match, whose matches are the unit's.
    shown: Merge,
    /// The unit whose matches are being listed.
    current: Option<Range<usize>>,
    /// Whether they are conditions on records, and so may be met by different lines.
    span_lines: bool,
    long_record: Option<LongRecord>,
}

impl Conditions {
    /// `shown` says how the matches of the `others` join those of the `first`, if they do.
    pub fn new(
        first: CompiledCondition,
        others: Vec<CompiledCondition>,
        shown: Option<Overlaps>,
        span_lines: bool,
        long_record: Option<LongRecord>,
    ) -> Self {
        let all = [&first].into_iter().chain(others.iter().filter(|_| shown.is_some()));
        let matchers = all.filter(|it| it.must_match).map(|it| it.matcher.fork());
        let shown = Merge::new(matchers.collect(), shown.unwrap_or(Overlaps::Keep));
        let first = Candidates::new(Some(first.matcher), first.must_match);
        Self::of_parts(first, Sifter::new(others), shown, span_lines, long_record)
    }

    fn of_parts(
        first: Candidates,
        others: Sifter,
        shown: Merge,
        span_lines: bool,
        long_record: Option<LongRecord>,
    ) -> Self {
        let (passed, taken, failure, current) = (Vec::new(), 0, None, None);
        Self { first, others, passed, taken, failure, shown, current, span_lines, long_record }
    }

    fn start(&mut self, chunk: &Chunk, hits: &Hits) {
        self.first.start(chunk, hits);
        self.passed.clear();
        (self.taken, self.failure, self.current) = (0, None, None);
    }

    #[inline]
    fn next_unit(&mut self, chunk: &Chunk) -> Result<Option<Range<usize>>, Unjudged> {
        while self.taken == self.passed.len() {
            if !self.take_batch(chunk)? {
                return Ok(None);
            }
        }
        self.taken += 1;
        Ok(Some(self.passed[self.taken - 1].clone()))
    }

    /// Returns false at the chunk's end.
    fn take_batch(&mut self, chunk: &Chunk) -> Result<bool, Unjudged> {
        self.failure.take().map_or(Ok(()), Err)?;
        self.passed.clear();
        self.taken = 0;
        let mut len = 0;
        while len < Sifter::BATCH_LEN
            && let Some(unit) = self.first.next(chunk).unwrap_or_else(|failure| {
                self.failure = Some(failure);
                None
            })
        {
            len += unit.len() + 1;
            self.passed.push(unit);
        }
        if let Err(earlier) = self.others.sift(chunk, &mut self.passed) {
            self.failure = Some(earlier);
        }
        Ok(len > 0 || self.failure.is_some())
    }
}

impl Matcher for Conditions {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        if let Some(record) = self.long_record.as_mut().filter(|_| chunk.is_piece()) {
            return record.take_piece(chunk, hits);
        }
        self.start(chunk, hits);
        while let Some(unit) = self.next_unit(chunk)? {
            hits.add(unit.clone());
            if hits.is_full() {
                return Ok(chunk.after_line(unit.end));
            }
        }
        Ok(chunk.body.end)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.start(chunk, &Hits::default());
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        if let Some(unit) = self.current.clone()
            && let Some((found, _)) = self.shown.next(&chunk.line(unit))?
        {
            return Ok(Some(found));
        }
        self.current = self.next_unit(chunk)?;
        // With `-v` and `--not` alone, a selected unit has no match.
        Ok(self.current.clone().map(|unit| {
            self.shown.start(&chunk.line(unit.clone()));
            Match::of_line(unit.start)
        }))
    }

    fn longest_match(&self) -> Option<usize> {
        self.long_record.as_ref().map(|_| 0)
    }

    fn has_ruled_out_unit(&self) -> bool {
        self.long_record.as_ref().is_some_and(LongRecord::is_ruled_out)
    }

    fn requirement(&self) -> Requirement {
        let others = self.others.conditions().iter().filter(|it| it.must_match && !self.span_lines);
        let others = others.map(|it| it.matcher.requirement());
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
        let (first, others, shown) = (self.first.fork(), self.others.fork(), self.shown.fork());
        let long_record = self.long_record.as_ref().map(LongRecord::fork);
        Box::new(Self::of_parts(first, others, shown, self.span_lines, long_record))
    }
}
