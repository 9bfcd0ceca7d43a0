//! The LZW coding of `compress`. It has no checksum and no end mark, and runs to the end of input.

use std::io::{self, BufRead};

use super::decoder::{Backlog, CORRUPT, Decoder, Input, Output, Step, cut_off, ensure, take};

const FIRST_WIDTH: usize = 9;
const CLEAR: usize = 256;
/// How much is decoded at a time.
const BATCH: usize = 128 << 10;
/// The most zeros that are held back in case they are padding.
const LONGEST_PADDING: usize = 1 << 20;

#[derive(Default)]
pub struct Lzw {
    /// Empty until the header has been read.
    entries: Vec<Entry>,
    widest: usize,
    can_clear: bool,
    width: usize,
    previous: Option<u16>,
    /// The position of the next code in the input's buffer, in bits.
    bit: usize,
    /// Codes are written in eights, and a change of width leaves the rest of an eight unused.
    codes_at_width: usize,
    decoded: Backlog,
}

/// A string: that of an earlier code, and one more byte.
#[derive(Clone, Copy)]
struct Entry {
    prefix: u16,
    last: u8,
    first: u8,
    len: u32,
}

impl Lzw {
    fn start(&mut self, flags: u8) {
        (self.widest, self.can_clear) = (usize::from(flags & 0x1f), flags & 0x80 != 0);
        let single = |byte| Entry { prefix: 0, last: byte, first: byte, len: 1 };
        self.entries = (0..=255).chain(self.can_clear.then_some(0)).map(single).collect();
        self.width = FIRST_WIDTH;
    }

    fn set_width(&mut self, width: usize) {
        self.bit += self.codes_at_width.wrapping_neg() % 8 * self.width;
        (self.width, self.codes_at_width) = (width, 0);
    }

    /// Decodes a batch of the codes in `bytes` that start before bit `end`. An invalid code is left
    /// unread.
    fn decode(&mut self, bytes: &[u8], end: usize) -> io::Result<()> {
        while self.decoded.bytes.len() < BATCH
            && self.bit < end
            && self.bit + self.width <= bytes.len() * 8
        {
            let byte = |index| usize::from(bytes.get(self.bit / 8 + index).copied().unwrap_or(0));
            let window = byte(0) | byte(1) << 8 | byte(2) << 16;
            let code = window >> (self.bit % 8) & ((1 << self.width) - 1);
            let grows = self.previous.is_some() && self.entries.len() < 1 << self.widest;
            ensure(code < self.entries.len() + usize::from(grows), CORRUPT)?;
            self.bit += self.width;
            self.codes_at_width += 1;

            if code == CLEAR && self.can_clear {
                self.entries.truncate(CLEAR + 1);
                self.previous = None;
                self.set_width(FIRST_WIDTH);
                continue;
            }
            if let Some(prefix) = self.previous.filter(|_| grows) {
                let Entry { first, len, .. } = self.entries[usize::from(prefix)];
                // The code may be the very one that is being defined.
                let last = self.entries.get(code).map_or(first, |entry| entry.first);
                self.entries.push(Entry { prefix, last, first, len: len + 1 });
            }
            self.previous = Some(code as u16);
            self.spell(code);
            // `compress` widens once even when told to stay at nine bits.
            if self.entries.len() == 1 << self.width && self.width < self.widest.max(10) {
                self.set_width(self.width + 1);
            }
        }
        Ok(())
    }

    /// Whether the zeros that end the input fill up a block of a tape or a disk. A writer gives
    /// the code 0 at most twice in a row, unless its table is full.
    fn is_padding(&self, input: &Input<'_>) -> bool {
        let len = input.position() + input.buffered().len() as u64;
        input.buffered().len() * 8 >= self.bit + 3 * self.width
            && (self.entries.len() < 1 << self.widest || len.is_multiple_of(512))
    }

    fn finish(&mut self, input: &mut Input<'_>) -> io::Result<Step> {
        if !self.is_padding(input) {
            self.decode(input.buffered(), usize::MAX)?;
        }
        if !self.decoded.is_empty() {
            return Ok(Step::More);
        }
        // A whole file has less than a byte after its last code, or else zeros.
        let bytes = input.buffered();
        if bytes.len() * 8 >= self.bit + 8 && end_of_data(bytes) > self.bit {
            return Err(cut_off(input));
        }
        input.consume(bytes.len());
        input.take_failure().map(|()| Step::End)
    }

    fn spell(&mut self, mut code: usize) {
        let output = &mut self.decoded.bytes;
        let start = output.len();
        output.resize(start + self.entries[code].len as usize, 0);
        for byte in output[start..].iter_mut().rev() {
            let entry = self.entries[code];
            (*byte, code) = (entry.last, usize::from(entry.prefix));
        }
    }
}

/// The position after the last bit that is set, unless too many zeros follow it to hold them.
fn end_of_data(bytes: &[u8]) -> usize {
    let last = bytes.iter().rposition(|&byte| byte != 0);
    let end = last.map_or(0, |at| at * 8 + 8 - bytes[at].leading_zeros() as usize);
    if bytes.len() - end / 8 > LONGEST_PADDING { bytes.len() * 8 } else { end }
}

impl Decoder for Lzw {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        if self.entries.is_empty() {
            self.start(take::<3>(input)?[2]);
        }
        if self.decoded.is_empty() {
            self.decoded.bytes.clear();
            self.decoded.delivered = 0;
            let outcome = self.decode(input.buffered(), end_of_data(input.buffered()));
            let consumed = (self.bit / 8).min(input.buffered().len());
            input.consume(consumed);
            self.bit -= consumed * 8;
            if self.decoded.is_empty() {
                outcome?;
                if !input.read_more() && self.finish(input)? == Step::End {
                    return Ok(Step::End);
                }
            }
        }
        self.decoded.deliver(output);
        Ok(Step::More)
    }
}
