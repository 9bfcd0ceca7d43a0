//! Shows a matcher that spans lines each record, or each line, as a text of its own.

use std::ops::Range;

use crate::frame::Chunk;
use crate::matcher::{Groups, Hits, Match, Matcher, Unjudged};

pub struct WithinUnit {
    inner: Box<dyn Matcher>,
    /// The unit whose matches are being listed, with its last terminator.
    unit: Range<usize>,
}

/// `unit` with nothing visible around it, so that positions count from its start.
fn alone<'a>(chunk: &Chunk<'a>, unit: &Range<usize>) -> Chunk<'a> {
    let (bytes, base) = (&chunk.bytes[unit.clone()], chunk.offset(unit.start));
    Chunk { bytes, base, ..chunk.as_lines(0..unit.len()) }
}

impl WithinUnit {
    pub fn new(inner: Box<dyn Matcher>) -> Self {
        Self { inner, unit: 0..0 }
    }

    /// Returns false at the chunk's end.
    fn start_next_unit(&mut self, chunk: &Chunk) -> bool {
        let start = self.unit.end;
        if start < chunk.body.end {
            self.unit = start..chunk.after_line(chunk.unit_end(start));
            self.inner.start_matches(&alone(chunk, &self.unit));
        }
        start < chunk.body.end
    }

    fn next_in_unit(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let (text, start) = (alone(chunk, &self.unit), self.unit.start);
        let found =
            self.inner.next_match(&text).map_err(|it| Unjudged { line_start: start, ..it })?;
        let found = found.filter(|found| found.span.start < text.end_of_positions());
        Ok(found.map(|it| Match { span: start + it.span.start..start + it.span.end, ..it }))
    }
}

impl Matcher for WithinUnit {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.unit = chunk.body.start..chunk.body.start;
        while !hits.is_full() && self.start_next_unit(chunk) {
            if self.next_in_unit(chunk)?.is_some() {
                hits.add(chunk.unterminated(self.unit.clone()));
            }
        }
        Ok(self.unit.end)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.unit = chunk.body.start..chunk.body.start;
        self.start_next_unit(chunk);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        while !self.unit.is_empty() {
            let found = self.next_in_unit(chunk)?;
            if found.is_some() {
                return Ok(found);
            } else if !self.start_next_unit(chunk) {
                self.unit.start = self.unit.end;
            }
        }
        Ok(None)
    }

    /// `chunk` is the unit of the match.
    fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        let (text, start) = (alone(chunk, &chunk.body), chunk.body.start);
        let found = self.inner.captures(&text, span.start - start..span.end - start, groups);
        groups.iter_mut().flatten().for_each(|it| *it = start + it.start..start + it.end);
        found.map_err(|it| Unjudged { line_start: start, ..it })
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self::new(self.inner.fork()))
    }
}
