//! Finds bzip2 blocks, and decodes one as far as its run-length coding.

use std::io;

use super::bits::{Bits, window};
use super::symbols::{Column, LARGEST_BLOCK};
use super::unsort::Unsorter;
use crate::decode::decoder::{CORRUPT, ensure};
use crate::decode::lookahead::{SegmentEnd, SegmentJob, Segmenter};

pub const BLOCK_MAGIC: u64 = 0x3141_5926_5359;
/// What the tables of a `Scratch` take for each byte of a block.
pub const BYTES_PER_ROW: usize = 5;

/// The tables that decoding a block needs: 4.5 MB for the largest, touched only as needed.
#[derive(Default)]
pub struct Scratch {
    column: Column,
    unsorter: Unsorter,
}

pub struct Summary {
    pub checksum: u32,
    /// How many bits of the input's next byte belong to the block.
    pub end_bit: u8,
}

impl Scratch {
    pub fn decode(&mut self, bits: &mut Bits<'_, '_>, output: &mut Vec<u8>) -> io::Result<Summary> {
        ensure(bits.take(48)? == BLOCK_MAGIC, CORRUPT)?;
        let checksum = bits.take(32)? as u32;
        let randomised = bits.take_flag()?;
        ensure(!randomised, "corrupt data, or a randomised block from bzip2 before 0.9.5")?;
        let origin = bits.take(24)? as usize;
        self.column.read(bits)?;
        ensure(origin < self.column.len, CORRUPT)?;
        self.unsorter.unsort(&self.column, origin, output)?;
        Ok(Summary { checksum, end_bit: bits.bit })
    }
}

/// A segment runs from one block's magic number to the next. The number can also occur by chance
/// inside a block, and then the segment fails to decode, as one cut short does.
#[derive(Clone, Copy)]
pub struct Blocks;

impl Segmenter for Blocks {
    type Scratch = Scratch;
    type Summary = Summary;
    /// Their tables then come to 27 MB.
    const MOST_WORKERS: usize = 6;
    const SCRATCH_SIZE: usize = BYTES_PER_ROW * LARGEST_BLOCK;

    fn measure(self, bytes: &[u8], _: u8) -> SegmentEnd {
        match find_next_magic(bytes) {
            Some(end) => SegmentEnd::Found { end, output: LARGEST_BLOCK, window: 0 },
            None => SegmentEnd::Unfinished { output: LARGEST_BLOCK },
        }
    }

    fn decode(self, job: &mut SegmentJob<'_>, scratch: &mut Scratch) -> Option<Summary> {
        scratch.decode(&mut Bits::new(&mut job.input, job.bit), &mut job.output).ok()
    }
}

/// For the second and third byte that the magic touches: at which of the eight bit offsets,
/// as a set, the byte has a given value.
const OFFSETS: [[u8; 256]; 2] = {
    let mut offsets = [[0; 256]; 2];
    let mut offset = 0;
    while offset < 8 {
        let bytes = (BLOCK_MAGIC << (16 - offset)).to_be_bytes();
        offsets[0][bytes[1] as usize] |= 1 << offset;
        offsets[1][bytes[2] as usize] |= 1 << offset;
        offset += 1;
    }
    offsets
};

/// The bit position of the first magic number that starts after the first byte. O(n).
fn find_next_magic(bytes: &[u8]) -> Option<usize> {
    bytes.windows(7).enumerate().skip(1).find_map(|(index, bytes)| {
        if OFFSETS[0][usize::from(bytes[1])] & OFFSETS[1][usize::from(bytes[2])] == 0 {
            return None;
        }
        (0..8).find(|&bit| window(bytes, bit) >> 16 == BLOCK_MAGIC).map(|bit| index * 8 + bit)
    })
}
