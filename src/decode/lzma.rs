//! The `.lzma` format, and the calls of liblzma that xz shares.

use std::io::{self, BufRead};

use liblzma::stream::{Action, Error, Status, Stream};

use super::decoder::{
    BAD_HEADER, CORRUPT, Decoder, Input, NO_MEMORY, Output, Step, WINDOW_TOO_LARGE, damage, ensure,
    little_endian, need, settle, take,
};
use super::memory::{MAX_WINDOW_LOG, WindowMemory};
use crate::budget::DecoderBudget;

/// The largest window, and a little for the decoder's other state.
pub const MEMORY_LIMIT: u64 = (1 << MAX_WINDOW_LOG) + (1 << 20);

/// One stream. It starts with a `.lzma` header, unless `start` has been called.
pub struct Lzma {
    stream: Option<Stream>,
    memory: WindowMemory,
}

impl Lzma {
    pub fn new(budget: &DecoderBudget) -> Self {
        Lzma { stream: None, memory: WindowMemory::new(budget) }
    }

    /// `properties` end with the window's size. `size` is needed if the data has no end marker.
    pub fn start(&mut self, properties: &[u8], size: Option<u64>) -> io::Result<()> {
        let size = size.unwrap_or(u64::MAX);
        self.memory.reserve(little_endian(&properties[1..]).min(size));
        let mut stream = Stream::new_lzma_decoder(MEMORY_LIMIT).map_err(explain)?;
        // Without room for output, liblzma would not read the header either.
        process(&mut stream, &[properties, &size.to_le_bytes()].concat(), &mut [0]).1?;
        self.stream = Some(stream);
        Ok(())
    }

    /// Starts after reading the header that lzma data has in a zip.
    pub fn start_in_zip(&mut self, input: &mut Input<'_>, size: Option<u64>) -> io::Result<()> {
        let header = need(input, 9)?;
        ensure(header[2..4] == [5, 0], BAD_HEADER)?;
        self.start(&header[4..], size)?;
        input.consume(9);
        Ok(())
    }
}

impl Decoder for Lzma {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let Some(stream) = &mut self.stream else {
            let header = take::<13>(input)?;
            self.start(&header[..5], Some(little_endian(&header[5..])))?;
            return Ok(Step::More);
        };
        let (progress, outcome) = process(stream, input.buffered(), output.room());
        self.stream.take_if(|_| !matches!(outcome, Ok(Step::More)));
        settle(input, output, progress, outcome)
    }
}

/// One call of liblzma: how much it consumed and wrote, and how it ended.
pub fn process(
    stream: &mut Stream,
    input: &[u8],
    output: &mut [u8],
) -> ((usize, usize), io::Result<Step>) {
    let (read_before, written_before) = (stream.total_in(), stream.total_out());
    let status = stream.process(input, output, Action::Run).map_err(explain);
    let consumed = (stream.total_in() - read_before) as usize;
    let written = (stream.total_out() - written_before) as usize;
    let step = |status| if status == Status::StreamEnd { Step::End } else { Step::More };
    ((consumed, written), status.map(step))
}

pub fn explain(error: Error) -> io::Error {
    damage(match error {
        Error::MemLimit => WINDOW_TOO_LARGE,
        Error::Mem => NO_MEMORY,
        Error::Options => "unsupported filter or option",
        Error::Format => BAD_HEADER,
        _ => CORRUPT,
    })
}
