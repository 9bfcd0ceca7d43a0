//! LZ4 frames, and the legacy format of `lz4 -l`.
//!
//! The framing is read here because `lz4_flex`'s takes a cut between blocks for the end, and
//! gives nothing of a block that is cut, which can be 8 MiB.

use std::hash::Hasher;
use std::io::{self, BufRead};

use twox_hash::XxHash32;

use super::decoder::{
    BAD_CHECKSUM, BAD_HEADER, BAD_LENGTH, Backlog, CORRUPT, Decoder, Input, Output, Step, cut_off,
    ensure, little_endian, need, take, take_number,
};
use super::memory::{WindowMemory, try_resize};
use crate::budget::DecoderBudget;
use crate::sys::TryGrow;

const INDEPENDENT_BLOCKS: u8 = 0x20;
const HAS_BLOCK_CHECKSUMS: u8 = 0x10;
const HAS_SIZE: u8 = 0x08;
const HAS_CHECKSUM: u8 = 0x04;
const HAS_DICTIONARY: u8 = 0x01;
const STORED: u64 = 1 << 31;
const WINDOW: usize = 64 << 10;
const LEGACY_BLOCK: usize = 8 << 20;

pub struct Lz4 {
    memory: WindowMemory,
    frame: Option<Frame>,
    block: Backlog,
    history: Vec<u8>,
    /// What is wrong with the block being delivered.
    failure: Option<io::Error>,
}

#[derive(Default)]
struct Frame {
    is_legacy: bool,
    flags: u8,
    block_limit: usize,
    declared_len: Option<u64>,
    len: u64,
    checksum: XxHash32,
}

impl Frame {
    fn start(input: &mut Input<'_>) -> io::Result<Self> {
        if take(input)? == *b"\x02\x21\x4c\x18" {
            let (flags, block_limit) = (INDEPENDENT_BLOCKS, LEGACY_BLOCK);
            return Ok(Frame { is_legacy: true, flags, block_limit, ..Frame::default() });
        }
        let flags = need(input, 1)?[0];
        let len = 2 + usize::from(flags & HAS_SIZE) + 4 * usize::from(flags & HAS_DICTIONARY);
        let (header, checksum) = need(input, len + 1)?.split_at(len);
        let sound = flags & 0xc2 == 0x40
            && header[1] & 0xcf == 0x40
            && checksum == [(XxHash32::oneshot(0, header) >> 8) as u8];
        ensure(sound, BAD_HEADER)?;
        let block_limit = 1 << (8 + 2 * (header[1] >> 4));
        let declared_len = (flags & HAS_SIZE != 0).then(|| little_endian(&header[2..10]));
        input.consume(len + 1);
        Ok(Frame { flags, block_limit, declared_len, ..Frame::default() })
    }

    /// The header of the next block, or `None` after the last.
    fn next_block(&self, input: &mut Input<'_>) -> io::Result<Option<u64>> {
        if self.is_legacy {
            return self.next_legacy_block(input);
        }
        let header = take_number(input, 4)?;
        if header != 0 {
            ensure(header & !STORED <= self.block_limit as u64, CORRUPT)?;
            return Ok(Some(header));
        }
        if self.flags & HAS_CHECKSUM != 0 {
            ensure(take_number(input, 4)? == u64::from(self.checksum.finish_32()), BAD_CHECKSUM)?;
        }
        ensure(self.declared_len.is_none_or(|len| len == self.len), BAD_LENGTH)?;
        Ok(None)
    }

    /// A legacy frame has no end mark: it ends at anything that cannot be a block's length.
    fn next_legacy_block(&self, input: &mut Input<'_>) -> io::Result<Option<u64>> {
        const LONGEST: u64 = (LEGACY_BLOCK + LEGACY_BLOCK / 255 + 16) as u64;
        if input.peek(1)?.is_empty() {
            return Ok(None);
        }
        let len = little_endian(need(input, 4)?);
        if len == 0 || len > LONGEST && len != self.len {
            return Ok(None);
        }
        input.consume(4);
        // Linux kernel images end with the decompressed length.
        Ok((len != self.len || !input.peek(1)?.is_empty()).then_some(len))
    }
}

