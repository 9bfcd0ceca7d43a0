//! The xz container. liblzma decodes and checks each block.
//!
//! The container is read here, and not by liblzma, so that a block can be decoded by itself. That
//! lets blocks go to other threads within our memory budget, also those whose headers give no
//! sizes, and the text before any damage is the same on any number of threads.

mod block;

use std::io;
use std::mem;

use crc32fast::Hasher;

use self::block::{Block, Sizes, StreamHeader, window_of_next};
use super::decoder::{
    BAD_HEADER, Backlog, Decoder, Input, Output, Step, damage, ensure, little_endian, need, take,
    take_number,
};
use super::lookahead::Lookahead;
use super::memory::WindowMemory;
use super::point::{PointKind, SeekPoint};
use crate::budget::DecoderBudget;

const BAD_INDEX: &str = "corrupt index";

/// One xz stream.
pub struct Xz {
    lookahead: Lookahead<StreamHeader>,
    header: StreamHeader,
    seen: Tally,
    /// Whether the stream's first blocks were not seen, so that its index cannot be checked.
    is_resumed: bool,
    backlog: Backlog,
    stage: XzStage,
    memory: WindowMemory,
}

enum XzStage {
    Header,
    BetweenBlocks,
    Decoding(Box<Block>),
    Delivering,
}

/// Stands for a list of blocks in constant memory, to be compared with the index.
#[derive(Default, PartialEq)]
struct Tally {
    count: u64,
    checksum: u32,
}

impl Tally {
    fn add(&mut self, sizes: Sizes) {
        let mut checksum = Hasher::new_with_initial(self.checksum);
        checksum.update(&sizes.unpadded.to_le_bytes());
        checksum.update(&sizes.decoded.to_le_bytes());
        *self = Tally { count: self.count + 1, checksum: checksum.finalize() };
    }
}

impl Xz {
    pub fn new(budget: &DecoderBudget) -> Self {
        let (lookahead, memory) = (Lookahead::new(budget), WindowMemory::new(budget));
        Xz {
            lookahead,
            header: StreamHeader::default(),
            seen: Tally::default(),
            is_resumed: false,
            backlog: Backlog::default(),
            stage: XzStage::Header,
            memory,
        }
    }

    pub fn resume(point: &SeekPoint, budget: &DecoderBudget) -> io::Result<Self> {
        let header = StreamHeader(point.state[..].try_into().map_err(|_| damage(BAD_HEADER))?);
        Ok(Xz { header, is_resumed: true, stage: XzStage::BetweenBlocks, ..Xz::new(budget) })
    }

    fn start_block(&mut self, input: &mut Input<'_>) -> io::Result<XzStage> {
        let spent = mem::take(&mut self.backlog).bytes;
        Ok(match self.lookahead.take(self.header, input, 0, spent)? {
            Some(block) => {
                self.seen.add(block.summary);
                self.backlog = Backlog::new(block.bytes);
                XzStage::Delivering
            }
            None => {
                self.memory.reserve(window_of_next(input)? as u64);
                XzStage::Decoding(Box::new(Block::start(self.header, input)?))
            }
        })
    }

    fn check_index_and_footer(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        let start = input.position();
        let mut index = IndexReader { input, checksum: Hasher::new() };
        index.byte()?;
        let (count, is_resumed) = (index.number()?, mem::take(&mut self.is_resumed));
        ensure(count == self.seen.count || is_resumed, BAD_INDEX)?;
        let mut listed = Tally::default();
        while listed.count < count {
            listed.add(Sizes { unpadded: index.number()?, decoded: index.number()? });
        }
        ensure(listed == mem::take(&mut self.seen) || is_resumed, BAD_INDEX)?;
        while !(index.input.position() - start).is_multiple_of(4) {
            ensure(index.byte()? == 0, BAD_INDEX)?;
        }
        let checksum = index.checksum.finalize();
        ensure(take_number(input, 4)? == u64::from(checksum), BAD_INDEX)?;

        let index_len = input.position() - start;
        let footer = take::<12>(input)?;
        let sound = footer[..4] == crc32fast::hash(&footer[4..10]).to_le_bytes()
            && (little_endian(&footer[4..8]) + 1) * 4 == index_len
            && footer[8..10] == self.header.0[6..8]
            && footer.ends_with(b"YZ");
        ensure(sound, "corrupt footer")
    }
}

impl Decoder for Xz {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        match &mut self.stage {
            XzStage::Header => {
                let header = take::<12>(input)?;
                ensure(header[8..] == crc32fast::hash(&header[6..8]).to_le_bytes(), BAD_HEADER)?;
                (self.header, self.stage) = (StreamHeader(header), XzStage::BetweenBlocks);
            }
            XzStage::BetweenBlocks if need(input, 1)? == [0] => {
                self.check_index_and_footer(input)?;
                self.stage = XzStage::Header;
                return Ok(Step::End);
            }
            XzStage::BetweenBlocks => self.stage = self.start_block(input)?,
            XzStage::Decoding(block) => {
                if block.step(input, output)? == Step::End {
                    self.seen.add(block.sizes());
                    self.stage = XzStage::BetweenBlocks;
                }
            }
            XzStage::Delivering => {
                self.backlog.deliver(output);
                if self.backlog.is_empty() {
                    self.stage = XzStage::BetweenBlocks;
                }
            }
        }
        Ok(Step::More)
    }

    fn seek_point(&self, input: &Input<'_>) -> Option<SeekPoint> {
        let (kind, bit) = (PointKind::Xz, input.position() * 8);
        matches!(self.stage, XzStage::BetweenBlocks).then(|| SeekPoint {
            kind,
            bit,
            state: self.header.0.to_vec(),
        })
    }
}

struct IndexReader<'i, 'a> {
    input: &'i mut Input<'a>,
    checksum: Hasher,
}

impl IndexReader<'_, '_> {
    fn byte(&mut self) -> io::Result<u8> {
        let byte = take::<1>(self.input)?;
        self.checksum.update(&byte);
        Ok(byte[0])
    }

    /// Seven bits a byte, lowest first.
    fn number(&mut self) -> io::Result<u64> {
        let mut number = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(damage(BAD_INDEX))
    }
}
