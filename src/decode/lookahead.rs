//! Decodes the independent segments that lie ahead in the input on other threads.
//!
//! This is only ever a shortcut. The input stays unconsumed until the decoder arrives at a
//! segment, and if a worker could not decode all of it, the decoder does so itself, as it would on
//! one thread. So damage, and a boundary guessed wrongly, give the same result either way.

use std::collections::VecDeque;
use std::io::{self, BufRead};
use std::mem;
use std::sync::atomic::{AtomicBool, Ordering};

use super::decoder::{Decoder, Input, Output, Step, damage};
use super::memory::try_copy;
use super::workers::{JobHandle, Workers};
use crate::budget::{DecoderBudget, Reservation};
use crate::sys::TryGrow;

/// The memory of all segments under way. One block of `xz -6 -T0` fits: 24 MiB, a window of 8 MiB,
/// and its input.
const MEMORY_BUDGET: usize = 40 << 20;
/// No segment is longer than this, or starts further ahead.
const REACH: usize = 8 << 20;
/// Less compressed data than this is decoded sooner than it is handed over.
const SMALLEST_SEGMENT: usize = 8 << 10;

/// How a format divides into segments.
pub trait Segmenter: Copy + Send + 'static {
    /// What a worker keeps between segments.
    type Scratch: Default;
    /// What the decoder needs to know of a segment besides its bytes.
    type Summary: Send;
    const MOST_WORKERS: usize;
    /// The size of a `Scratch` at work.
    const SCRATCH_SIZE: usize = 0;

    /// Finds the end of the segment that starts `bit` bits into `bytes`.
    fn measure(self, bytes: &[u8], bit: u8) -> SegmentEnd;

    fn decode(self, job: &mut SegmentJob<'_>, scratch: &mut Self::Scratch)
    -> Option<Self::Summary>;
}

pub enum SegmentEnd {
    /// The next segment starts at bit `end`. Decoding gives at most `output` bytes and needs
    /// `window` more.
    Found {
        end: usize,
        output: usize,
        window: usize,
    },
    /// The segment goes on, and may give `output` bytes already.
    Unfinished {
        output: usize,
    },
    NoSegment,
}

pub struct SegmentJob<'a> {
    pub input: Input<'static>,
    pub bit: u8,
    pub output: Vec<u8>,
    output_limit: usize,
    stopping: &'a AtomicBool,
}

impl SegmentJob<'_> {
    /// Runs `decoder` to its end, unless it fails, gives too much, or is no longer wanted.
    pub fn run(&mut self, decoder: &mut impl Decoder) -> Option<()> {
        const STRIDE: usize = 256 << 10;
        let mut len = 0;
        while len <= self.output_limit && !self.stopping.load(Ordering::Relaxed) {
            self.output.resize((len + STRIDE).min(self.output_limit + 1), 0);
            let mut output = Output::new(&mut self.output[len..]);
            let step = decoder.step(&mut self.input, &mut output).ok()?;
            len += output.len();
            if step == Step::End {
                self.output.truncate(len);
                return Some(());
            }
        }
        None
    }
}

pub struct DecodedSegment<T> {
    pub bytes: Vec<u8>,
    pub summary: T,
    consumed: usize,
}

struct PendingSegment<T> {
    start: u64,
    memory: usize,
    reservation: Reservation,
    result: JobHandle<Option<DecodedSegment<T>>>,
}

/// Positions are in bits from the start of the input.
pub struct Lookahead<S: Segmenter> {
    budget: DecoderBudget,
    threads: usize,
    workers: Option<Workers<S::Scratch>>,
    pending: VecDeque<PendingSegment<S::Summary>>,
    /// The start of the first segment not yet dealt with.
    cursor: u64,
    /// Measuring there is pointless until the input has been read to this byte.
    measure_from: u64,
    spare: Vec<u8>,
    /// For the segment that the decoder is handing out.
    taken: Option<Reservation>,
}

impl<S: Segmenter> Lookahead<S> {
    pub fn new(budget: &DecoderBudget) -> Self {
        Lookahead {
            budget: budget.clone(),
            threads: budget.threads.min(S::MOST_WORKERS),
            workers: None,
            pending: VecDeque::new(),
            cursor: 0,
            measure_from: 0,
            spare: Vec::new(),
            taken: None,
        }
    }

