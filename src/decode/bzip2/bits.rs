//! Reads the input as bits, the highest first.

use std::io::{self, BufRead};

use crate::decode::decoder::{Input, need};

pub struct Bits<'i, 'a> {
    pub input: &'i mut Input<'a>,
    /// How many bits of the input's next byte have been read.
    pub bit: u8,
}

impl<'i, 'a> Bits<'i, 'a> {
    pub fn new(input: &'i mut Input<'a>, bit: u8) -> Self {
        Bits { input, bit }
    }

    /// The next `count` bits, from 1 to 56, unconsumed.
    pub fn peek(&mut self, count: usize) -> io::Result<u64> {
        let bit = usize::from(self.bit);
        need(self.input, (bit + count).div_ceil(8))?;
        Ok(window(self.input.buffered(), bit) >> (64 - count))
    }

    pub fn take(&mut self, count: usize) -> io::Result<u64> {
        self.peek(count).inspect(|_| self.advance(count))
    }

    pub fn take_flag(&mut self) -> io::Result<bool> {
        Ok(self.take(1)? == 1)
    }

    pub fn advance(&mut self, count: usize) {
        let end = usize::from(self.bit) + count;
        self.input.consume(end / 8);
        self.bit = (end % 8) as u8;
    }
}

/// At least 57 bits from bit `position` on, at the top of a word; zeros where `bytes` end.
#[inline]
pub fn window(bytes: &[u8], position: usize) -> u64 {
    let rest = bytes.get(position / 8..).unwrap_or_default();
    let word = rest.first_chunk().copied().unwrap_or_else(|| padded(rest));
    u64::from_be_bytes(word) << (position % 8)
}

#[cold]
fn padded(rest: &[u8]) -> [u8; 8] {
    let mut word = [0; 8];
    word[..rest.len()].copy_from_slice(rest);
    word
}
