//! Completes each block's description with what it takes over from the blocks before it.

use std::io::{self, Write};

use super::describe::DescribedBlock;
use super::times::OpenEntry;
use crate::index::format::{Block, BlockTimes, IndexWriter};

/// What has been begun and not ended in the text so far.
#[derive(Default)]
pub struct OpenConstructs {
    entry: OpenEntry,
    may_be_in_quotes: bool,
}

/// All that is stored of a block.
pub struct SettledBlock {
    pub block: Block,
    pub times: Option<BlockTimes>,
    pub filter: Vec<u8>,
    checksum: u32,
}

impl OpenConstructs {
    /// Takes the next block.
    pub fn settle(&mut self, described: DescribedBlock) -> SettledBlock {
        let DescribedBlock { block, filter, checksum, stamps, may_end_in_quotes } = described;
        self.may_be_in_quotes = may_end_in_quotes.unwrap_or(self.may_be_in_quotes);
        let block = Block { may_end_in_quotes: self.may_be_in_quotes, ..block };
        SettledBlock { block, times: self.entry.pass(stamps), filter, checksum }
    }
}

impl SettledBlock {
    pub fn write<W: Write>(self, writer: &mut IndexWriter<W>) -> io::Result<()> {
        writer.table.checksums.push(self.checksum);
        writer.add_block(self.block, self.times, self.filter)
    }
}
