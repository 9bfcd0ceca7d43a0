//! The gzip wrapper (RFC 1952) and the deflate stream inside it.

use std::io::{self, BufRead};

use crc32fast::Hasher;
use flate2::{Decompress, FlushDecompress, Status};

use super::decoder::{
    BAD_CHECKSUM, BAD_HEADER, BAD_LENGTH, CORRUPT, Decoder, Input, Output, Step, damage, ensure,
    little_endian, need, settle, take_number,
};

/// A bare deflate stream.
pub struct Inflate(Decompress);

impl Default for Inflate {
    fn default() -> Self {
        Inflate(Decompress::new(false))
    }
}

impl Decoder for Inflate {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let Inflate(stream) = self;
        let (read_before, written_before) = (stream.total_in(), stream.total_out());
        let status = stream.decompress(input.buffered(), output.room(), FlushDecompress::None);
        let consumed = (stream.total_in() - read_before) as usize;
        let written = (stream.total_out() - written_before) as usize;
        let outcome = match status {
            Ok(Status::Ok | Status::BufError) => Ok(Step::More),
            Ok(Status::StreamEnd) => {
                stream.reset(false);
                Ok(Step::End)
            }
            Err(_) => Err(damage(CORRUPT)),
        };
        settle(input, output, (consumed, written), outcome)
    }
}

#[derive(Default)]
pub struct Gzip {
    stage: Stage,
    inflate: Inflate,
    checksum: Hasher,
    len: u32,
}

#[derive(Default)]
enum Stage {
    #[default]
    Header,
    Body,
    Trailer,
}

impl Decoder for Gzip {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        match self.stage {
            Stage::Header => {
                skip_header(input)?;
                (self.stage, self.len) = (Stage::Body, 0);
                self.checksum.reset();
            }
            Stage::Body => {
                let start = output.len();
                if self.inflate.step(input, output)? == Step::End {
                    self.stage = Stage::Trailer;
                }
                self.checksum.update(&output.written()[start..]);
                self.len = self.len.wrapping_add((output.len() - start) as u32);
            }
            Stage::Trailer => {
                let checksum = self.checksum.clone().finalize();
                ensure(take_number(input, 4)? == u64::from(checksum), BAD_CHECKSUM)?;
                ensure(take_number(input, 4)? == u64::from(self.len), BAD_LENGTH)?;
                self.stage = Stage::Header;
                return Ok(Step::End);
            }
        }
        Ok(Step::More)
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
