//! Deflate streams, bare (RFC 1951) or in the zlib wrapper (RFC 1950).

use std::io;

use super::decoder::{BAD_CHECKSUM, CORRUPT, Decoder, Input, Output, Step, damage, settle, take};
use super::point::{PointKind, SeekPoint};
use super::zlib::{Inflater, Status};

pub struct Inflate {
    stream: Inflater,
    /// If the last step stopped between two blocks, the bits that it consumed and did not use.
    unused_bits: Option<u8>,
}

/// A bare stream.
impl Default for Inflate {
    fn default() -> Self {
        Inflate { stream: Inflater::new(false), unused_bits: None }
    }
}

impl Inflate {
    pub fn zlib() -> Self {
        Inflate { stream: Inflater::new(true), unused_bits: None }
    }

    /// A bare stream that goes on from `point`. `input` stands at the byte that holds its bit.
    pub fn resume(point: &SeekPoint, input: &mut Input<'_>) -> io::Result<Self> {
        let (mut inflate, count) = (Self::default(), (point.bit.wrapping_neg() % 8) as u8);
        let [byte] = if count > 0 { take(input)? } else { [0] };
        inflate.stream.resume(&point.state, count, byte);
        Ok(inflate)
    }
}

impl Decoder for Inflate {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let stops_at_blocks = output.stops_at_seek_points;
        let (progress, status) =
            self.stream.inflate(input.buffered(), output.room(), stops_at_blocks);
        self.unused_bits = None;
        let outcome = match status {
            Status::More => Ok(Step::More),
            Status::BlockEnd(unused_bits) => {
                self.unused_bits = Some(unused_bits);
                // The block's last code may have been consumed by an earlier step.
                if progress == (0, 0) {
                    return Ok(Step::More);
                }
                Ok(Step::More)
            }
            Status::StreamEnd => {
                self.stream.reset();
                Ok(Step::End)
            }
            Status::WrongChecksum => Err(damage(BAD_CHECKSUM)),
            Status::Corrupt => Err(damage(CORRUPT)),
        };
        settle(input, output, progress, outcome)
    }

    fn seek_point(&self, input: &Input<'_>) -> Option<SeekPoint> {
        let bit = input.position() * 8 - u64::from(self.unused_bits?);
        Some(SeekPoint { kind: PointKind::Deflate, bit, state: self.stream.window() })
    }
}
