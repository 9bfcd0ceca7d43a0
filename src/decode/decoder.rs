//! What the decoders of all formats share: their interface and their errors.

use std::borrow::Cow;
use std::io::{self, BufRead};
use std::{error, fmt};

use super::point::SeekPoint;
use crate::decode::peek::{Peek, Stream};

pub type Input<'a> = Peek<Stream<'a>>;

/// Decodes one member of a format.
pub trait Decoder: Send {
    /// Makes some progress. `output` has room, and what is written to it counts even if the
    /// step fails. A step never waits for input after it has written.
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step>;

    /// The seek point that the last step stopped at, if it did.
    fn seek_point(&self, _input: &Input<'_>) -> Option<SeekPoint> {
        None
    }

    /// The byte of the input at which the last step failed, however much it had consumed.
    fn failed_at(&self, input: &Input<'_>) -> u64 {
        input.position()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Step {
    More,
    /// The input now stands just after the member, and a further step starts on another.
    End,
}

/// A buffer being filled.
pub struct Output<'a> {
    buffer: &'a mut [u8],
    len: usize,
    /// Whether a step should end at the next seek point.
    pub stops_at_seek_points: bool,
}

impl<'a> Output<'a> {
    pub fn new(buffer: &'a mut [u8]) -> Self {
        Output { buffer, len: 0, stops_at_seek_points: false }
    }

    pub fn written(&self) -> &[u8] {
        &self.buffer[..self.len]
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub fn is_full(&self) -> bool {
        self.len == self.buffer.len()
    }

    pub fn room(&mut self) -> &mut [u8] {
        &mut self.buffer[self.len..]
    }

    /// What has been written from `start` on, and the room after it.
    pub fn buffer_from(&mut self, start: usize) -> &mut [u8] {
        &mut self.buffer[start..]
    }

    pub fn advance(&mut self, count: usize) {
        self.len += count;
    }

    /// Writes as much of `bytes` as fits, and returns how much that was.
    pub fn write(&mut self, bytes: &[u8]) -> usize {
        let count = bytes.len().min(self.room().len());
        self.room()[..count].copy_from_slice(&bytes[..count]);
        self.len += count;
        count
    }
}

/// Decoded bytes that are waiting for room in the output.
#[derive(Default)]
pub struct Backlog {
    pub bytes: Vec<u8>,
    pub delivered: usize,
}

impl Backlog {
    pub fn new(bytes: Vec<u8>) -> Self {
        Backlog { bytes, delivered: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.delivered == self.bytes.len()
    }

    pub fn deliver(&mut self, output: &mut Output<'_>) {
        self.delivered += output.write(&self.bytes[self.delivered..]);
    }
}

/// A fault in the data that does not name its format yet.
#[derive(Debug)]
struct Damage(Cow<'static, str>);

impl fmt::Display for Damage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl error::Error for Damage {}

pub fn damage(cause: impl Into<Cow<'static, str>>) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, Damage(cause.into()))
}

/// Fails with `cause` unless `sound`.
pub fn ensure(sound: bool, cause: &'static str) -> io::Result<()> {
    if sound { Ok(()) } else { Err(damage(cause)) }
}

pub const CORRUPT: &str = "corrupt data";
pub const BAD_HEADER: &str = "corrupt header";
pub const BAD_CHECKSUM: &str = "corrupt data: wrong checksum";
pub const BAD_LENGTH: &str = "corrupt data: wrong length";
pub const NO_MEMORY: &str = "not enough memory for the window";
pub const WINDOW_TOO_LARGE: &str =
    "the window is over the limit of 2 GiB; decompress the file with its own tool into a pipe";

/// The error for input that has run out: the source's own, if it failed.
pub fn cut_off(input: &mut Input<'_>) -> io::Error {
    input.take_failure().err().unwrap_or_else(|| {
        let cause = Damage("unexpected end of file (truncated)".into());
        io::Error::new(io::ErrorKind::UnexpectedEof, cause)
    })
}

/// Whether `error` is a fault in the data, and not one of the source.
pub fn is_damage(error: &io::Error) -> bool {
    error.get_ref().is_some_and(|inner| inner.is::<Damage>())
}

/// Puts `format` in front of a fault in the data, and leaves errors of the source alone.
pub fn naming(format: &str, error: io::Error) -> io::Error {
    match error.get_ref().and_then(|inner| inner.downcast_ref::<Damage>()) {
        Some(cause) => io::Error::new(error.kind(), format!("{format}: {cause}")),
        None => error,
    }
}

/// Waits for more input, which the format requires.
pub fn need_more(input: &mut Input<'_>) -> io::Result<()> {
    if input.read_more() { Ok(()) } else { Err(cut_off(input)) }
}

/// The next `count` bytes, unconsumed, which the format requires.
pub fn need<'i>(input: &'i mut Input<'_>, count: usize) -> io::Result<&'i [u8]> {
    while input.buffered().len() < count {
        need_more(input)?;
    }
    Ok(&input.buffered()[..count])
}

pub fn take<const N: usize>(input: &mut Input<'_>) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    bytes.copy_from_slice(need(input, N)?);
    input.consume(N);
    Ok(bytes)
}

/// Consumes a little-endian number of `size` bytes.
pub fn take_number(input: &mut Input<'_>, size: usize) -> io::Result<u64> {
    let number = little_endian(need(input, size)?);
    input.consume(size);
    Ok(number)
}

pub fn skip(input: &mut Input<'_>, count: u64) -> io::Result<()> {
    if input.skip(count)? { Ok(()) } else { Err(cut_off(input)) }
}

/// Returns how many there were.
pub fn skip_zeros(input: &mut Input<'_>) -> io::Result<u64> {
    let start = input.position();
    loop {
        let zeros = input.fill_buf()?.iter().take_while(|&&byte| byte == 0).count();
        if zeros == 0 {
            return Ok(input.position() - start);
        }
        input.consume(zeros);
    }
}

pub fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// Finds a field among those that gzip and zip headers share the form of: an id, a length, data.
pub fn extra_field(mut fields: &[u8], id: [u8; 2]) -> Option<&[u8]> {
    loop {
        let header = fields.split_off(..4)?;
        let data = fields.split_off(..little_endian(&header[2..]) as usize)?;
        if header[..2] == id {
            return Some(data);
        }
    }
}

/// Accounts for one call of a library's decoder, and waits for input if the call got nowhere.
pub fn settle(
    input: &mut Input<'_>,
    output: &mut Output<'_>,
    (consumed, written): (usize, usize),
    outcome: io::Result<Step>,
) -> io::Result<Step> {
    input.consume(consumed);
    output.advance(written);
    let step = outcome?;
    if step == Step::More && consumed == 0 && written == 0 {
        need_more(input)?;
    }
    Ok(step)
}

/// How a decoder that is read from has fared.
#[derive(Default)]
pub struct Run {
    ended: bool,
    failure: Option<io::Error>,
}

impl Run {
    /// `Read::read` for a decoder. An error waits until the bytes before it have been returned.
    pub fn read(
        &mut self,
        decoder: &mut (impl Decoder + ?Sized),
        input: &mut Input<'_>,
        buffer: &mut [u8],
    ) -> io::Result<usize> {
        let mut output = Output::new(buffer);
        while !self.ended && output.is_empty() && !output.is_full() {
            let outcome = decoder.step(input, &mut output);
            self.ended = !matches!(outcome, Ok(Step::More));
            self.failure = outcome.err();
        }
        self.failure.take_if(|_| output.is_empty()).map_or(Ok(output.len()), Err)
    }
}
