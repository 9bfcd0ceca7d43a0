//! One block of an xz stream.
//!
//! liblzma is shown the stream's header and then this block, as if it were the first. The
//! headers of the LZMA2 chunks tell where the block ends without decoding it.

use std::io;

use liblzma::stream::Stream;

use crate::decode::decoder::{
    BAD_CHECKSUM, CORRUPT, Decoder, Input, Output, Step, damage, need, need_more, settle,
};
use crate::decode::lookahead::{SegmentEnd, SegmentJob, Segmenter};
use crate::decode::lzma::{MEMORY_LIMIT, explain, process};

#[derive(Clone, Copy, Default)]
pub struct StreamHeader(pub [u8; 12]);

impl StreamHeader {
    fn check_len(self) -> usize {
        match usize::from(self.0[7] & 15) {
            0 => 0,
            kind => 4 << ((kind - 1) / 3),
        }
    }
}

/// A block's record in the index.
#[derive(Clone, Copy)]
pub struct Sizes {
    pub unpadded: u64,
    pub decoded: u64,
}

enum Chunk {
    Data { stored: usize, decoded: usize },
    End,
    Invalid,
}

/// Reads the chunk header at the start of `bytes`, if enough of it is there.
fn chunk(bytes: &[u8]) -> Option<Chunk> {
    let size =
        |at: usize| Some(usize::from(u16::from_be_bytes(*bytes.get(at..)?.first_chunk()?)) + 1);
    Some(match *bytes.first()? {
        0 => Chunk::End,
        1 | 2 => Chunk::Data { stored: 3 + size(1)?, decoded: size(1)? },
        control @ 0x80.. => Chunk::Data {
            stored: 5 + usize::from(control >= 0xc0) + size(3)?,
            decoded: (usize::from(control & 0x1f) << 16) + size(1)?,
        },
        _ => Chunk::Invalid,
    })
}

fn header_len(first_byte: u8) -> usize {
    (usize::from(first_byte) + 1) * 4
}

/// liblzma is shown one section at a time, and the first byte of each on its own. It notices that a
/// corrupt chunk has overrun only when a call ends, so what it wrote would otherwise depend on
/// how the input was split.
pub struct Block {
    stream: Stream,
    check_len: usize,
    section: BlockSection,
    left_in_section: usize,
    at_start_of_part: bool,
    /// The length of the block up to the end of this section, without padding.
    unpadded: u64,
}

#[derive(PartialEq)]
enum BlockSection {
    HeaderOrChunk,
    EndAndPadding,
    Check,
}

impl Block {
    pub fn start(header: StreamHeader, input: &mut Input<'_>) -> io::Result<Self> {
        let mut stream = Stream::new_stream_decoder(MEMORY_LIMIT, 0).map_err(explain)?;
        process(&mut stream, &header.0, &mut []).1?;
        let len = header_len(need(input, 1)?[0]);
        let (check_len, section) = (header.check_len(), BlockSection::HeaderOrChunk);
        Ok(Block {
            stream,
            check_len,
            section,
            left_in_section: len,
            at_start_of_part: true,
            unpadded: len as u64,
        })
    }

    pub fn sizes(&self) -> Sizes {
        Sizes { unpadded: self.unpadded, decoded: self.stream.total_out() }
    }

    fn start_part(&mut self, input: &mut Input<'_>) -> io::Result<Step> {
        self.at_start_of_part = true;
        match (&self.section, chunk(input.buffered())) {
            (BlockSection::Check, _) => return Ok(Step::End),
            (BlockSection::EndAndPadding, _) => {
                self.unpadded += self.check_len as u64;
                (self.section, self.left_in_section) = (BlockSection::Check, self.check_len);
            }
            (_, Some(Chunk::Data { stored, .. })) => {
                self.unpadded += stored as u64;
                self.left_in_section = stored;
            }
            (_, Some(Chunk::End)) => {
                self.unpadded += 1;
                let padding = self.unpadded.wrapping_neg() % 4;
                (self.section, self.left_in_section) =
                    (BlockSection::EndAndPadding, 1 + padding as usize);
            }
            (_, Some(Chunk::Invalid)) => return Err(damage(CORRUPT)),
            (_, None) => need_more(input)?,
        }
        Ok(Step::More)
    }
}

impl Decoder for Block {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let (mut bytes, mut room) = (input.buffered(), output.room());
        bytes = &bytes[..bytes.len().min(self.left_in_section)];
        if self.at_start_of_part {
            (bytes, room) = (&bytes[..bytes.len().min(1)], &mut room[..1]);
        }
        let (progress, mut outcome) = process(&mut self.stream, bytes, room);
        self.at_start_of_part &= progress.0 == 0;
        if outcome.is_err() && self.section == BlockSection::Check {
            outcome = Err(damage(BAD_CHECKSUM));
        }
        if outcome.is_ok() && progress == (0, 0) && self.left_in_section == 0 {
            return self.start_part(input);
        }
        self.left_in_section -= progress.0;
        settle(input, output, progress, outcome)
    }
}

impl Segmenter for StreamHeader {
    type Scratch = ();
    type Summary = Sizes;
    const MOST_WORKERS: usize = 16;

    fn measure(self, bytes: &[u8], _: u8) -> SegmentEnd {
        let mut at = match bytes.first() {
            None => return SegmentEnd::Unfinished { output: 0 },
            Some(0) => return SegmentEnd::NoSegment,
            Some(&first) => header_len(first),
        };
        let header = &bytes[..at.min(bytes.len())];
        let mut output = 0usize;
        loop {
            match bytes.get(at..).and_then(chunk) {
                Some(Chunk::Data { stored, decoded }) => {
                    at += stored;
                    output = output.saturating_add(decoded);
                }
                Some(Chunk::End) => break,
                Some(Chunk::Invalid) => return SegmentEnd::NoSegment,
                None => return SegmentEnd::Unfinished { output },
            }
        }
        let len = (at + 1).next_multiple_of(4) + self.check_len();
        if len > bytes.len() {
            return SegmentEnd::Unfinished { output };
        }
        SegmentEnd::Found { end: len * 8, output, window: window(header).min(output) }
    }

    fn decode(self, job: &mut SegmentJob<'_>, (): &mut ()) -> Option<Sizes> {
        let mut block = Block::start(self, &mut job.input).ok()?;
        job.run(&mut block)?;
        Some(block.sizes())
    }
}

/// The window of the block that `input` stands at.
pub fn window_of_next(input: &mut Input<'_>) -> io::Result<usize> {
    let len = header_len(need(input, 1)?[0]);
    Ok(window(need(input, len)?))
}

/// The window that a block header asks for. LZMA2 is always its last filter.
fn window(header: &[u8]) -> usize {
    let filters = &header[..header.len().saturating_sub(4)];
    let size = filters.windows(3).rev().find_map(|filter| match *filter {
        [0x21, 1, code @ 0..=37] => Some((2 | usize::from(code & 1)) << (code / 2 + 11)),
        _ => None,
    });
    size.unwrap_or(usize::MAX)
}
