//! Shows a `LineMatcher` the lines that a quicker matcher could not rule out.

use std::ops::Range;

use super::candidates::Candidates;
use super::interface::{Groups, Hits, Match, Matcher, Unjudged};
use super::line::{Line, LineMatcher};
use crate::frame::Chunk;
use crate::matcher::requirement::Requirement;

pub struct ByLine {
    matcher: Box<dyn LineMatcher>,
    candidates: Candidates,
    /// The line whose matches are being listed, and whether it has had one.
    current: Option<(Range<usize>, bool)>,
}

impl ByLine {
    /// `prefilter` finds at least the lines that match.
    pub fn new(matcher: Box<dyn LineMatcher>, prefilter: Option<Box<dyn Matcher>>) -> Self {
        let candidates = match prefilter {
            Some(_) => Candidates::new(prefilter, true),
            None => Candidates::every_line(),
        };
        Self { matcher, candidates, current: None }
    }

    /// A run of NULs is millions of empty lines, which would all fail as this one did.
    fn skip_lines_like(&mut self, chunk: &Chunk, failed: Range<usize>) {
        if failed.is_empty() {
            let run = chunk.bytes[failed.end..chunk.body.end].chunk_by(u8::eq).next();
            self.candidates.skip_to(failed.end + run.map_or(1, <[u8]>::len));
        }
    }
}

impl Matcher for ByLine {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.candidates.start(chunk, hits);
        while let Some(line) = self.candidates.next(chunk)? {
            let is_match = self.matcher.is_match(Line::of(chunk, line.clone()));
            if !is_match.map_err(|cause| Unjudged { line_start: line.start, cause })? {
                self.skip_lines_like(chunk, line);
                continue;
            }
            hits.add(line.clone());
            if hits.is_full() {
                return Ok(chunk.after_line(line.end));
            }
        }
        Ok(chunk.body.end)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.candidates.start(chunk, &Hits::default());
        self.current = None;
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        loop {
            if let Some((line, has_matched)) = self.current.take() {
                let found = self.matcher.next_match(Line::of(chunk, line.clone()));
                match found.map_err(|cause| Unjudged { line_start: line.start, cause })? {
                    Some(span) => {
                        let span = line.start + span.start..line.start + span.end;
                        self.current = Some((line, true));
                        return Ok(Some(Match::new(span)));
                    }
                    None if has_matched => {}
                    None => self.skip_lines_like(chunk, line),
                }
            }
            let Some(line) = self.candidates.next(chunk)? else { return Ok(None) };
            self.matcher.start_matches(Line::of(chunk, line.clone()));
            self.current = Some((line, false));
        }
    }

    fn resume_at(&mut self, from: usize) {
        if let Some((line, _)) = &self.current {
            self.matcher.resume_at(from - line.start);
        }
    }

    fn requirement(&self) -> Requirement {
        self.candidates.requirement()
    }

    fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        let start = chunk.line_start(chunk.body.start, span.start);
        let line = Line::of(chunk, start..chunk.line_end(span.end));
        let found = self.matcher.groups(line, span.start - start..span.end - start);
        let found = found.map_err(|cause| Unjudged { line_start: start, cause })?;
        *groups = vec![Some(span)];
        groups.extend(
            found.into_iter().map(|group| group.map(|it| start + it.start..start + it.end)),
        );
        Ok(())
    }

    fn fork(&self) -> Box<dyn Matcher> {
        let (matcher, candidates) = (self.matcher.fork(), self.candidates.fork());
        Box::new(Self { matcher, candidates, current: None })
    }
}
