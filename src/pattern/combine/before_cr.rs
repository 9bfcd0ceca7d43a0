//! Keeps the CR of a CRLF out of the matches of a pattern with `$`.
//!
//! `$` holds both before that CR and after it, so `(.*)$` takes it, as it does in GNU grep. That is
//! harmless where a match is only shown. A replacement would move the CR or lose it.

use std::ops::Range;

use crate::frame::Chunk;
use crate::matcher::{Groups, Hits, Match, Matcher, Requirement, Unjudged};

pub struct BeforeCr {
    inner: Box<dyn Matcher>,
    /// Searches a line again without its CR, while `inner` keeps its place.
    without_cr: Box<dyn Matcher>,
}

impl BeforeCr {
    pub fn new(inner: Box<dyn Matcher>) -> Self {
        Self { without_cr: inner.fork(), inner }
    }

    /// What takes the place of `span`, which ends after the CR at `cr`. O(line).
    fn shortened(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        cr: usize,
    ) -> Result<Match, Unjudged> {
        let start = chunk.line_start(chunk.body.start, cr);
        let line = Chunk { bytes: &chunk.bytes[..cr], ..chunk.lines(start..cr) };
        if span.start == cr && start == cr {
            // An empty chunk has no line, so an empty line is searched with its newline alone.
            let line = Chunk { base: chunk.offset(cr + 1), ..Chunk::whole(b"\n", chunk.layout) };
            self.without_cr.start_matches(&line);
            let found = self.without_cr.next_match(&line);
            let found = found.map_err(|it| Unjudged { line_start: start, ..it })?;
            return Ok(found.map_or(Match::of_line(cr), |it| Match { span: cr..cr, ..it }));
        } else if span.start <= cr {
            self.without_cr.start_matches(&line);
            while let Some(found) = self.without_cr.next_match(&line)? {
                if found.span.start >= span.start {
                    return Ok(found);
                }
            }
        }
        Ok(Match::of_line(span.start))
    }
}

impl Matcher for BeforeCr {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.inner.scan(chunk, hits)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.inner.start_matches(chunk);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let Some(found) = self.inner.next_match(chunk)? else { return Ok(None) };
        match found.span.end.checked_sub(1).filter(|&last| chunk.is_crlf(last)) {
            Some(cr) => self.shortened(chunk, found.span, cr).map(Some),
            None => Ok(Some(found)),
        }
    }

    fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        self.inner.captures(chunk, span, groups)
    }

    fn requirement(&self) -> Requirement {
        self.inner.requirement()
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self::new(self.inner.fork()))
    }
}
