//! Decides from where on an input is binary.
//!
//! GNU grep gives up on a whole buffer once it holds a NUL. To answer alike at any chunk size,
//! the input is seen as blocks of that buffer's size, and is binary from the first with a NUL.

use std::ops::Range;

use super::{Flow, LineSelector, Stop};
use crate::input::BINARY_BLOCK;
use crate::lines::Chunk;
use crate::output::{Out, Report};
use crate::search::BinaryFiles;

#[derive(Default)]
pub struct NulWatch {
    pub first_nul: Option<u64>,
    /// No NUL stands before this offset, unless `first_nul` says so.
    seen_to: u64,
}

impl NulWatch {
    /// Takes note of the first NUL of the chunk's body.
    pub fn pass(&mut self, chunk: &Chunk, first_nul: Option<usize>) {
        self.first_nul = self.first_nul.or(first_nul.map(|at| chunk.offset(at)));
        self.seen_to = self.seen_to.max(chunk.offset(chunk.body.end));
    }

    /// Whether what ends at `end` reaches into the binary part. It may look past the chunk's body.
    #[inline]
    pub fn is_binary(&mut self, chunk: &Chunk, end: usize) -> bool {
        let block_end = chunk.offset(end).next_multiple_of(BINARY_BLOCK);
        if self.first_nul.is_none() && block_end > self.seen_to {
            let ahead =
                chunk.position(self.seen_to)..chunk.position(block_end).min(chunk.bytes.len());
            let nul = memchr::memchr(0, chunk.bytes.get(ahead.clone()).unwrap_or_default());
            self.first_nul = nul.map(|at| chunk.offset(ahead.start + at));
            self.seen_to = self.seen_to.max(chunk.offset(ahead.end));
        }
        self.first_nul.is_some_and(|nul| nul < block_end)
    }
}

impl LineSelector<'_> {
    /// Ends the input if what ends at `end` is binary, and that matters.
    #[inline]
    pub(super) fn check_binary(&mut self, chunk: &Chunk, end: usize, out: &mut Out) -> Flow {
        if !self.is_hidden(chunk, end) {
            Flow::Continue(())
        } else if self.config.binary_files == BinaryFiles::Skip {
            (self.stats.lines, self.stats.matches) = (0, 0);
            Flow::Break(Stop::BinarySkipped)
        } else {
            self.stats.lines += 1;
            self.selected_to = chunk.offset(end);
            self.printer.hidden_group(out);
            Flow::Break(Stop::BinaryMatches)
        }
    }

    /// JSON can carry any bytes, so it hides nothing unless it is told to.
    #[inline]
    pub(super) fn is_hidden(&mut self, chunk: &Chunk, end: usize) -> bool {
        self.needs.minds_nuls
            && self.nuls.is_binary(chunk, end)
            && (self.config.format.report != Report::Json
                || self.config.binary_files == BinaryFiles::Skip)
    }

    pub(super) fn before_binary<'s>(
        &mut self,
        chunk: &Chunk,
        spans: &'s [Range<usize>],
    ) -> &'s [Range<usize>] {
        let is_text = |span: &&Range<usize>| !self.is_hidden(chunk, span.start + 1);
        &spans[..spans.iter().take_while(is_text).count()]
    }
}
