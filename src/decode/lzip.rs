//! The lzip wrapper around an lzma stream. The `liblzma` crate builds without its own reader of it.

use std::io;

use crc32fast::Hasher;

use super::decoder::{
    BAD_CHECKSUM, BAD_LENGTH, Decoder, Input, Output, Step, ensure, take, take_number,
};
use super::lzma::Lzma;
use super::sniff::USUAL_LZMA_PROPERTIES;
use crate::budget::DecoderBudget;

pub struct Lzip {
    lzma: Lzma,
    member: Option<Member>,
}

struct Member {
    version: u8,
    /// Its position in the input.
    start: u64,
    checksum: Hasher,
    len: u64,
    is_at_trailer: bool,
}

impl Lzip {
    pub fn new(budget: &DecoderBudget) -> Self {
        Lzip { lzma: Lzma::new(budget), member: None }
    }

    fn read_header(&mut self, input: &mut Input<'_>) -> io::Result<Member> {
        let start = input.position();
        let [.., version, window] = take::<6>(input)?;
        // A power of two, less some sixteenths of it.
        let power = 1u32 << (window & 0x1f);
        let [a, b, c, d] = (power - power / 16 * u32::from(window >> 5)).to_le_bytes();
        self.lzma.start(&[USUAL_LZMA_PROPERTIES, a, b, c, d], None)?;
        Ok(Member { version, start, checksum: Hasher::new(), len: 0, is_at_trailer: false })
    }
}

impl Member {
    fn check_trailer(self, input: &mut Input<'_>) -> io::Result<()> {
        ensure(take_number(input, 4)? == u64::from(self.checksum.finalize()), BAD_CHECKSUM)?;
        ensure(take_number(input, 8)? == self.len, BAD_LENGTH)?;
        let is_sound = self.version == 0 || take_number(input, 8)? == input.position() - self.start;
        ensure(is_sound, BAD_LENGTH)
    }
}

impl Decoder for Lzip {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        if let Some(member) = self.member.take_if(|member| member.is_at_trailer) {
            return member.check_trailer(input).map(|()| Step::End);
        }
        let Some(member) = &mut self.member else {
            self.member = Some(self.read_header(input)?);
            return Ok(Step::More);
        };
        let start = output.len();
        member.is_at_trailer = self.lzma.step(input, output)? == Step::End;
        member.checksum.update(&output.written()[start..]);
        member.len += (output.len() - start) as u64;
        Ok(Step::More)
    }
}