    /// Consumes the segment that starts `bit` bits into `input`, if a worker has it, and starts
    /// on those that follow. `spent` is the previous segment's buffer, for reuse.
    pub fn take(
        &mut self,
        segmenter: S,
        input: &mut Input<'_>,
        bit: u8,
        spent: Vec<u8>,
    ) -> io::Result<Option<DecodedSegment<S::Summary>>> {
        if self.threads < 2 {
            return Ok(None);
        }
        self.taken = None;
        if spent.capacity() > 0 {
            self.spare = spent;
        }
        let here = input.position() * 8 + u64::from(bit);
        self.pending.retain(|segment| segment.start >= here);
        if self.cursor < here {
            (self.cursor, self.measure_from) = (here, 0);
        }
        while self.pending.len() < self.threads + 2 && self.advance(segmenter, input, here) {}

        let arrived = self.pending.front().is_some_and(|segment| segment.start == here);
        let Some(segment) = arrived.then(|| self.pending.pop_front()).flatten() else {
            return Ok(None);
        };
        let decoded = self.workers.as_mut().and_then(|workers| workers.wait(segment.result));
        let decoded = decoded.ok_or_else(|| damage("a decoding thread failed"))?;
        self.taken = Some(segment.reservation);
        Ok(decoded.inspect(|decoded| input.consume(decoded.consumed)))
    }

    /// Deals with the segment at the cursor or reads more of it. Returns false if it can do neither.
    fn advance(&mut self, segmenter: S, input: &mut Input<'_>, here: u64) -> bool {
        let offset = (self.cursor / 8 - input.position()) as usize;
        let read_to = input.position() + input.buffered().len() as u64;
        if offset > REACH {
            return false;
        }
        if read_to < self.measure_from {
            // Waiting for a slow source would hold back what has come already.
            return self.measure_from != u64::MAX && !input.may_wait() && input.read_more();
        }
        let (bytes, bit) = (&input.buffered()[offset..], (self.cursor % 8) as u8);
        match segmenter.measure(bytes, bit) {
            SegmentEnd::Found { end, output, window } => {
                let bytes = &bytes[..end.div_ceil(8)];
                let memory = output.saturating_add(window).saturating_add(bytes.len());
                // The decoder is idle, so the segment in front of it is its own.
                if self.cursor > here && bytes.len() >= SMALLEST_SEGMENT && memory <= MEMORY_BUDGET
                {
                    let used: usize = self.pending.iter().map(|segment| segment.memory).sum();
                    if used + memory > MEMORY_BUDGET
                        || self.start(segmenter, bytes, output, memory).is_none()
                    {
                        return false;
                    }
                }
                self.cursor += (end - usize::from(bit)) as u64;
            }
            SegmentEnd::Unfinished { output }
                if output <= MEMORY_BUDGET && bytes.len() <= REACH =>
            {
                // Growing by a fraction keeps the total cost of measuring linear.
                self.measure_from = read_to + 1 + bytes.len() as u64 / 4;
            }
            _ => self.measure_from = u64::MAX,
        }
        true
    }

    /// Hands a segment to a worker, unless there is no memory or no thread for it.
    fn start(
        &mut self,
        segmenter: S,
        bytes: &[u8],
        output_limit: usize,
        memory: usize,
    ) -> Option<()> {
        let reservation = self.budget.try_reserve(memory + S::SCRATCH_SIZE)?;
        let workers = self.workers.get_or_insert_with(|| Workers::new(&self.budget));
        if workers.grow_to(self.threads.min(self.pending.len() + 1)) == 0 {
            return None;
        }
        let mut output = mem::take(&mut self.spare);
        output.clear();
        output.shrink_to(output_limit + 1);
        output.try_grow_exact(output_limit + 1).ok()?;
        let (input, bit) = (Input::holding(try_copy(bytes).ok()?), (self.cursor % 8) as u8);
        let result = workers.run(move |scratch, stopping| {
            let mut job = SegmentJob { input, bit, output, output_limit, stopping };
            let summary = segmenter.decode(&mut job, scratch)?;
            Some(DecodedSegment {
                bytes: job.output,
                summary,
                consumed: job.input.position() as usize,
            })
        });
        self.pending.push_back(PendingSegment { start: self.cursor, memory, reservation, result });
        Some(())
    }
}
