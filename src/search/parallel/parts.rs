//! The search loop: threads take the parts of one input, examine their chunks at once, and hand
//! the findings on in order.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use crate::input::{Portion, Source};
use crate::pattern::{Findings, Matcher};
use crate::search::batch::OutputSlot;
use crate::search::line_counter::LineCounter;
use crate::search::parallel::order::ReorderBuffer;
use crate::search::run::Run;

/// Memory is busy long before this many threads are, and each keeps megabytes resident.
const MAX_THREADS: usize = 8;
/// The text and findings that threads which have moved on may leave unreported.
const MAX_PARKED: usize = 5 << 20;
/// What all threads together may hold beyond the text of their parts.
const MAX_FINDINGS: usize = 8 << 20;
/// The text of a mapped file's part, which is all read even if no line starts in it.
const PART_TEXT: usize = 2 << 20;
/// A window of a stream costs about this much, however little of it is new.
const PART_WEIGHT: usize = 256 << 10;

/// What is known about a chunk once it has been searched.
#[derive(Default)]
pub struct Examined {
    pub found: Findings,
    pub census: LineCounter,
    pub failure: Option<anyhow::Error>,
}

impl Examined {
    /// Roughly the memory in use, with the room that growing vectors leave.
    fn weight(&self) -> usize {
        (self.found.weight() + (self.census.starts.len() + self.census.before_hits.len()) * 8) * 3
            / 2
    }
}

/// One thread's means of searching, kept from input to input.
pub struct ChunkScanner {
    pub matcher: Box<dyn Matcher>,
    spare: Vec<Examined>,
}

impl ChunkScanner {
    pub fn new(run: &Run) -> Self {
        Self { matcher: run.pattern.matcher.fork(), spare: Vec::new() }
    }

    fn examine(&mut self, run: &Run, source: &Source, portion: &Portion) -> Examined {
        let (chunk, needs) = (source.chunk(portion), &run.needs);
        let mut examined = self.spare.pop().unwrap_or_default();
        examined.found.clear();
        examined.failure = self.matcher.scan(&chunk, needs.wants, &mut examined.found).err();
        let is_all = source.fits_one_window && chunk.body == (0..chunk.bytes.len());
        examined.census.take(run.config.width, &chunk, &examined.found, needs, is_all);
        examined
    }
}

/// How one thread's time divides between reading a stream, which only one can do, and the rest.
#[derive(Default)]
struct Pace {
    started: Option<Instant>,
    reading: Duration,
}

impl Pace {
    fn reading<T>(&mut self, read: impl FnOnce() -> T) -> T {
        let before = Instant::now();
        self.started.get_or_insert(before);
        let outcome = read();
        self.reading += before.elapsed();
        outcome
    }

    /// Passing a decoder from core to core slows it, which a quick search does not make up for.
    fn is_held_up_by_searching(&self) -> bool {
        self.started.is_some_and(|started| started.elapsed() > self.reading + self.reading / 4)
    }
}

type Batch<'a> = Vec<(Portion<'a>, Examined)>;

struct PartScheduler<'r, 'a, R, S> {
    run: &'r Run<'r>,
    /// The input's ticket among the entries of the walk.
    ticket: u64,
    source: &'r Source<'a>,
    turns: ReorderBuffer<'r, Batch<'a>>,
    report: Mutex<R>,
    on_stop: S,
    threads: AtomicUsize,
}

/// Gives `report` every chunk of `source` in order, until it returns false; then calls `on_stop`,
/// which must wake a thread that waits for input. Returns whether the end was reached.
pub fn search(
    OutputSlot { run, ticket }: OutputSlot,
    source: &Source,
    examiner: &mut ChunkScanner,
    mut report: impl FnMut(&Portion, &mut Examined) -> bool + Send,
    on_stop: impl Fn() + Sync,
) -> bool {
    // Preparing for threads would cost as much as searching a small file.
    if source.fits_one_window {
        return source.claim().into_iter().flat_map(|(_, part)| part).all(|portion| {
            let mut examined = examiner.examine(run, source, &portion);
            let goes_on = report(&portion, &mut examined);
            examiner.spare.push(examined);
            goes_on
        });
    }
    let turns = ReorderBuffer::new(MAX_PARKED, run.crew);
    let relay = PartScheduler {
        run,
        ticket,
        source,
        turns,
        report: Mutex::new(report),
        on_stop,
        threads: 1.into(),
    };
    thread::scope(|scope| relay.work(scope, examiner));
    examiner.spare.truncate(2);
    !relay.turns.is_stopped()
}

impl<'a, R, S> PartScheduler<'_, 'a, R, S>
where
    R: FnMut(&Portion, &mut Examined) -> bool + Send,
    S: Fn() + Sync,
{
    fn work<'s>(&'s self, scope: &'s Scope<'s, '_>, examiner: &mut ChunkScanner) {
        self.turns.guarding(|| self.take_parts(scope, examiner), &self.on_stop);
    }

    fn take_parts<'s>(&'s self, scope: &'s Scope<'s, '_>, examiner: &mut ChunkScanner) {
        let mut pace = Pace::default();
        while !self.turns.is_stopped()
            && let Some((ticket, part)) = pace.reading(|| self.source.claim())
        {
            // A search that may end at its first match gets the first part to itself.
            let may_share = ticket > 0 || !self.run.needs.framing.stops_early;
            if may_share && (self.source.is_mapped() || pace.is_held_up_by_searching()) {
                self.recruit(scope);
            }
            let max_held = PART_TEXT + MAX_FINDINGS / self.threads.load(Relaxed).max(2);
            let (mut batch, mut weight) = (Batch::new(), PART_WEIGHT);
            let mut part = part.peekable();
            if part.peek().is_none() {
                weight = PART_TEXT;
            }
            for portion in part {
                let examined = examiner.examine(self.run, self.source, &portion);
                weight += self.source.chunk(&portion).body.len() + examined.weight();
                batch.push((portion, examined));
                if self.turns.is_up(ticket) || weight > max_held {
                    if !self.turns.wait(ticket) {
                        return;
                    }
                    self.report(&mut batch, examiner);
                    weight = PART_WEIGHT;
                }
                if self.turns.is_stopped() {
                    return;
                }
            }
            self.turns.finish(ticket, batch, weight, |mut batch| self.report(&mut batch, examiner));
        }
    }

    fn recruit<'s>(&'s self, scope: &'s Scope<'s, '_>) {
        let threads = self.threads.load(Relaxed);
        // An input whose output must wait would only pile up findings.
        let is_written = self.run.turns.is_up(self.ticket);
        if is_written && self.source.has_plenty() && threads < self.run.crew.size().min(MAX_THREADS)
        {
            let work = move || self.work(scope, &mut ChunkScanner::new(self.run));
            self.threads.fetch_add(self.run.crew.spawn(scope, work).into(), Relaxed);
        }
    }

    fn report(&self, batch: &mut Batch<'a>, examiner: &mut ChunkScanner) {
        let mut report = self.report.lock().unwrap_or_else(PoisonError::into_inner);
        for (portion, mut examined) in batch.drain(..) {
            if !report(&portion, &mut examined) {
                self.turns.stop();
                return (self.on_stop)();
            }
            // One thread may report far more than it examines, so it keeps only a megabyte of these.
            if examiner.spare.len() * examined.weight().max(32 << 10) < 1 << 20 {
                examiner.spare.push(examined);
            }
        }
    }
}
