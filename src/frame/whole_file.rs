//! `--records=file`: all of an input is one record.

use std::ops::Range;

use super::chunk::{Chunk, Framer};

#[derive(Debug)]
pub struct WholeFile;

impl Framer for WholeFile {
    fn is_start(&self, _: &Chunk, _: usize) -> bool {
        false
    }

    fn first_start(&self, _: &Chunk, _: Range<usize>) -> Option<usize> {
        None
    }

    fn last_start(&self, _: &Chunk, _: Range<usize>) -> Option<usize> {
        None
    }

    /// However little has come, it is searched now, since that may settle the input.
    fn held_piece_end(&self, held: &Chunk, _: usize, _: usize) -> Option<usize> {
        let (start, end) = (held.body.start, self.settled_end(held));
        (start < end).then(|| self.piece_end(&Chunk { body: start..end, ..*held }, end))?
    }

    /// A quiet pipe has not ended, and what `--not` had let through could not be taken back.
    fn is_open_ended(&self) -> bool {
        false
    }

    fn is_whole_input(&self) -> bool {
        true
    }
}
