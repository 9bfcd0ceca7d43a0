//! What is said of an input's records when its search ends: that none starts, or that some are
//! malformed.

use std::io;

use super::batch::Batch;
use crate::frame::Chunk;
use crate::matcher::Fault;
use crate::sink::Notice;

#[derive(Default)]
pub struct Remarks {
    has_start: bool,
    has_whole_record: bool,
    faults: Vec<Fault>,
}

impl Remarks {
    /// Takes the next stretch of the input, and the `faults` that were found with it.
    pub fn observe(&mut self, chunk: &Chunk, faults: &mut Vec<Fault>) {
        faults.drain(..).for_each(|fault| fault.note(&mut self.faults));
        if !chunk.has_multiline_units() {
            return;
        }
        self.has_whole_record |= chunk.ends_unit;
        self.has_start = self.has_start || chunk.shows_a_start();
    }

    /// An index lets text be skipped only where it knows that records start.
    pub fn pass_gap(&mut self) {
        self.has_start = true;
    }

    /// The search has judged the input up to the offset `end`.
    pub fn report(self, batch: &mut Batch, name: &[u8], end: u64, gives_hint: bool) {
        for fault in self.faults.into_iter().filter(|fault| fault.offset < end) {
            batch.fail(name, io::Error::other(fault.message));
        }
        if gives_hint && self.has_whole_record && !self.has_start {
            let hint = "no record starts here, so all of it is one record; \
                --record-start=REGEX says which lines start one";
            batch.notify(name, Notice::Hint(hint.into()));
        }
    }
}
