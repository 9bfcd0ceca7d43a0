//! The gzip wrapper (RFC 1952) around a deflate stream.
//!
//! The input is left exactly after a member, where another format, appended text or a batch of
//! BGZF members may start.

use std::io::{self, BufRead};

use crc32fast::Hasher;

use super::decoder::{
    BAD_CHECKSUM, BAD_HEADER, BAD_LENGTH, Decoder, Input, Output, Step, ensure, little_endian,
    need, take_number,
};
use super::inflate::Inflate;
use super::point::SeekPoint;
use crate::budget::DecoderBudget;

#[derive(Default)]
pub struct Gzip {
    stage: GzipStage,
    inflate: Inflate,
    checksum: Hasher,
    len: u32,
    /// Whether the member's start was not seen, so that its trailer cannot be checked.
    is_resumed: bool,
}

#[derive(Default)]
enum GzipStage {
    #[default]
    Header,
    Body,
    Trailer,
}

impl Gzip {
    pub fn new(budget: &DecoderBudget) -> Self {
        Gzip {
            stage: GzipStage::Header,
            inflate: Inflate::new(budget),
            checksum: Hasher::new(),
            len: 0,
            is_resumed: false,
        }
    }

    /// Goes on inside a member.
    pub fn resume(&mut self, point: &SeekPoint) {
        (self.stage, self.is_resumed) = (GzipStage::Body, true);
        self.inflate.resume(point);
    }

    pub fn postpone_threads(&mut self, input: &Input<'_>) {
        self.inflate.postpone_threads(input);
    }
}

impl Decoder for Gzip {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        match self.stage {
            GzipStage::Header => {
                skip_header(input)?;
                (self.stage, self.len, self.is_resumed) = (GzipStage::Body, 0, false);
                self.checksum.reset();
            }
            GzipStage::Body => {
                let start = output.len();
                if self.inflate.step(input, output)? == Step::End {
                    self.stage = GzipStage::Trailer;
                }
                self.checksum.update(&output.written()[start..]);
                self.len = self.len.wrapping_add((output.len() - start) as u32);
            }
            GzipStage::Trailer => {
                let checksum = self.checksum.clone().finalize();
                ensure(
                    take_number(input, 4)? == u64::from(checksum) || self.is_resumed,
                    BAD_CHECKSUM,
                )?;
                ensure(
                    take_number(input, 4)? == u64::from(self.len) || self.is_resumed,
                    BAD_LENGTH,
                )?;
                self.stage = GzipStage::Header;
                return Ok(Step::End);
            }
        }
        Ok(Step::More)
    }

    fn seek_point(&self, input: &Input<'_>) -> Option<SeekPoint> {
        self.inflate.seek_point(input)
    }

    fn failed_at(&self, input: &Input<'_>) -> u64 {
        self.inflate.failed_at(input)
    }
}

const HAS_CHECKSUM: u8 = 2;
const HAS_EXTRA: u8 = 4;
const HAS_NAME: u8 = 8;
const HAS_COMMENT: u8 = 16;
const RESERVED: u8 = 0xe0;

fn skip_header(input: &mut Input<'_>) -> io::Result<()> {
    let mut checksum = Hasher::new();
    let mut pass = |input: &mut Input<'_>, count| -> io::Result<()> {
        checksum.update(need(input, count)?);
        input.consume(count);
        Ok(())
    };
    let fixed = need(input, 10)?;
    let flags = fixed[3];
    ensure(fixed[2] == 8, "unknown compression method")?;
    ensure(flags & RESERVED == 0, BAD_HEADER)?;
    pass(input, 10)?;
    if flags & HAS_EXTRA != 0 {
        let len = little_endian(need(input, 2)?) as usize;
        pass(input, 2 + len)?;
    }
    for field in [HAS_NAME, HAS_COMMENT] {
        let mut ended = flags & field == 0;
        while !ended {
            ended = need(input, 1)? == [0];
            pass(input, 1)?;
        }
    }
    if flags & HAS_CHECKSUM != 0 {
        ensure(take_number(input, 2)? == u64::from(checksum.finalize() & 0xffff), BAD_HEADER)?;
    }
    Ok(())
}
