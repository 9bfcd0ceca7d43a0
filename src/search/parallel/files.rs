//! Deals the entries of the walk out to threads, in lots with tickets for their place in the output.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::{self, Scope};

use super::queue::Queue;
use crate::input::Pool;
use crate::input::walk::{Entry, walk};
use crate::search::batch::{BatchOutput, OutputSlot, Results};
use crate::search::file::FileSearch;
use crate::search::parallel::parts::ChunkScanner;
use crate::search::run::Run;

/// What a parked lot weighs besides its output, which also bounds their number.
const LOT_WEIGHT: usize = 1 << 10;
const MAX_LOT: usize = 16;
/// Starting a thread costs about as much as searching this many bytes, or opening a dozen files.
const THREAD_COST: u64 = 256 << 10;
const OPEN_COST: u64 = 16 << 10;

struct Dispatcher<'a, W: Iterator> {
    run: &'a Run<'a>,
    entries: Queue<W>,
    /// The work met so far, in bytes, until it is enough to start threads for.
    work_seen: AtomicU64,
}

pub fn search_all(run: &Run) {
    let entries = walk(&run.config.operands, &run.config.selection, run.config.reading.archives);
    let dispatcher = Dispatcher { run, entries: Queue::new(lots(entries)), work_seen: 0.into() };
    thread::scope(|scope| {
        dispatcher.work(scope);
        run.crew.retire();
    });
}

/// Files found by recursion go several at a time, which spares the threads most of their meetings.
/// A lot is a small share of the entries before it, so that large files still spread evenly.
fn lots(entries: impl Iterator<Item = Entry> + Send) -> impl Iterator<Item = Vec<Entry>> + Send {
    let (mut entries, mut dealt) = (entries.peekable(), 0);
    let was_found = |entry: &Entry| matches!(entry, Entry::File { named: false, .. });
    std::iter::from_fn(move || {
        let mut lot = Vec::with_capacity(MAX_LOT);
        lot.push(entries.next()?);
        let more = if was_found(&lot[0]) { (dealt / 64).min(MAX_LOT - 1) } else { 0 };
        lot.extend(std::iter::from_fn(|| entries.next_if(was_found)).take(more));
        dealt += lot.len();
        Some(lot)
    })
}

impl<W: Iterator<Item = Vec<Entry>> + Send> Dispatcher<'_, W> {
    fn work<'s>(&'s self, scope: &'s Scope<'s, '_>) {
        self.run.turns.guarding(|| self.take_entries(scope), || {});
    }

    fn take_entries<'s>(&'s self, scope: &'s Scope<'s, '_>) {
        let run = self.run;
        let (mut examiner, pool) = (ChunkScanner::new(run), Pool::default());
        while !run.turns.is_stopped()
            && let Some((ticket, lot, is_last_lot)) = self.entries.take()
        {
            let outlet =
                BatchOutput { place: OutputSlot { run, ticket }, results: Results::default() };
            let mut job = FileSearch { run, examiner: &mut examiner, pool: &pool, outlet };
            for (nth, entry) in lot.iter().enumerate() {
                let is_last = is_last_lot && nth + 1 == lot.len();
                job.search(entry, is_last, |size| {
                    if !is_last {
                        self.recruit(scope, size);
                    }
                });
                if job.is_over() {
                    break;
                }
            }
            let results = job.outlet.results;
            pool.shrink();
            let weight = results.buffer.len() + results.tally.len() * 32 + LOT_WEIGHT;
            run.turns.finish(ticket, results, weight, |results| run.add(results));
            run.budget.memory.advance_to(run.turns.current());
        }
    }

    /// Starts the other threads, once enough work has been seen.
    fn recruit<'s>(&'s self, scope: &'s Scope<'s, '_>, size: u64) {
        let seen = self.work_seen.load(Relaxed);
        if seen < THREAD_COST {
            let seen = seen.saturating_add(size + OPEN_COST);
            self.work_seen.store(seen, Relaxed);
            let wanted = if seen < THREAD_COST { 0 } else { self.run.crew.size() - 1 };
            (0..wanted).for_each(|_| _ = self.run.crew.spawn(scope, move || self.work(scope)));
        }
    }
}
