//! Cuts a text into blocks as a search passes over it, and writes their filters and seek points.

use std::io::{self, Write};

use super::file::IndexWriter;
use super::filter::{FilterBuilder, Grams};
use super::table::{Block, MOST_STARTS};
use crate::decode::SeekLog;
use crate::frame::{Chunk, Framer, Layout, LineEnds};
use crate::frame::{LogEntries, Paragraphs};

/// What the states of seek points may take for each block: 1.2% of one of the usual size.
const STATE_ALLOWANCE: u64 = 12 << 10;
/// A gram has at most this many bytes besides its last.
const OVERLAP: usize = 5;

/// A block ends with the line that reaches the next multiple of the block size.
pub struct BlockCutter<W> {
    writer: IndexWriter<W>,
    block_size: u64,
    state_room: u64,
    /// Where the current block starts, and what is known of it so far.
    start: u64,
    block: Block,
    /// Its text, until its length and so the size of its filter are known.
    text: Vec<u8>,
    /// The filter of a block that has grown too long to be held.
    filter: Option<FilterBuilder>,
}

/// A text's index, but for what is said of its file.
pub enum Cut<W> {
    OneBlock(Block, Vec<u8>, IndexWriter<W>),
    Blocks(IndexWriter<W>),
}

impl<W: Write> BlockCutter<W> {
    pub fn new(out: W, block_size: u64) -> Self {
        let (state_room, start, block, text, filter) = Default::default();
        Self { writer: IndexWriter::new(out), block_size, state_room, start, block, text, filter }
    }

    /// The length of the text so far.
    pub fn len(&self) -> u64 {
        self.start + self.block.len
    }

    /// `log` has the seek points up to the end of `text`.
    pub fn add(&mut self, mut text: &[u8], log: &SeekLog) -> io::Result<()> {
        while !text.is_empty() {
            let goal = (self.start + 1).next_multiple_of(self.block_size);
            // A block is ended only once more text comes, so `finish` always has one to end.
            if self.len() >= goal && self.text.ends_with(b"\n") {
                let (block, filter) = self.end_block();
                self.writer.add_block(block, filter)?;
                self.add_seek_point(log)?;
                continue;
            }
            let most = text.len().min(self.block_size as usize);
            let from = (goal - 1).saturating_sub(self.len()).min(most as u64) as usize;
            let len = memchr::memchr(b'\n', &text[from..most]).map_or(most, |at| from + at + 1);
            self.extend_block(&text[..len]);
            if self.filter.is_some() {
                // No block starts inside a long line, so its seek points would only pile up.
                log.take_before(self.len().saturating_sub(self.block_size));
            }
            text = &text[len..];
        }
        Ok(())
    }

    fn extend_block(&mut self, text: &[u8]) {
        self.block.len += text.len() as u64;
        self.block.lines += memchr::memchr_iter(b'\n', text).count() as u64;
        self.block.has_nul |= memchr::memchr(0, text).is_some();
        self.text.extend_from_slice(text);
        // The grams follow from a block's length, so they must not be chosen while that may change.
        let is_long = Grams::of_block(self.block.len) == Grams::Long;
        if is_long && self.text.len() as u64 > 2 * self.block_size.max(OVERLAP as u64) {
            self.filter.get_or_insert_with(|| FilterBuilder::new(self.text.len())).add(&self.text);
            self.text.drain(..self.text.len() - OVERLAP);
        }
    }

    fn end_block(&mut self) -> (Block, Vec<u8>) {
        // Whether a NUL ends a line, and so where records start, is up to the search.
        if self.filter.is_none() && !self.block.has_nul {
            let kinds: [&dyn Framer; 2] = [&LogEntries, &Paragraphs];
            self.block.starts = kinds.map(|records| count_starts(records, &self.text));
        }
        let mut filter = self.filter.take().unwrap_or_else(|| FilterBuilder::new(self.text.len()));
        filter.add(&self.text);
        self.block.lines += u64::from(!self.text.ends_with(b"\n"));
        self.text.clear();
        self.start += self.block.len;
        (std::mem::take(&mut self.block), filter.finish())
    }

    fn add_seek_point(&mut self, log: &SeekLog) -> io::Result<()> {
        self.state_room += STATE_ALLOWANCE;
        match log.take_before(self.start) {
            Some((offset, point)) => self.writer.add_point(offset, &point, &mut self.state_room),
            None => Ok(()),
        }
    }

    /// The text must not be empty.
    pub fn finish(mut self) -> io::Result<Cut<W>> {
        let (block, filter) = self.end_block();
        if block.len == self.start {
            return Ok(Cut::OneBlock(block, filter, self.writer));
        }
        // Its odd size would force the other filters into few rows.
        if Grams::of_block(block.len) == Grams::Short {
            self.writer.end_segment();
        }
        self.writer.add_block(block, filter)?;
        Ok(Cut::Blocks(self.writer))
    }
}

/// How many records start in the first lines of `block`. Looking at all would slow the build.
fn count_starts(records: &dyn Framer, block: &[u8]) -> u8 {
    let (ends, reach) = (LineEnds::Newline, (block.len() / 64).max(1 << 10).min(block.len()));
    let text = Chunk::whole(&block[..ends.line_start(block, 0, reach)], Layout::plain(ends));
    let next = |&start: &usize| records.first_start(&text, start + 1..text.body.end);
    std::iter::successors(Some(0), next).skip(1).take(MOST_STARTS.into()).count() as u8
}
