//! Cuts a haystack into blocks of lines, and takes the candidates from each block's last stream.

use std::ops::Range;
use std::sync::Arc;

use super::block::Block;
use super::machine::{Machine, Streams};
use super::program::Program;
use crate::frame::LineEnds;
use crate::matcher::Hits;
use crate::regex::automaton::{Haystack, Verifier};
use crate::regex::strategy::interface::{CandidateStarts, Strategy};
use crate::simd::{WORD, Width};

/// The text and a dozen streams fit the first-level cache.
const BLOCK: usize = if cfg!(test) { 100 } else { 8 << 10 };
/// A block grows to hold its last line, unless it would pass this. Then it is left to the DFA.
const MAX_BLOCK: usize = if cfg!(test) { 1000 } else { 1 << 20 };
/// The cycles for a word of text to copy it, and to code its characters.
const COPY_COST: usize = 4;
const CODING_COST: usize = 64;
const CANDIDATE_COST: usize = 10;

pub struct BitStreams {
    program: Arc<Program>,
    width: Width,
    block: Block,
    streams: Streams,
    /// The positions of the current block, its last terminator included.
    range: Range<usize>,
    /// A bit for each of those that is a candidate. `None` if all are.
    candidates: Option<Vec<u64>>,
    work: usize,
}

impl BitStreams {
    pub fn new(program: Arc<Program>, width: Width) -> Self {
        let (block, streams) = (Block::default(), Streams::default());
        Self { program, width, block, streams, range: 0..0, candidates: None, work: 0 }
    }

    /// Makes the lines from `start` on the current block. With `counted`, it adds the number of
    /// matching lines there in place of marking candidates.
    fn run_block(&mut self, haystack: &Haystack, start: usize, counted: Option<&mut Hits>) {
        let end = haystack.lines(start, start + BLOCK).end;
        let (text, after) = (&haystack.bytes[start..end], &haystack.bytes[end..]);
        let mut candidates = self.candidates.take().unwrap_or_default();
        self.range = start..end + 1;
        // The block's own last terminator must not make a CRLF of a CR that ends the input.
        let terminator = match (after.first(), haystack.ends) {
            (Some(&byte), _) if haystack.ends.contains(byte) => byte,
            (_, LineEnds::Newline) if text.ends_with(b"\r") => return,
            (_, LineEnds::Newline) => b'\n',
            _ => 0,
        };
        if text.len() > MAX_BLOCK {
            return;
        }
        let is_coded = self.block.load(text, terminator, &self.program.coding, self.width);
        let mut machine =
            Machine::new(&self.program, &self.block, &mut self.streams, self.width, after);
        let starts = machine.run();
        candidates.clear();
        match (starts, counted) {
            (Ok(Some(starts)), Some(hits)) => hits.add_unlisted(machine.count_lines(starts)),
            (Ok(Some(starts)), None) => {
                self.block.to_positions(machine.stream(starts), &mut candidates, self.width)
            }
            (Ok(None) | Err(()), _) => {}
        }
        self.work += machine.cost * self.block.text().len()
            + (COPY_COST + if is_coded { CODING_COST } else { 0 }) * text.len() / WORD;
        self.candidates = starts.is_ok().then_some(candidates);
    }
}

impl Strategy for BitStreams {
    fn begin(&mut self) {
        self.range = 0..0;
    }

    #[inline]
    fn next(&mut self, haystack: &Haystack, mut from: usize) -> Option<CandidateStarts> {
        while from <= haystack.end {
            if from >= self.range.end {
                let floor = self.range.end.max(haystack.start);
                self.run_block(
                    haystack,
                    haystack.ends.line_start(haystack.bytes, floor, from),
                    None,
                );
            }
            let Some(candidates) = &self.candidates else {
                return Some(CandidateStarts { starts: from..self.range.end, is_certain: false });
            };
            let first = from - self.range.start;
            let mut wanted = u64::MAX << (first % WORD);
            for (index, word) in candidates.iter().enumerate().skip(first / WORD) {
                if word & wanted != 0 {
                    let at =
                        self.range.start + index * WORD + (word & wanted).trailing_zeros() as usize;
                    self.work += CANDIDATE_COST;
                    return Some(CandidateStarts {
                        starts: at..at + 1,
                        is_certain: self.program.is_exact,
                    });
                }
                wanted = u64::MAX;
            }
            from = self.range.end;
        }
        None
    }

    #[inline]
    fn add_lines(
        &mut self,
        haystack: &Haystack,
        mut from: usize,
        _: &mut Verifier,
        hits: &mut Hits,
    ) -> usize {
        while hits.only_counts()
            && self.program.is_exact
            && (self.range.end..=haystack.end).contains(&from)
        {
            self.run_block(haystack, from, Some(hits));
            if self.candidates.is_some() {
                from = self.range.end;
            }
        }
        from
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    fn describe(&self) -> String {
        if self.program.is_exact { "bits" } else { "bits and dfa" }.to_owned()
    }
}
