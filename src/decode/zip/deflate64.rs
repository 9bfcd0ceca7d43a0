//! Deflate64, which Windows writes for large files.

use std::io::{self, BufRead};

use ::deflate64::InflaterManaged;

use super::stored::Stored;
use crate::decode::decoder::{CORRUPT, Decoder, Input, Output, Step, ensure};

/// The inflater is fed pieces of this size. What it makes of corrupt data depends on how that is
/// split, and it reads past the end of its data if it can.
const PIECE: usize = 4096;

pub struct Deflate64 {
    inflater: Box<InflaterManaged>,
    data: Stored,
    piece: Vec<u8>,
    /// Why no piece follows this one.
    failure: Option<io::Error>,
}

impl Deflate64 {
    pub fn new(data: Stored) -> Self {
        Self { inflater: Box::new(InflaterManaged::new()), data, piece: Vec::new(), failure: None }
    }

    fn fill_piece(&mut self, input: &mut Input<'_>) -> io::Result<()> {
        while let wanted @ 1.. = PIECE - self.piece.len()
            && let bytes @ [_, ..] = self.data.next(input, wanted)?
        {
            let count = bytes.len().min(wanted);
            self.piece.extend(&bytes[..count]);
            input.consume(count);
        }
        Ok(())
    }
}

impl Decoder for Deflate64 {
    fn step(&mut self, input: &mut Input<'_>, output: &mut Output<'_>) -> io::Result<Step> {
        // It stops for an error or for input with text still in its window.
        let written = self.inflater.inflate(&[], output.room()).bytes_written;
        output.advance(written);
        if written > 0 || self.inflater.available_output() > 0 {
            return Ok(Step::More);
        }
        ensure(!self.inflater.errored(), CORRUPT)?;
        if self.failure.is_none() {
            self.failure = self.fill_piece(input).err();
        }
        if self.piece.is_empty() {
            self.failure.take().map_or(Ok(()), Err)?;
            return ensure(self.inflater.finished(), CORRUPT).map(|()| Step::End);
        }
        let mut consumed = self.piece.len();
        if !self.inflater.finished() {
            // With room for one byte, how far it decodes does not depend on the reader's buffer.
            let result = self.inflater.inflate(&self.piece, &mut output.room()[..1]);
            output.advance(result.bytes_written);
            consumed = result.bytes_consumed;
            let is_stuck = consumed == 0 && result.bytes_written == 0;
            ensure(!is_stuck || self.inflater.available_output() > 0, CORRUPT)?;
        }
        self.piece.drain(..consumed);
        Ok(Step::More)
    }
}
