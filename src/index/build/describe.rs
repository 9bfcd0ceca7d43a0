//! Works out all that the index says of one block, in time linear in its length.

use crc32fast::Hasher;

use crate::frame::{Chunk, Framer, Layout, LineEnds, LogEntries, Paragraphs};
use crate::index::filter::FilterBuilder;
use crate::index::format::{Block, MOST_STARTS};

/// What a filter may take of its block's stored size. With a seek point, the index then comes to
/// about a third of a compressed file.
const FILTER_SHARE: f64 = 0.28;
/// A gram has at most this many bytes besides its last.
const OVERLAP: usize = 5;

pub struct DescribedBlock {
    pub block: Block,
    pub filter: Vec<u8>,
    pub checksum: u32,
}

/// Describes one block after another, and keeps its tables between them.
#[derive(Default)]
pub struct BlockDescriber {
    block: Block,
    filter: FilterBuilder,
    checksum: Hasher,
    /// The last few bytes so far.
    tail: Vec<u8>,
}

impl BlockDescriber {
    /// `stored_per_byte` is how much of the file one byte of this text takes.
    pub fn describe(&mut self, text: &[u8], stored_per_byte: f64) -> DescribedBlock {
        self.add(text);
        // Whether a NUL ends a line, and so where records start, is up to the search.
        if !self.block.has_nul {
            let kinds: [&dyn Framer; 2] = [&LogEntries, &Paragraphs];
            self.block.starts = kinds.map(|records| count_starts(records, text));
        }
        self.finish(stored_per_byte)
    }

    /// Takes the next part of a block that is too long to be held. The first part decides the size
    /// of the filter and the kind of its grams.
    pub fn add(&mut self, text: &[u8]) {
        if self.block.len == 0 {
            self.filter.start(text.len());
        } else {
            self.filter.add(&[&self.tail, &text[..text.len().min(OVERLAP)]].concat());
        }
        self.filter.add(text);
        self.block.len += text.len() as u64;
        self.block.lines += memchr::memchr_iter(b'\n', text).count() as u64;
        self.block.has_nul |= memchr::memchr(0, text).is_some();
        self.checksum.update(text);
        self.tail.extend_from_slice(&text[text.len().saturating_sub(OVERLAP)..]);
        self.tail.drain(..self.tail.len().saturating_sub(OVERLAP));
    }

    pub fn finish(&mut self, stored_per_byte: f64) -> DescribedBlock {
        let mut block = std::mem::take(&mut self.block);
        block.lines += u64::from(!self.tail.ends_with(b"\n"));
        self.tail.clear();
        let (shape, filter) = self.filter.finish(block.len as f64 * stored_per_byte * FILTER_SHARE);
        let checksum = std::mem::take(&mut self.checksum).finalize();
        DescribedBlock { block: Block { filter: shape, ..block }, filter, checksum }
    }
}

/// How many records start in the first lines of `block`. Looking at all would slow the build.
fn count_starts(records: &dyn Framer, block: &[u8]) -> u8 {
    let (ends, reach) = (LineEnds::Newline, (block.len() / 64).max(1 << 10).min(block.len()));
    let text = Chunk::whole(&block[..ends.line_start(block, 0, reach)], Layout::plain(ends));
    let next = |&start: &usize| records.first_start(&text, start + 1..text.body.end);
    std::iter::successors(Some(0), next).skip(1).take(MOST_STARTS.into()).count() as u8
}
