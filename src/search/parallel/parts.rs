//! Threads take the parts of one input, scan their chunks at once, and hand the results on in order.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::thread::{self, Scope};
use std::time::{Duration, Instant};

use super::order::ReorderBuffer;
use crate::budget::ThreadBudget;
use crate::input::{OwnedChunk, Source};
use crate::select::{Cursor, Findings, Scanner};
use crate::sys;

/// Memory is busy long before this many threads are, and each keeps megabytes resident.
const MAX_THREADS: usize = 8;
/// The text and results that threads which have moved on may leave waiting.
const MAX_PARKED: usize = 5 << 20;
/// What all threads together may hold beyond the text of their parts.
const MAX_RESULTS: usize = 8 << 20;
/// The text of a mapped file's part, which is all read even if no line starts in it.
const PART_TEXT: usize = 2 << 20;
/// A window of a stream costs about this much, however little of it is new.
const PART_WEIGHT: usize = 256 << 10;

/// What an input's search needs in order to use more threads.
#[derive(Clone, Copy)]
pub struct Helpers<'a, 'c> {
    pub threads: &'a ThreadBudget,
    pub new_scanner: &'a (dyn Fn() -> Scanner<'c> + Sync),
    /// Whether threads would help now, given the number of parts taken so far.
    pub are_wanted: &'a (dyn Fn(u64) -> bool + Sync),
    /// Wakes a thread that waits for the input, once nothing more of it is wanted.
    pub abandon: &'a (dyn Fn() + Sync),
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
        self.started.is_some_and(|started| started.elapsed() > self.reading + self.reading / 8)
    }
}

type Results<'a> = Vec<(OwnedChunk<'a>, Findings)>;

struct PartScheduler<'r, 'a, 'c, C> {
    source: &'r Source<'a>,
    helpers: Helpers<'r, 'c>,
    order: ReorderBuffer<'r, Results<'a>>,
    consume: Mutex<C>,
    /// Held by the thread that is reading a stream.
    reading: Mutex<()>,
    threads: AtomicUsize,
}

/// Gives `consume` all of `source`, scanned and in order, until it returns false. Returns whether
/// the end was reached.
pub fn scan_in_order(
    source: &Source,
    scanner: &mut Scanner,
    helpers: Helpers,
    mut consume: impl FnMut(&OwnedChunk, &mut Findings) -> bool + Send,
) -> bool {
    if scanner.spans_lines() {
        return scan_overlapping(source, scanner, consume);
    }
    // Preparing for threads would cost as much as searching a small file.
    if source.fits_one_window {
        for owned in source.claim().into_iter().flat_map(|(_, part)| part) {
            let (chunk, mut cursor) = (source.chunk(&owned), Cursor::Start);
            let is_all = chunk.body == (0..chunk.bytes.len());
            while let Some(mut findings) = scanner.next(&chunk, &mut cursor, is_all) {
                let goes_on = consume(&owned, &mut findings);
                scanner.recycle(findings);
                if !goes_on {
                    return false;
                }
            }
        }
        return true;
    }
    let (order, consume) = (ReorderBuffer::new(MAX_PARKED, helpers.threads), Mutex::new(consume));
    let scheduler = PartScheduler {
        source,
        helpers,
        order,
        consume,
        reading: Mutex::new(()),
        threads: 1.into(),
    };
    thread::scope(|scope| scheduler.work(scope, scanner));
    scanner.shrink();
    !scheduler.order.is_stopped()
}

/// Where a match may span lines, each chunk starts where the last scan stopped, so one thread
/// does all.
fn scan_overlapping(
    source: &Source,
    scanner: &mut Scanner,
    mut consume: impl FnMut(&OwnedChunk, &mut Findings) -> bool,
) -> bool {
    let mut last = None;
    while let Some((owned, is_last)) = source.next_overlapping(last.take()) {
        let (chunk, mut cursor) = (source.chunk(&owned), Cursor::Start);
        let mut judged_to = chunk.body.start;
        scanner.begin_chunk(&chunk, is_last);
        while let Some(mut findings) = scanner.next(&chunk, &mut cursor, false) {
            judged_to = findings.body.end;
            let goes_on = consume(&owned, &mut findings);
            scanner.recycle(findings);
            if !goes_on {
                return false;
            }
        }
        last = Some((owned, judged_to));
    }
    true
}

impl<'a, C: FnMut(&OwnedChunk, &mut Findings) -> bool + Send> PartScheduler<'_, 'a, '_, C> {
    fn work<'s>(&'s self, scope: &'s Scope<'s, '_>, scanner: &mut Scanner) {
        self.order.guarding(|| self.take_parts(scope, scanner), self.helpers.abandon);
    }

    fn take_parts<'s>(&'s self, scope: &'s Scope<'s, '_>, scanner: &mut Scanner) {
        let mut pace = Pace::default();
        while !self.order.is_stopped()
            && let Some((ticket, part)) = pace.reading(|| self.in_turn(|| self.source.claim()))
        {
            if self.source.is_mapped() || pace.is_held_up_by_searching() {
                self.start_thread(scope, ticket);
            }
            let max_held = PART_TEXT + MAX_RESULTS / self.threads.load(Relaxed).max(2);
            scanner.begin_part(part.entry_line().as_deref());
            let mut part = part.peekable();
            let mut weight = if part.peek().is_none() { PART_TEXT } else { PART_WEIGHT };
            let mut results = Results::new();
            for owned in part {
                let (chunk, mut cursor) = (self.source.chunk(&owned), Cursor::Start);
                while let Some(findings) = scanner.next(&chunk, &mut cursor, false) {
                    weight += findings.body.len() + findings.weight();
                    results.push((owned.clone(), findings));
                    if (self.order.is_next(ticket) || weight > max_held) && self.order.wait(ticket)
                    {
                        self.consume(&mut results, scanner);
                        weight = PART_WEIGHT;
                    }
                    if self.order.is_stopped() {
                        return;
                    }
                }
            }
            let consume = |mut results| self.consume(&mut results, scanner);
            self.order.finish(ticket, results, weight, consume);
        }
    }

    /// A thread that waits for its turn at a stream leaves its place to the decoder's workers.
    fn in_turn<T>(&self, read: impl FnOnce() -> T) -> T {
        let wait = |_| self.helpers.threads.idle(|| self.reading.lock());
        let _turn = (!self.source.is_mapped()).then(|| self.reading.try_lock().or_else(wait));
        read()
    }

    fn start_thread<'s>(&'s self, scope: &'s Scope<'s, '_>, parts_taken: u64) {
        let Helpers { threads, new_scanner, are_wanted, .. } = self.helpers;
        if are_wanted(parts_taken)
            && self.source.has_plenty()
            && self.threads.load(Relaxed) < threads.size().min(MAX_THREADS)
        {
            let work = sys::for_same_input(move || self.work(scope, &mut new_scanner()));
            self.threads.fetch_add(threads.spawn(scope, work).into(), Relaxed);
        }
    }

    fn consume(&self, results: &mut Results<'a>, scanner: &mut Scanner) {
        let mut consume = self.consume.lock().unwrap_or_else(PoisonError::into_inner);
        for (owned, mut findings) in results.drain(..) {
            if !consume(&owned, &mut findings) {
                self.order.stop();
                return (self.helpers.abandon)();
            }
            scanner.recycle(findings);
        }
    }
}
