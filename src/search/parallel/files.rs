//! Deals the entries of the walk out to threads, in batches with tickets for their place in the
//! output.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::thread::{self, Scope};

use super::queue::Queue;
use crate::budget::DiskWaits;
use crate::input::Pool;
use crate::search::batch::{Batch, OrderedOutput};
use crate::search::file::{FileSearch, Job};
use crate::search::shared::Worker;
use crate::select::Scanner;
use crate::walk::Entry;

const MAX_BATCH: usize = 16;
/// Starting a thread costs about as much as searching this many bytes, or opening a dozen files.
const THREAD_COST: u64 = 256 << 10;
const OPEN_COST: u64 = 16 << 10;

struct FileScheduler<'a, 'o, W: Iterator> {
    search: FileSearch<'a>,
    output: &'a OrderedOutput<'o>,
    batches: Queue<W>,
    /// The work met so far, in bytes, until it is enough to start threads for.
    work_seen: AtomicU64,
}

pub fn search_all<'j>(
    jobs: impl Iterator<Item = Job<'j>> + Send,
    search: FileSearch,
    output: &OrderedOutput,
) {
    let batches = Queue::new(batches(jobs));
    let scheduler = FileScheduler { search, output, batches, work_seen: 0.into() };
    thread::scope(|scope| {
        scheduler.work(scope);
        search.text.budget.threads.retire();
    });
}

/// Files found by recursion go several at a time, so that threads seldom wait for a lock.
/// A batch is a small share of the entries before it, so that large files still spread evenly.
fn batches<'j>(
    jobs: impl Iterator<Item = Job<'j>> + Send,
) -> impl Iterator<Item = Vec<Job<'j>>> + Send {
    let (mut jobs, mut dealt) = (jobs.peekable(), 0);
    let was_found = |job: &Job| matches!(job, Job::Entry(Entry::File { named: false, .. }));
    std::iter::from_fn(move || {
        let mut batch = Vec::with_capacity(MAX_BATCH);
        batch.push(jobs.next()?);
        let more = if was_found(&batch[0]) { (dealt / 64).min(MAX_BATCH - 1) } else { 0 };
        batch.extend(std::iter::from_fn(|| jobs.next_if(was_found)).take(more));
        dealt += batch.len();
        Some(batch)
    })
}

impl<'j, W: Iterator<Item = Vec<Job<'j>>> + Send> FileScheduler<'_, '_, W> {
    fn work<'s>(&'s self, scope: &'s Scope<'s, '_>) {
        self.output.order.guarding(|| self.take_batches(scope), || self.output.stop());
    }

    fn take_batches<'s>(&'s self, scope: &'s Scope<'s, '_>) {
        let text = self.search.text;
        let (mut scanner, pool) = (Scanner::new(text.plan), Pool::default());
        let mut disk_waits = DiskWaits::start();
        while !self.output.is_stopped()
            && let Some((ticket, jobs, is_last_batch)) = self.batches.take()
        {
            let (mut worker, count) =
                (Worker { scanner, batch: Batch::new(self.output, ticket) }, jobs.len());
            for (nth, job) in jobs.into_iter().enumerate() {
                let is_last = is_last_batch && nth + 1 == count;
                self.search.search(&mut worker, &pool, job, is_last, |size| {
                    if !is_last {
                        self.start_threads(scope, size);
                    }
                });
                if worker.batch.is_over() {
                    break;
                }
            }
            pool.shrink();
            worker.batch.finish();
            scanner = worker.scanner;
            if !is_last_batch && disk_waits.dominate() {
                text.budget.threads.spawn_reader(scope, move || self.work(scope));
            }
        }
    }

    /// Starts the other threads, once enough work has been seen.
    fn start_threads<'s>(&'s self, scope: &'s Scope<'s, '_>, size: u64) {
        let (seen, threads) = (self.work_seen.load(Relaxed), &self.search.text.budget.threads);
        if seen < THREAD_COST {
            let seen = seen.saturating_add(size + OPEN_COST);
            self.work_seen.store(seen, Relaxed);
            let wanted = if seen < THREAD_COST { 0 } else { threads.size() - 1 };
            (0..wanted).for_each(|_| _ = threads.spawn(scope, move || self.work(scope)));
        }
    }
}