impl Lz4 {
    pub fn new(budget: &DecoderBudget) -> Self {
        Lz4 {
            memory: WindowMemory::new(budget),
            frame: None,
            block: Backlog::default(),
            history: Vec::new(),
            failure: None,
        }
    }

    /// Decodes as much of a block as it can into `self.block`.
    fn decode_block(
        &mut self,
        frame: &Frame,
        header: u64,
        input: &mut Input<'_>,
    ) -> io::Result<()> {
        let len = (header & !STORED) as usize;
        // A byte of input never stands for more than 255 of output.
        let most_decoded = frame.block_limit.min(len.saturating_mul(255));
        // The input's buffer may grow to twice the block as it is stored.
        self.memory.reserve((most_decoded + 2 * len) as u64);
        let output = &mut self.block.bytes;
        let data = input.peek(len)?;
        let mut sound = true;
        if header & STORED != 0 {
            output.try_grow_exact(data.len())?;
            output.extend_from_slice(data);
        } else {
            try_resize(output, most_decoded)?;
            match lz4_flex::block::decompress_into_with_dict(data, output, &self.history) {
                Ok(count) => output.truncate(count),
                Err(_) => {
                    let limit = self.history.len() + frame.block_limit;
                    output.clear();
                    output.try_grow_exact(limit + data.len())?;
                    output.extend_from_slice(&self.history);
                    salvage(data, output, limit);
                    output.drain(..self.history.len());
                    sound = false;
                }
            }
        }
        if data.len() < len {
            return Err(cut_off(input));
        }
        ensure(sound, CORRUPT)?;
        let checksum = (frame.flags & HAS_BLOCK_CHECKSUMS != 0).then(|| XxHash32::oneshot(0, data));
        input.consume(len);
        if let Some(checksum) = checksum {
            ensure(take_number(input, 4)? == u64::from(checksum), BAD_CHECKSUM)?;
        }
        if frame.flags & INDEPENDENT_BLOCKS == 0 {
            self.history.extend_from_slice(&output[output.len().saturating_sub(WINDOW)..]);
            if self.history.len() > 2 * WINDOW {
                self.history.drain(..self.history.len() - WINDOW);
            }
        }
        Ok(())
    }
}

impl Decoder for Lz4 {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        if !self.block.is_empty() {
            self.block.deliver(output);
            return Ok(Step::More);
        }
        self.failure.take().map_or(Ok(()), Err)?;
        let mut frame = self.frame.take().map_or_else(|| Frame::start(input), Ok)?;
        let Some(header) = frame.next_block(input)? else {
            self.history.clear();
            return Ok(Step::End);
        };
        self.block.bytes.clear();
        self.block.delivered = 0;
        self.failure = self.decode_block(&frame, header, input).err();
        frame.len += self.block.bytes.len() as u64;
        if frame.flags & HAS_CHECKSUM != 0 {
            frame.checksum.write(&self.block.bytes);
        }
        self.frame = Some(frame);
        Ok(Step::More)
    }
}

/// Appends to `output` what precedes the damage in `block`, up to a length of `limit`.
fn salvage(mut block: &[u8], output: &mut Vec<u8>, limit: usize) -> Option<()> {
    let length = |block: &mut &[u8], nibble: u8| {
        let (mut length, mut goes_on) = (usize::from(nibble), nibble == 15);
        while goes_on {
            let byte = *block.split_off_first()?;
            (length, goes_on) = (length + usize::from(byte), byte == 255);
        }
        Some(length)
    };
    loop {
        let token = *block.split_off_first()?;
        let literals = length(&mut block, token >> 4)?.min(block.len());
        output.extend_from_slice(block.split_off(..literals)?);
        let distance = little_endian(block.split_off(..2)?) as usize;
        let start = output.len().checked_sub(distance).filter(|_| distance > 0)?;
        let repeats = length(&mut block, token & 15)? + 4;
        if output.len() + repeats > limit {
            return None;
        }
        for index in start..start + repeats {
            output.push(output[index]);
        }
    }
}
