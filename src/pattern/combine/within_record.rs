//! `--multiline` with records: shows a matcher that spans lines each record as a text of its own.

use std::ops::Range;

use crate::frame::Chunk;
use crate::matcher::{Groups, Hits, Match, Matcher, Unjudged};

pub struct WithinRecord {
    inner: Box<dyn Matcher>,
    /// The record whose matches are being listed, with its last terminator.
    record: Range<usize>,
}

/// `record` with nothing visible around it, so that positions count from its start.
fn alone<'a>(chunk: &Chunk<'a>, record: &Range<usize>) -> Chunk<'a> {
    let (bytes, base) = (&chunk.bytes[record.clone()], chunk.offset(record.start));
    Chunk { bytes, base, ..chunk.without_records(0..record.len()) }
}

impl WithinRecord {
    pub fn new(inner: Box<dyn Matcher>) -> Self {
        Self { inner, record: 0..0 }
    }

    /// Returns false at the chunk's end.
    fn start_next_record(&mut self, chunk: &Chunk) -> bool {
        let start = self.record.end;
        if start < chunk.body.end {
            self.record = start..chunk.after_line(chunk.unit_end(start));
            self.inner.start_matches(&alone(chunk, &self.record));
        }
        start < chunk.body.end
    }

    fn next_in_record(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let (text, start) = (alone(chunk, &self.record), self.record.start);
        let found =
            self.inner.next_match(&text).map_err(|it| Unjudged { line_start: start, ..it })?;
        let found = found.filter(|found| found.span.start < text.end_of_positions());
        Ok(found.map(|it| Match { span: start + it.span.start..start + it.span.end, ..it }))
    }
}

impl Matcher for WithinRecord {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.record = chunk.body.start..chunk.body.start;
        while !hits.is_full() && self.start_next_record(chunk) {
            if self.next_in_record(chunk)?.is_some() {
                hits.add(chunk.unterminated(self.record.clone()));
            }
        }
        Ok(self.record.end)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.record = chunk.body.start..chunk.body.start;
        self.start_next_record(chunk);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        while !self.record.is_empty() {
            let found = self.next_in_record(chunk)?;
            if found.is_some() {
                return Ok(found);
            } else if !self.start_next_record(chunk) {
                self.record.start = self.record.end;
            }
        }
        Ok(None)
    }

    /// `chunk` is the record of the match.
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
