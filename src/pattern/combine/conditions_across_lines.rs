//! `--and` and `--not` beside a pattern that spans lines. They judge the lines of each match, taken
//! together. Under `-v` there is no match to go by, and they judge each line alone.

use std::ops::Range;

use super::condition::CompiledCondition;
use crate::frame::Chunk;
use crate::matcher::assertion::Text;
use crate::matcher::{AcrossLines, Groups, Match, Matcher, Unjudged};

pub struct ConditionsAcrossLines {
    pattern: Box<dyn Matcher>,
    conditions: Vec<CompiledCondition>,
    /// Whether the search selects the lines that this does not find. It then finds those that fail a
    /// condition, beside those that the pattern matches.
    is_inverted: bool,
    /// Under `-v`: the pattern's next match, once it has been asked for.
    upcoming: Option<Option<Match>>,
    /// Under `-v`: where the text starts that is neither tested nor in a line with a match.
    next_line: usize,
    /// The line that held all of the last match, and whether it passed.
    verdict: Option<(Range<usize>, bool)>,
}

impl ConditionsAcrossLines {
    pub fn new(
        pattern: Box<dyn Matcher>,
        conditions: Vec<CompiledCondition>,
        is_inverted: bool,
    ) -> Self {
        Self { pattern, conditions, is_inverted, upcoming: None, next_line: 0, verdict: None }
    }

    /// Whether `lines`, with their last terminator, pass every condition.
    fn pass(&mut self, chunk: &Chunk, lines: Range<usize>) -> Result<bool, Unjudged> {
        let (bytes, base) = (&chunk.bytes[lines.clone()], chunk.offset(lines.start));
        let text = Chunk { base, ..Chunk::whole(bytes, chunk.layout) };
        for CompiledCondition { matcher, must_match, .. } in &mut self.conditions {
            matcher.start_matches(&text);
            let found = matcher.next_match(&text);
            let found = found.map_err(|it| Unjudged { line_start: lines.start, ..it })?;
            if found.is_some_and(|it| it.span.start < text.end_of_positions()) != *must_match {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn next_line_to_leave_out(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let upcoming = match self.upcoming.take() {
            Some(known) => known,
            None => self.pattern.next_match(chunk)?,
        };
        while self.next_line < chunk.body.end {
            let (start, end) = (self.next_line, chunk.line_end(self.next_line));
            // The search resumes inside a line only after a match that ended there.
            let is_whole = start == chunk.body.start || chunk.is_line_start(start);
            if upcoming.as_ref().is_some_and(|found| found.span.start <= end) {
                break;
            }
            self.next_line = chunk.after_line(end);
            if is_whole && !self.pass(chunk, start..self.next_line)? {
                self.upcoming = Some(upcoming);
                return Ok(Some(Match::of_line(start)));
            }
        }
        Ok(upcoming.inspect(|found| self.pass_line_at(chunk, last_position(&found.span))))
    }

    fn pass_line_at(&mut self, chunk: &Chunk, at: usize) {
        if (self.next_line..chunk.body.end).contains(&at) {
            self.next_line = chunk.after_line(chunk.line_end(at));
        }
    }
}

fn last_position(span: &Range<usize>) -> usize {
    span.end.saturating_sub(1).max(span.start)
}

impl AcrossLines for ConditionsAcrossLines {
    fn first_unfinished(&mut self, chunk: &Chunk, from: usize) -> usize {
        self.pattern.across_lines().map_or(from, |it| it.first_unfinished(chunk, from))
    }

    fn finishes_within(&mut self, chunk: &Chunk, from: usize) -> bool {
        self.pattern.across_lines().is_some_and(|it| it.finishes_within(chunk, from))
    }

    fn next_candidate(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        match self.is_inverted {
            true => self.next_line_to_leave_out(chunk),
            false => self.pattern.next_match(chunk),
        }
    }

    fn accepts(&mut self, chunk: &Chunk, span: Range<usize>) -> Result<bool, Unjudged> {
        if self.is_inverted {
            return Ok(true);
        }
        let last = last_position(&span).min(chunk.body.end);
        // A long line may have many matches, and is neither measured nor tested for each.
        if let Some((line, passed)) = &self.verdict
            && line.contains(&span.start)
            && line.contains(&last)
        {
            return Ok(*passed);
        }
        let (start, end) = (chunk.line_start(chunk.body.start, span.start), chunk.line_end(last));
        let lines = start..chunk.after_line(end);
        let passed = !lines.is_empty() && self.pass(chunk, lines.clone())?;
        self.verdict = (chunk.line_end(span.start) == end).then_some((lines, passed));
        Ok(passed)
    }
}

impl Matcher for ConditionsAcrossLines {
    fn start_matches(&mut self, chunk: &Chunk) {
        self.pattern.start_matches(chunk);
        (self.upcoming, self.next_line, self.verdict) = (None, chunk.body.start, None);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        while let Some(found) = self.next_candidate(chunk)? {
            if self.accepts(chunk, found.span.clone())? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn resume_at(&mut self, from: usize) {
        self.pattern.resume_at(from);
        (self.upcoming, self.next_line) = (None, from);
    }

    fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        self.pattern.captures(chunk, span, groups)
    }

    fn across_lines(&mut self) -> Option<&mut dyn AcrossLines> {
        Some(self)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        let conditions = self.conditions.iter().map(CompiledCondition::fork).collect();
        Box::new(Self::new(self.pattern.fork(), conditions, self.is_inverted))
    }
}
