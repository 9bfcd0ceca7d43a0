//! The zlib wrapper (RFC 1950) around a deflate stream.

use std::io;

use zlib_rs::adler32::adler32;

use super::decoder::{BAD_CHECKSUM, CORRUPT, Decoder, Input, Output, Step, ensure, take};
use super::inflate::Inflate;

pub struct Zlib {
    stage: ZlibStage,
    inflate: Inflate,
}

#[derive(Clone, Copy)]
enum ZlibStage {
    Header,
    /// Each with the checksum of the text so far.
    Body(u32),
    Trailer(u32),
}

/// Deflate with a window of at most 32 KiB, no preset dictionary, and the check bits.
pub fn is_zlib_header(header: [u8; 2]) -> bool {
    header[0] & 0x8f == 8 && header[1] & 0x20 == 0 && u16::from_be_bytes(header).is_multiple_of(31)
}

impl Zlib {
    pub fn new(inflate: Inflate) -> Self {
        Zlib { stage: ZlibStage::Header, inflate }
    }
}

impl Decoder for Zlib {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        match self.stage {
            ZlibStage::Header => {
                ensure(is_zlib_header(take(input)?), CORRUPT)?;
                self.stage = ZlibStage::Body(1);
            }
            ZlibStage::Body(checksum) => {
                let start = output.len();
                let step = self.inflate.step(input, output)?;
                let checksum = adler32(checksum, &output.written()[start..]);
                self.stage = match step {
                    Step::More => ZlibStage::Body(checksum),
                    Step::End => ZlibStage::Trailer(checksum),
                };
            }
            ZlibStage::Trailer(checksum) => {
                ensure(u32::from_be_bytes(take(input)?) == checksum, BAD_CHECKSUM)?;
                self.stage = ZlibStage::Header;
                return Ok(Step::End);
            }
        }
        Ok(Step::More)
    }

    fn failed_at(&self, input: &Input<'_>) -> u64 {
        self.inflate.failed_at(input)
    }
}
