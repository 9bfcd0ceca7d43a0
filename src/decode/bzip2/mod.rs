//! bzip2 streams. A block passes through `symbols`, `unsort` and `runs`, in that order.
//!
//! This replaces the `bzip2` crate, which can only decode a stream from its start and on one
//! thread. Here a block is decoded by itself, from any bit position, so blocks go to several
//! threads. `unsort` also overlaps the cache misses that take most of the crate's time.

mod bits;
mod blocks;
mod huffman;
mod runs;
mod symbols;
mod unsort;

use std::io;
use std::mem;

use self::bits::Bits;
use self::blocks::{BLOCK_MAGIC, BYTES_PER_ROW, Blocks, Scratch};
use self::runs::Runs;
use super::decoder::{
    BAD_CHECKSUM, BAD_HEADER, CORRUPT, Decoder, Input, Output, Step, damage, ensure, take,
};
use super::lookahead::Lookahead;
use super::memory::WindowMemory;
use super::point::{PointKind, SeekPoint};
use crate::budget::DecoderBudget;

const END_MAGIC: u64 = 0x1772_4538_5090;

pub struct Bzip2 {
    lookahead: Lookahead<Blocks>,
    scratch: Scratch,
    memory: WindowMemory,
    stage: Bzip2Stage,
    /// How much of the input's next byte has been read: blocks do not start on byte boundaries.
    bit: u8,
    header: [u8; 4],
    block_limit: usize,
    runs: Runs,
    stream_checksum: u32,
    /// Whether the stream's first blocks were not seen, so that its checksum cannot be checked.
    is_resumed: bool,
}

enum Bzip2Stage {
    Header,
    BetweenBlocks,
    Delivering { checksum: u32 },
}

impl Bzip2 {
    pub fn new(budget: &DecoderBudget) -> Self {
        Bzip2 {
            lookahead: Lookahead::new(budget),
            memory: WindowMemory::new(budget),
            scratch: Scratch::default(),
            stage: Bzip2Stage::Header,
            bit: 0,
            header: [0; 4],
            block_limit: 0,
            runs: Runs::default(),
            stream_checksum: 0,
            is_resumed: false,
        }
    }

    pub fn resume(point: &SeekPoint, budget: &DecoderBudget) -> io::Result<Self> {
        let mut decoder =
            Bzip2 { bit: (point.bit % 8) as u8, is_resumed: true, ..Self::new(budget) };
        decoder.start_stream(&point.state)?;
        Ok(decoder)
    }

    fn start_stream(&mut self, header: &[u8]) -> io::Result<()> {
        let &[b'B', b'Z', b'h', level @ b'1'..=b'9'] = header else {
            return Err(damage(BAD_HEADER));
        };
        self.header.copy_from_slice(header);
        self.block_limit = usize::from(level - b'0') * 100_000;
        self.memory.reserve((self.block_limit * (BYTES_PER_ROW + 1)) as u64);
        self.stage = Bzip2Stage::BetweenBlocks;
        Ok(())
    }

    fn start_block(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        let spent = mem::take(&mut self.runs).into_buffer();
        let (bytes, summary) = match self.lookahead.take(Blocks, input, self.bit, spent)? {
            Some(block) => (block.bytes, block.summary),
            None => {
                let mut bytes = Vec::new();
                let summary = self.scratch.decode(&mut Bits::new(input, self.bit), &mut bytes)?;
                (bytes, summary)
            }
        };
        ensure(bytes.len() <= self.block_limit, CORRUPT)?;
        (self.runs, self.bit) = (Runs::new(bytes), summary.end_bit);
        self.stage = Bzip2Stage::Delivering { checksum: summary.checksum };
        Ok(())
    }

    fn end_stream(&mut self, mut bits: Bits<'_, '_>) -> io::Result<()> {
        bits.take(48)?;
        let is_resumed = mem::take(&mut self.is_resumed);
        ensure(bits.take(32)? == u64::from(self.stream_checksum) || is_resumed, BAD_CHECKSUM)?;
        bits.advance(usize::from((8 - bits.bit) % 8));
        (self.stage, self.bit, self.stream_checksum) = (Bzip2Stage::Header, 0, 0);
        Ok(())
    }
}

impl Decoder for Bzip2 {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        match self.stage {
            Bzip2Stage::Header => self.start_stream(&take::<4>(input)?)?,
            Bzip2Stage::BetweenBlocks => {
                let mut bits = Bits::new(input, self.bit);
                match bits.peek(48)? {
                    BLOCK_MAGIC => self.start_block(input)?,
                    END_MAGIC => return self.end_stream(bits).map(|()| Step::End),
                    _ => return Err(damage(CORRUPT)),
                }
            }
            Bzip2Stage::Delivering { checksum } => {
                if self.runs.expand(output) == Step::End {
                    ensure(self.runs.checksum() == checksum, BAD_CHECKSUM)?;
                    self.stream_checksum = self.stream_checksum.rotate_left(1) ^ checksum;
                    self.stage = Bzip2Stage::BetweenBlocks;
                }
            }
        }
        Ok(Step::More)
    }

    fn seek_point(&self, input: &Input<'_>) -> Option<SeekPoint> {
        let (kind, bit) = (PointKind::Bzip2, input.position() * 8 + u64::from(self.bit));
        matches!(self.stage, Bzip2Stage::BetweenBlocks).then(|| SeekPoint {
            kind,
            bit,
            state: self.header.to_vec(),
        })
    }
}
