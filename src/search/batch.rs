//! Where the output and results of one lot of entries collect, until its turn.

use std::collections::HashMap;
use std::io;

use super::hint::Suspect;
use super::run::Run;
use crate::output::{Out, OutputBuffer, Stats, describe};

/// A lot whose turn has not come waits once it has its thread's share of this much output.
const MAX_UNWRITTEN: usize = 4 << 20;

#[derive(Default)]
pub struct Results {
    pub buffer: OutputBuffer,
    pub stats: Stats,
    pub tally: HashMap<usize, u64>,
    pub trouble: bool,
    pub suspect: Option<Suspect>,
}

/// A lot's place in the order of output.
#[derive(Clone, Copy)]
pub struct OutputSlot<'a> {
    pub run: &'a Run<'a>,
    pub ticket: u64,
}

impl OutputSlot<'_> {
    /// Writes `buffer` if its turn has come, or else if it has grown too large to keep.
    pub fn pass_on(self, buffer: &mut OutputBuffer, flush: bool) {
        if self.run.turns.is_up(self.ticket) || buffer.len() > MAX_UNWRITTEN / self.run.crew.size()
        {
            if self.run.turns.wait(self.ticket) {
                self.run.write(buffer, flush);
            }
            buffer.truncate(0);
        }
    }
}

pub struct BatchOutput<'a> {
    pub place: OutputSlot<'a>,
    pub results: Results,
}

impl BatchOutput<'_> {
    pub fn print<T>(&mut self, print: impl FnOnce(&mut Out) -> T) -> T {
        let mut pass_on = |buffer: &mut OutputBuffer| self.place.pass_on(buffer, false);
        let outcome = print(&mut Out::new(&mut self.results.buffer, &mut pass_on));
        if self.results.buffer.holds_a_block() {
            self.place.pass_on(&mut self.results.buffer, false);
        }
        outcome
    }

    pub fn say(&mut self, name: &[u8], text: &str) {
        self.results.buffer.message([name, b": ", text.as_bytes()].concat());
    }

    /// Reports trouble with an input. `-s` hides only what the system says of a file.
    pub fn fail(&mut self, name: &[u8], error: &io::Error) {
        self.results.trouble = true;
        if error.raw_os_error().is_none() || !self.place.run.config.hide_file_errors {
            self.say(name, &describe(error));
        }
    }
}
