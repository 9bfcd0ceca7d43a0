//! Reads the spans of a text in order, and has those of a compressed one decoded on several threads.

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::seekable::{SeekableFile, TextCursor};
use super::spans::{LONGEST_JOB, SeekSpan};
use crate::budget::{DecoderBudget, Reservation};
use crate::decode::{JobHandle, Workers};

const MOST_WORKERS: usize = 8;
/// The memory of all spans that are with workers.
const MOST_PENDING: u64 = 40 << 20;

struct SpanJob {
    /// The number of its span.
    nth: usize,
    weight: u64,
    text: JobHandle<Option<Vec<u8>>>,
    _memory: Reservation,
}

/// The text of the spans, one after another.
///
/// Workers are only a shortcut: a span that one of them could not decode is decoded here.
pub struct SpanReader<'a> {
    seekable: Arc<SeekableFile>,
    budget: DecoderBudget,
    spans: Vec<SeekSpan>,
    /// How many spans have been started here, and how many have been considered for a worker.
    started: usize,
    offered: usize,
    jobs: VecDeque<SpanJob>,
    workers: Option<Workers<()>>,
    /// The current span: as a worker decoded it, or else the length that is still to be read.
    decoded: Cursor<Vec<u8>>,
    left: u64,
    cursor: Option<TextCursor>,
    /// Counts stored bytes for the progress bar, with so many to a byte of text.
    meter: Option<(&'a AtomicU64, f64)>,
}

impl<'a> SpanReader<'a> {
    pub fn new(
        seekable: SeekableFile,
        spans: Vec<SeekSpan>,
        budget: &DecoderBudget,
        meter: Option<(&'a AtomicU64, f64)>,
    ) -> Self {
        Self {
            spans,
            seekable: Arc::new(seekable),
            budget: budget.clone(),
            started: 0,
            offered: 0,
            jobs: VecDeque::new(),
            workers: None,
            decoded: Cursor::default(),
            left: 0,
            cursor: None,
            meter,
        }
    }

    fn start_span(&mut self, range: Range<u64>) -> io::Result<()> {
        let nth = self.started;
        self.started += 1;
        self.decoded = Cursor::default();
        self.start_jobs();
        if let Some((meter, ratio)) = self.meter {
            let reached = nth.checked_sub(1).map_or(0, |last| self.spans[last].range.end);
            meter.fetch_add(((range.end - reached) as f64 * ratio) as u64, Relaxed);
        }
        let job =
            self.jobs.front().is_some_and(|job| job.nth == nth).then(|| self.jobs.pop_front());
        if let Some(text) = job.flatten().and_then(|job| self.workers.as_mut()?.wait(job.text)?) {
            self.decoded = Cursor::new(text);
            return Ok(());
        }
        let near = self.seekable.start_before(range.start)..=range.start;
        let mut cursor = match self.cursor.take().filter(|it| near.contains(&it.offset)) {
            Some(cursor) => cursor,
            None => self.seekable.open(range.start, &self.budget)?,
        };
        cursor.advance_to(range.start)?;
        (self.cursor, self.left) = (Some(cursor), range.end - range.start);
        Ok(())
    }

    fn start_jobs(&mut self) {
        let threads = self.budget.threads.min(MOST_WORKERS);
        if threads < 2 || self.spans.len() < 2 || !self.seekable.is_compressed {
            return;
        }
        self.offered = self.offered.max(self.started - 1);
        while self.jobs.len() < 2 * threads
            && let Some(span) = self.spans.get(self.offered)
        {
            let (range, start) = (span.range.clone(), self.seekable.start_before(span.range.start));
            let next = self.spans.get(self.offered + 1);
            // SeekSpans that share a seek point are best decoded in one pass.
            let is_alone = span.decoded_from == start
                && next.is_none_or(|next| self.seekable.start_before(next.range.start) > start);
            if is_alone && range.end - start <= LONGEST_JOB {
                // The decoder's window is no larger than what it decodes.
                let weight = (range.end - start) + (range.end - range.start);
                let is_full =
                    self.jobs.iter().map(|it| it.weight).sum::<u64>() + weight > MOST_PENDING;
                if is_full || self.start_job(range, weight, threads).is_none() {
                    return;
                }
            }
            self.offered += 1;
        }
    }

    fn start_job(&mut self, range: Range<u64>, weight: u64, threads: usize) -> Option<()> {
        let (seekable, budget) = (Arc::clone(&self.seekable), self.budget.clone());
        let len = (range.end - range.start) as usize;
        let _memory = budget.try_reserve(len)?;
        let workers = self.workers.get_or_insert_with(|| Workers::new(&self.budget));
        (workers.grow_to(threads.min(self.jobs.len() + 1)) > 0).then_some(())?;
        let text = workers.run(move |(), _| {
            let mut cursor = seekable.open(range.start, &budget).ok()?;
            cursor.advance_to(range.start).ok()?;
            let mut text = crate::sys::try_zeros(len)?;
            cursor.read_exact(&mut text).ok().map(|()| text)
        });
        self.jobs.push_back(SpanJob { nth: self.offered, weight, text, _memory });
        Some(())
    }
}

impl Read for SpanReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = match self.cursor.as_mut().filter(|_| self.left > 0) {
                Some(cursor) => {
                    cursor.take(self.left).read(buffer).inspect(|&it| self.left -= it as u64)?
                }
                None => self.decoded.read(buffer)?,
            };
            match self.spans.get(self.started).filter(|_| count == 0 && !buffer.is_empty()) {
                Some(span) => self.start_span(span.range.clone())?,
                None => return Ok(count),
            }
        }
    }
}
