//! Deflate streams, bare (RFC 1951) or in the zlib wrapper (RFC 1950).

use std::io;

use flate2::{Decompress, FlushDecompress, Status};

use super::decoder::{BAD_CHECKSUM, CORRUPT, Decoder, Input, Output, Step, damage, settle};

pub struct Inflate {
    stream: Decompress,
    is_zlib: bool,
}

/// A bare stream.
impl Default for Inflate {
    fn default() -> Self {
        Inflate { stream: Decompress::new(false), is_zlib: false }
    }
}

impl Inflate {
    pub fn zlib() -> Self {
        Inflate { stream: Decompress::new(true), is_zlib: true }
    }
}

impl Decoder for Inflate {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let stream = &mut self.stream;
        let (read_before, written_before) = (stream.total_in(), stream.total_out());
        // `Finish` may be asked of an unfinished stream. It spares a finished one the copy of its
        // last 32 KiB into the window, which is half of a BGZF member.
        let status = stream.decompress(input.buffered(), output.room(), FlushDecompress::Finish);
        let consumed = (stream.total_in() - read_before) as usize;
        let written = (stream.total_out() - written_before) as usize;
        let outcome = match status {
            Ok(Status::Ok | Status::BufError) => Ok(Step::More),
            Ok(Status::StreamEnd) => {
                stream.reset(self.is_zlib);
                Ok(Step::End)
            }
            Err(error) if error.message() == Some("incorrect data check") => {
                Err(damage(BAD_CHECKSUM))
            }
            Err(_) => Err(damage(CORRUPT)),
        };
        settle(input, output, (consumed, written), outcome)
    }
}
