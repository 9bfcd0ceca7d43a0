//! Finds where the matching lines of one chunk end.

use crate::frame::{Chunk, LineEnds};
use crate::simd::{Stops, Width};

pub struct EndFinder<'a> {
    chunk: &'a Chunk<'a>,
    stops: Option<Stops<'a>>,
}

impl<'a> EndFinder<'a> {
    pub fn new(chunk: &'a Chunk, width: Option<Width>) -> Self {
        let (text, ends) = (&chunk.bytes[..chunk.body.end], chunk.layout.ends);
        let width = width.filter(|_| ends != LineEnds::None);
        Self { chunk, stops: width.map(|width| Stops::new(width, text, ends.terminators())) }
    }

    /// As `Chunk::line_end`, and quicker when many lines match.
    #[inline(always)]
    pub fn line_end(&mut self, at: usize) -> usize {
        if let Some(stops) = &mut self.stops
            && let Some(end) = stops.first_from(at)
        {
            return end;
        }
        self.chunk.line_end(at)
    }
}
