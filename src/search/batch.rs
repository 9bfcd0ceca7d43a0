//! Collects the output and results of a batch of inputs, until all earlier batches are written.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::parallel::order::ReorderBuffer;
use super::summary::Summary;
use crate::budget::Budget;
use crate::output::{Console, Out, OutputBuffer, describe};

/// The output of finished batches that may wait for an earlier one.
const MAX_PARKED: usize = 4 << 20;
/// An unfinished batch waits for the earlier ones once it has its thread's share of this much.
const MAX_UNWRITTEN: usize = 4 << 20;
/// What a parked batch weighs besides its output, which also bounds their number.
const BATCH_WEIGHT: usize = 1 << 10;

/// Standard output, written in the order of the inputs.
pub struct OrderedOutput<'a> {
    pub order: ReorderBuffer<'a, (OutputBuffer, Summary)>,
    budget: &'a Budget,
    /// `-q`: a selected line ends the search.
    stops_at_match: bool,
    written: Mutex<Written>,
}

/// What has come of the batches so far.
pub struct Written {
    pub console: Console,
    pub summary: Summary,
    pub error: Option<io::Error>,
}

impl<'a> OrderedOutput<'a> {
    pub fn new(console: Console, budget: &'a Budget, stops_at_match: bool) -> Self {
        let written = Mutex::new(Written { console, summary: Summary::default(), error: None });
        let order = ReorderBuffer::new(MAX_PARKED, &budget.threads);
        Self { order, budget, stops_at_match, written }
    }

    pub fn written(&self) -> MutexGuard<'_, Written> {
        self.written.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Writes and empties `buffer`, which is next in order. A failure ends the search.
    pub fn write(&self, buffer: &mut OutputBuffer, flush: bool) {
        let Written { console, error, .. } = &mut *self.written();
        let written = console.write(buffer);
        if let Err(cause) = written.and_then(|()| if flush { console.flush() } else { Ok(()) }) {
            error.get_or_insert(cause);
            self.stop();
        }
    }

    /// Ends the search: nothing more is written, and nobody waits.
    pub fn stop(&self) {
        self.order.stop();
        self.budget.memory.advance_to(u64::MAX);
    }
}

/// A batch's place in the order of output.
#[derive(Clone, Copy)]
pub struct OutputSlot<'a> {
    output: &'a OrderedOutput<'a>,
    pub ticket: u64,
}

impl OutputSlot<'_> {
    /// Whether all earlier batches are written.
    pub fn is_next(self) -> bool {
        self.output.order.is_next(self.ticket)
    }

    pub fn is_stopped(self) -> bool {
        self.output.order.is_stopped()
    }

    /// Waits for the earlier batches, and writes `buffer`. False if the search has ended.
    pub fn write(self, buffer: &mut OutputBuffer, flush: bool) -> bool {
        if self.output.order.wait(self.ticket) {
            self.output.write(buffer, flush);
        }
        buffer.truncate(0);
        !self.is_stopped()
    }

    /// As `write`, but keeps a small `buffer` for later if it would have to wait.
    pub fn pass_on(self, buffer: &mut OutputBuffer, flush: bool) -> bool {
        let may_keep = || buffer.len() <= MAX_UNWRITTEN / self.output.budget.threads.size();
        if !self.is_next() && may_keep() { !self.is_stopped() } else { self.write(buffer, flush) }
    }
}

pub struct BatchOutput<'a> {
    pub slot: OutputSlot<'a>,
    pub buffer: OutputBuffer,
    pub summary: Summary,
    /// `-s`.
    hides_file_errors: bool,
}

impl<'a> BatchOutput<'a> {
    pub fn new(output: &'a OrderedOutput<'a>, ticket: u64, hides_file_errors: bool) -> Self {
        let (buffer, summary) = Default::default();
        Self { slot: OutputSlot { output, ticket }, buffer, summary, hides_file_errors }
    }

    pub fn print<T>(&mut self, print: impl FnOnce(&mut Out) -> T) -> T {
        let mut pass_on = |buffer: &mut OutputBuffer| self.slot.pass_on(buffer, false);
        let outcome = print(&mut Out::new(&mut self.buffer, &mut pass_on));
        if self.buffer.holds_a_block() {
            self.slot.pass_on(&mut self.buffer, false);
        }
        outcome
    }

    pub fn say(&mut self, name: &[u8], text: &str) {
        self.buffer.message([name, b": ", text.as_bytes()].concat());
    }

    /// Says something about a file that `-s` hides.
    pub fn say_of_file(&mut self, name: &[u8], text: &str) {
        if !self.hides_file_errors {
            self.say(name, text);
        }
    }

    /// Reports trouble with an input. `-s` hides only what the system says of a file.
    pub fn fail(&mut self, name: &[u8], error: &io::Error) {
        self.summary.trouble = true;
        match error.raw_os_error() {
            Some(_) => self.say_of_file(name, &describe(error)),
            None => self.say(name, &describe(error)),
        }
    }

    /// Whether the rest of the batch need not be searched.
    pub fn is_over(&self) -> bool {
        self.slot.is_stopped() || self.slot.output.stops_at_match && self.summary.stats.lines > 0
    }

    /// Has the batch written in its turn, by this thread or another.
    pub fn finish(self) {
        let Self { slot: OutputSlot { output, ticket }, buffer, summary, .. } = self;
        let weight = buffer.len() + summary.per_pattern.len() * 32 + BATCH_WEIGHT;
        let mut next = ticket;
        output.order.finish(ticket, (buffer, summary), weight, |(mut buffer, summary)| {
            if !buffer.is_empty() {
                output.write(&mut buffer, false);
            }
            if output.stops_at_match && summary.stats.lines > 0 {
                output.stop();
            }
            output.written().summary.add(summary);
            next += 1;
            output.budget.memory.advance_to(next);
        });
    }
}
