//! Finds where the matching lines of one chunk end.

use crate::lines::{Chunk, LineEnds};
use crate::simd::{Stops, Width};

pub struct EndFinder<'a> {
    chunk: &'a Chunk<'a>,
    stops: Option<Stops<'a>>,
}

impl<'a> EndFinder<'a> {
    pub fn new(chunk: &'a Chunk, width: Option<Width>) -> Self {
        let bytes = match chunk.layout.ends {
            LineEnds::NewlineOrNul => Some([b'\n', 0]),
            ends @ (LineEnds::Newline | LineEnds::Nul) => Some([ends.terminator(); 2]),
            LineEnds::None => None,
        };
        let text = &chunk.bytes[..chunk.body.end];
        Self { chunk, stops: width.zip(bytes).map(|(width, bytes)| Stops::new(width, text, bytes)) }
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
