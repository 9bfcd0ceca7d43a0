//! Works out all that the index says of one block, in time linear in its length.

use std::ops::Range;

use crc32fast::Hasher;

use super::quotes::may_end_in_quotes;
use super::times::{BlockStamps, LogLayout};
use crate::frame::{Chunk, Framer, Layout, LineEnds, Paragraphs};
use crate::index::filter::{FieldSyntax, FilterBuilder};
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
    pub stamps: Option<BlockStamps>,
    /// Whether a quoted cell may be open at its end, unless that is as at its start.
    pub may_end_in_quotes: Option<bool>,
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
    pub fn describe(
        &mut self,
        text: &[u8],
        log: Option<&LogLayout>,
        stored_per_byte: f64,
    ) -> DescribedBlock {
        self.add(text);
        let mut described = self.finish(stored_per_byte);
        described.block.syntax = FieldSyntax::of(text);
        described.may_end_in_quotes = may_end_in_quotes(text);
        // Whether a NUL ends a line, and so where records start, is up to the search.
        if !described.block.has_nul {
            let opening = opening_of(text);
            described.block.paragraph_starts =
                count_starts(&opening, |line| Paragraphs.is_start(&opening, line.start));
            if let Some(LogLayout { layout, has_stamps }) = log {
                described.block.entry_starts =
                    count_starts(&opening, |line| layout.starts_entry(&text[line]));
                described.stamps = has_stamps.then(|| BlockStamps::of(text, layout));
            }
        }
        described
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

    /// Of quotes and escapes it assumes the worst, and it gives no times.
    pub fn finish(&mut self, stored_per_byte: f64) -> DescribedBlock {
        let mut block = std::mem::take(&mut self.block);
        block.lines += u64::from(!self.tail.ends_with(b"\n"));
        self.tail.clear();
        let (shape, filter) = self.filter.finish(block.len as f64 * stored_per_byte * FILTER_SHARE);
        let checksum = std::mem::take(&mut self.checksum).finalize();
        (block.filter, block.syntax) = (shape, FieldSyntax::ALL);
        DescribedBlock { block, filter, checksum, stamps: None, may_end_in_quotes: Some(true) }
    }
}

/// The first lines of a block. To look for starts in all of them would slow the build.
fn opening_of(text: &[u8]) -> Chunk<'_> {
    let (ends, reach) = (LineEnds::Newline, (text.len() / 64).max(1 << 10).min(text.len()));
    Chunk::whole(&text[..ends.line_start(text, 0, reach)], Layout::plain(ends))
}

fn count_starts(text: &Chunk, is_start: impl Fn(Range<usize>) -> bool) -> u8 {
    let starts = text.lines_from(0).skip(1).filter(|line| is_start(line.clone()));
    starts.take(MOST_STARTS.into()).count() as u8
}
