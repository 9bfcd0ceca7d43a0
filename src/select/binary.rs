//! Decides from where on an input is binary.
//!
//! GNU grep gives up on a whole buffer once it holds a NUL. To answer alike at any chunk size,
//! the input is seen as blocks of that buffer's size, and is binary from the first with a NUL.
//! Ripgrep does the same with a smaller buffer, unless it maps the file. It then samples: it looks
//! at the first block, and at each line that it prints.

use std::ops::Range;

use super::nul_runs::is_text_between_nuls;
use super::plan::Plan;
use super::rules::{BinaryFiles, BinaryRule, NulSearch};
use crate::frame::{Chunk, Head};
use crate::input::BINARY_BLOCK;

const RIPGREP_BLOCK: u64 = 64 << 10;

pub struct NulWatch {
    pub first_nul: Option<u64>,
    /// No NUL stands before this offset, unless `first_nul` says so.
    seen_to: u64,
    minds_nuls: bool,
    hides_binary: bool,
    samples: bool,
    /// Whether the input is left where it shows to be binary, with what has been selected so far.
    pub cuts_short: bool,
    /// Whether it is the sink that says that the input is binary.
    is_noted: bool,
}

impl NulWatch {
    /// `is_named` tells an operand from a file that recursion came across.
    pub fn new(plan: &Plan, is_named: bool, head: Option<&Head>) -> Self {
        let BinaryRule { files, nuls } = plan.rules.binary;
        let is_log = nuls == NulSearch::UnlessText
            && head.is_none_or(|head| is_text_between_nuls(&head.bytes));
        let cuts_short = files == BinaryFiles::NoteNamed && !is_named && !is_log;
        let hides_text = plan.shows_text() && !plan.needs.binary_text;
        Self {
            first_nul: None,
            seen_to: 0,
            minds_nuls: plan.minds_nuls() && !is_log,
            hides_binary: plan.skips_binary() || hides_text || cuts_short,
            samples: nuls == NulSearch::Sampled,
            cuts_short,
            is_noted: files.is_noted(),
        }
    }

    /// A chunk shows no more than the rest of a `BINARY_BLOCK`, so that ends a smaller block too.
    #[inline]
    fn block_end(&self, offset: u64) -> u64 {
        let end = offset.next_multiple_of(BINARY_BLOCK);
        if self.is_noted { end.min(offset.next_multiple_of(RIPGREP_BLOCK)) } else { end }
    }

    /// The search ends at `offset`. Whether a NUL in a later block was seen depends on the chunks.
    pub fn stop_at(&mut self, offset: u64) {
        self.first_nul =
            self.first_nul.filter(|&nul| !self.is_noted || nul < self.block_end(offset));
    }

    /// Takes note of the first NUL of the chunk's body.
    pub fn pass(&mut self, chunk: &Chunk, first_nul: Option<usize>) {
        let counts = |&offset: &u64| self.minds_nuls && (!self.samples || offset < RIPGREP_BLOCK);
        self.first_nul = self.first_nul.or(first_nul.map(|at| chunk.offset(at)).filter(counts));
        self.seen_to = self.seen_to.max(chunk.offset(chunk.body.end));
    }

    /// Whether a NUL in `range` would go unnoticed unless each line is shown to `hides_line`.
    pub fn needs_lines(&self, chunk: &Chunk, range: Range<usize>) -> bool {
        self.samples && memchr::memchr(0, &chunk.bytes[range]).is_some()
    }

    /// As `hides`, for a line that is to be printed.
    #[inline]
    pub fn hides_line(&mut self, chunk: &Chunk, line: Range<usize>) -> bool {
        let (start, end) = (line.start, chunk.after_line(line.end));
        let is_hidden = self.hides(chunk, end);
        if !self.samples || !self.minds_nuls || self.first_nul.is_some() {
            return is_hidden;
        }
        self.first_nul = memchr::memchr(0, &chunk.bytes[line]).map(|at| chunk.offset(start + at));
        self.first_nul.is_some() && self.hides_binary
    }

    /// Whether what ends at `end` reaches into the binary part, and is therefore not shown. It may
    /// look past the chunk's body.
    #[inline]
    pub fn hides(&mut self, chunk: &Chunk, end: usize) -> bool {
        let is_clear = self.first_nul.is_none() && chunk.offset(end) + BINARY_BLOCK <= self.seen_to;
        self.minds_nuls && !is_clear && self.is_binary(chunk, end) && self.hides_binary
    }

    #[inline]
    fn is_binary(&mut self, chunk: &Chunk, end: usize) -> bool {
        let block_end = self.block_end(chunk.offset(end));
        let is_in_sample = !self.samples || block_end <= RIPGREP_BLOCK;
        if self.first_nul.is_none() && block_end > self.seen_to && is_in_sample {
            let ahead =
                chunk.position(self.seen_to)..chunk.position(block_end).min(chunk.bytes.len());
            let nul = memchr::memchr(0, chunk.bytes.get(ahead.clone()).unwrap_or_default());
            self.first_nul = nul.map(|at| chunk.offset(ahead.start + at));
            self.seen_to = self.seen_to.max(chunk.offset(ahead.end));
        }
        self.first_nul.is_some_and(|nul| nul < block_end)
    }
}
