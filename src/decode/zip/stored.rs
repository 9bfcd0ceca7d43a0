//! The bytes of a member as they are stored.

use std::io::{self, BufRead};

use super::records;
use crate::decode::decoder::{Decoder, Input, Output, Step, need};

/// Data whose end must be told from outside.
pub struct Stored {
    /// Positions in the input. Without an `end`, a descriptor follows the data.
    pub start: u64,
    pub end: Option<u64>,
}

impl Stored {
    /// The next of its bytes, about `wanted` at most, or none at its end.
    pub fn next<'i>(&self, input: &'i mut Input<'_>, wanted: usize) -> io::Result<&'i [u8]> {
        let len = match self.end {
            Some(end) if end == input.position() => 0,
            Some(_) => {
                need(input, 1)?;
                input.buffered().len()
            }
            None => records::len_before_descriptor(input, self.start, wanted)?,
        };
        Ok(&input.buffered()[..len])
    }
}

impl Decoder for Stored {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        let bytes = self.next(input, output.room().len())?;
        let count = output.write(bytes);
        input.consume(count);
        Ok(if count == 0 { Step::End } else { Step::More })
    }
}
