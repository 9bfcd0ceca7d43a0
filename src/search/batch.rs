//! Collects the output and results of a batch of inputs, until all earlier batches are delivered.

use std::io;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::parallel::order::ReorderBuffer;
use super::summary::Summary;
use crate::budget::Budget;
use crate::sink::{Buffer, Consumer, Notice, Out};

/// The output of finished batches that may wait for an earlier one.
const MAX_PARKED: usize = 4 << 20;
/// An unfinished batch waits for the earlier ones once it has its thread's share of this much.
const MAX_UNDELIVERED: usize = 4 << 20;
/// What a parked batch weighs besides its output, which also bounds their number.
const BATCH_WEIGHT: usize = 1 << 10;

/// Gives the consumer the output in the order of the inputs.
pub struct OrderedOutput<'a> {
    pub order: ReorderBuffer<'a, (Buffer, Summary)>,
    budget: &'a Budget,
    /// `-q`: a selected unit ends the search.
    stops_at_match: bool,
    is_cancelled: Option<&'a (dyn Fn() -> bool + Sync)>,
    delivered: Mutex<Delivered<'a>>,
}

/// What has come of the batches so far.
pub struct Delivered<'a> {
    consumer: &'a mut dyn Consumer,
    pub summary: Summary,
    pub error: Option<io::Error>,
}

impl<'a> OrderedOutput<'a> {
    pub fn new(
        consumer: &'a mut dyn Consumer,
        budget: &'a Budget,
        stops_at_match: bool,
        is_cancelled: Option<&'a (dyn Fn() -> bool + Sync)>,
    ) -> Self {
        let delivered =
            Mutex::new(Delivered { consumer, summary: Summary::default(), error: None });
        let order = ReorderBuffer::new(MAX_PARKED, &budget.threads);
        Self { order, budget, stops_at_match, is_cancelled, delivered }
    }

    pub fn delivered(&self) -> MutexGuard<'_, Delivered<'a>> {
        self.delivered.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Delivers and empties `buffer`, which is next in order. A failure ends the search.
    pub fn deliver(&self, buffer: &mut Buffer, flush: bool) {
        let Delivered { consumer, error, .. } = &mut *self.delivered();
        let outcome = buffer.deliver(*consumer);
        if let Err(cause) = outcome.and_then(|()| if flush { consumer.flush() } else { Ok(()) }) {
            error.get_or_insert(cause);
            self.stop();
        }
    }

    /// Ends the search: nothing more is delivered, and nobody waits.
    pub fn stop(&self) {
        self.order.stop();
        self.budget.memory.advance_to(u64::MAX);
    }

    pub fn is_stopped(&self) -> bool {
        if self.is_cancelled.is_some_and(|is_cancelled| is_cancelled()) {
            self.stop();
        }
        self.order.is_stopped()
    }
}

/// A batch's place in the order of output.
#[derive(Clone, Copy)]
pub struct Turn<'a, 'o> {
    output: &'a OrderedOutput<'o>,
    pub ticket: u64,
}

impl Turn<'_, '_> {
    /// Whether all earlier batches are delivered.
    pub fn is_next(self) -> bool {
        self.output.order.is_next(self.ticket)
    }

    pub fn is_stopped(self) -> bool {
        self.output.is_stopped()
    }

    /// Waits for the earlier batches, and delivers `buffer`. False if the search has ended.
    pub fn deliver(self, buffer: &mut Buffer, flush: bool) -> bool {
        match self.output.order.wait(self.ticket) {
            true => self.output.deliver(buffer, flush),
            false => *buffer = Buffer::default(),
        }
        !self.is_stopped()
    }

    /// As `deliver`, but keeps a small `buffer` for later if it would have to wait.
    pub fn pass_on(self, buffer: &mut Buffer, flush: bool) -> bool {
        let may_keep = || buffer.weight() <= MAX_UNDELIVERED / self.output.budget.threads.size();
        if !self.is_next() && may_keep() { !self.is_stopped() } else { self.deliver(buffer, flush) }
    }
}

pub struct Batch<'a, 'o> {
    pub turn: Turn<'a, 'o>,
    pub buffer: Buffer,
    pub summary: Summary,
}

impl<'a, 'o> Batch<'a, 'o> {
    pub fn new(output: &'a OrderedOutput<'o>, ticket: u64) -> Self {
        Self {
            turn: Turn { output, ticket },
            buffer: Buffer::default(),
            summary: Summary::default(),
        }
    }

    /// The `Input::rank` of the next input.
    pub fn next_rank(&self) -> (u64, u64) {
        (self.turn.ticket, self.summary.inputs)
    }

    /// Lets `write` add to the output. An error that it raises is reported for the input `name`.
    pub fn write<T>(&mut self, name: &[u8], write: impl FnOnce(&mut Out) -> T) -> T {
        let mut pass_on = |buffer: &mut Buffer| self.turn.pass_on(buffer, false);
        let mut out = Out::new(&mut self.buffer, &mut pass_on);
        let outcome = write(&mut out);
        if let Some(error) = out.take_input_failure() {
            self.fail(name, error);
        }
        if self.buffer.is_due() {
            self.turn.pass_on(&mut self.buffer, false);
        }
        outcome
    }

    pub fn notify(&mut self, name: &[u8], notice: Notice) {
        self.summary.errors += u64::from(notice.is_error());
        self.buffer.notify(name, notice);
    }

    pub fn fail(&mut self, name: &[u8], error: io::Error) {
        self.notify(name, Notice::of_error(error));
    }

    /// Whether the rest of the batch need not be searched.
    pub fn is_over(&self) -> bool {
        self.turn.is_stopped() || self.turn.output.stops_at_match && self.summary.stats.units > 0
    }

    /// Has the batch delivered in its turn, by this thread or another.
    pub fn finish(self) {
        let Self { turn: Turn { output, ticket }, buffer, summary } = self;
        let weight = buffer.weight() + BATCH_WEIGHT;
        let mut next = ticket;
        output.order.finish(ticket, (buffer, summary), weight, |(mut buffer, summary)| {
            if !buffer.is_empty() {
                output.deliver(&mut buffer, false);
            }
            if output.stops_at_match && summary.stats.units > 0 {
                output.stop();
            }
            output.delivered().summary.add(summary);
            next += 1;
            output.budget.memory.advance_to(next);
        });
    }
}
