//! Streams text from any encoding into UTF-8.

use std::io::{self, BufRead, Read};

use encoding_rs::CoderResult;

use super::appended::{EncodedRun, Splitter};
use super::label::{Encoding, Scheme, UTF_16BE, UTF_16LE};
use crate::decode::peek::{Peek, Stream};

/// Room for whatever one step of any decoder writes.
const LEAST_ROOM: usize = 16;

/// Decodes `input`, with U+FFFD for what is malformed.
///
/// A UTF-16 or UTF-32 mark is dropped, and its byte order overrules that of `encoding`. Lines of
/// 8-bit text within UTF-16 are passed on as they are.
pub fn decode<'a>(encoding: Encoding, input: Stream<'a>) -> Stream<'a> {
    let decoder = match encoding.0 {
        Scheme::Standard(standard) if [UTF_16LE, UTF_16BE].contains(&encoding) => {
            let splitter = Splitter::new(encoding == UTF_16BE);
            let stretch = EncodedRun::NeedMore;
            Decoder::Utf16(Utf16 { decoder: standard.new_decoder(), splitter, stretch })
        }
        Scheme::Standard(standard) => {
            Decoder::Standard(standard.new_decoder_without_bom_handling())
        }
        Scheme::Utf32 { big_endian } => Decoder::Utf32(Utf32 { big_endian, at_start: true }),
    };
    Box::new(Transcoder { input: Peek::new(input), decoder, overflow: Vec::new(), ended: false })
}

enum Decoder {
    Standard(encoding_rs::Decoder),
    Utf16(Utf16),
    Utf32(Utf32),
}

struct Transcoder<'a> {
    input: Peek<Stream<'a>>,
    decoder: Decoder,
    /// Text that a very small read had no room for.
    overflow: Vec<u8>,
    ended: bool,
}

impl Transcoder<'_> {
    /// Writes some text, or none at the end. `output` has at least `LEAST_ROOM` bytes.
    fn transcode(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let mut is_last = false;
        while !self.ended {
            let bytes = self.input.buffered();
            let (is_done, consumed, written) = match &mut self.decoder {
                Decoder::Standard(decoder) => {
                    let (result, read, written, _) = decoder.decode_to_utf8(bytes, output, is_last);
                    (result == CoderResult::InputEmpty, read, written)
                }
                Decoder::Utf16(decoder) => {
                    decoder.decode(bytes, output, is_last, self.input.may_wait())
                }
                Decoder::Utf32(decoder) => decoder.decode(bytes, output, is_last),
            };
            self.input.consume(consumed);
            self.ended = is_last && is_done;
            if written > 0 {
                return Ok(written);
            }
            if consumed == 0 {
                is_last = !self.input.read_more();
            }
        }
        self.input.take_failure().map(|()| 0)
    }
}

impl Read for Transcoder<'_> {
    fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        if self.overflow.is_empty() {
            if output.len() >= LEAST_ROOM {
                return self.transcode(output);
            }
            let mut text = [0; LEAST_ROOM];
            let len = self.transcode(&mut text)?;
            self.overflow.extend_from_slice(&text[..len]);
        }
        let count = self.overflow.as_slice().read(output)?;
        self.overflow.drain(..count);
        Ok(count)
    }
}

struct Utf16 {
    decoder: encoding_rs::Decoder,
    splitter: Splitter,
    /// What is left of the stretch at the start of the input.
    stretch: EncodedRun,
}

impl Utf16 {
    /// Returns what `Utf32::decode` does. Bytes that may be 8-bit text are left in the input.
    fn decode(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        is_last: bool,
        may_wait: bool,
    ) -> (bool, usize, usize) {
        if let EncodedRun::NeedMore | EncodedRun::Wide(0) | EncodedRun::Narrow(0) = self.stretch {
            self.stretch = match self.decoder.encoding() == encoding_rs::UTF_8 {
                // A UTF-8 mark has overruled the label.
                true => EncodedRun::Wide(input.len()),
                false => self.splitter.next(input, is_last, may_wait),
            };
        }
        match &mut self.stretch {
            EncodedRun::NeedMore => (false, 0, 0),
            EncodedRun::Narrow(left) => {
                let count = output.len().min(*left);
                output[..count].copy_from_slice(&input[..count]);
                *left -= count;
                (false, count, count)
            }
            EncodedRun::Wide(left) => {
                let is_last = is_last && *left == input.len();
                let (result, read, written, _) =
                    self.decoder.decode_to_utf8(&input[..*left], output, is_last);
                *left -= read;
                (is_last && result == CoderResult::InputEmpty, read, written)
            }
        }
    }
}

struct Utf32 {
    big_endian: bool,
    at_start: bool,
}

impl Utf32 {
    /// Returns whether all of `input` was consumed, how much was, and how much was written.
    /// Part of a unit is left in the input, unless it `is_last`.
    fn decode(&mut self, input: &[u8], output: &mut [u8], is_last: bool) -> (bool, usize, usize) {
        let (mut consumed, mut written) = (0, 0);
        for unit in input.chunks(4) {
            if output.len() - written < 4 || unit.len() < 4 && !is_last {
                break;
            }
            consumed += unit.len();
            if std::mem::take(&mut self.at_start)
                && matches!(unit, b"\xff\xfe\0\0" | b"\0\0\xfe\xff")
            {
                self.big_endian = unit[0] == 0;
                continue;
            }
            let value = if self.big_endian { u32::from_be_bytes } else { u32::from_le_bytes };
            let character = unit.try_into().ok().map(value).and_then(char::from_u32);
            let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
            written += character.encode_utf8(&mut output[written..]).len();
        }
        (consumed == input.len(), consumed, written)
    }
}
