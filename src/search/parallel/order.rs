//! Puts the results of numbered pieces of work back in order, in bounded memory.
//!
//! A thread that finishes early parks its result and moves on. Whoever holds the oldest ticket
//! consumes its own result and then the parked ones that follow, so threads seldom wait.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use crate::budget::ThreadBudget;

pub struct ReorderBuffer<'a, T> {
    /// The oldest ticket not yet consumed. It changes only under the lock.
    current: AtomicU64,
    stopped: AtomicBool,
    parked: Mutex<Parked<T>>,
    moved: Condvar,
    /// Past this weight of parked results, their threads wait.
    capacity: usize,
    threads: &'a ThreadBudget,
}

struct Parked<T> {
    results: BTreeMap<u64, (T, usize)>,
    weight: usize,
    waiters: usize,
}

impl<'a, T> ReorderBuffer<'a, T> {
    pub fn new(capacity: usize, threads: &'a ThreadBudget) -> Self {
        let parked = Mutex::new(Parked { results: BTreeMap::new(), weight: 0, waiters: 0 });
        let (current, stopped) = (AtomicU64::new(0), AtomicBool::new(false));
        Self { current, stopped, parked, moved: Condvar::new(), capacity, threads }
    }

    pub fn is_next(&self, ticket: u64) -> bool {
        self.current.load(SeqCst) == ticket
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(SeqCst)
    }

    /// Waits for `ticket`'s turn, which lasts until its `finish`. False if the work has stopped.
    pub fn wait(&self, ticket: u64) -> bool {
        if !self.is_next(ticket) {
            self.wait_while(self.lock(), |_| !self.is_next(ticket));
        }
        !self.is_stopped()
    }

    /// Has `result` consumed in its turn, by this thread or another.
    pub fn finish(
        &self,
        mut ticket: u64,
        mut result: T,
        weight: usize,
        mut consume: impl FnMut(T),
    ) {
        if !self.is_next(ticket) {
            let mut parked = self.lock();
            if !self.is_next(ticket) {
                parked.results.insert(ticket, (result, weight));
                parked.weight += weight;
                return self.wait_while(parked, |parked| parked.weight > self.capacity);
            }
        }
        while !self.is_stopped() {
            consume(result);
            ticket += 1;
            let mut parked = self.lock();
            self.current.store(ticket, SeqCst);
            if parked.waiters > 0 {
                self.moved.notify_all();
            }
            let Some((next, weight)) = parked.results.remove(&ticket) else { return };
            parked.weight -= weight;
            result = next;
        }
    }

    /// Ends the work: nothing more is consumed, and nobody waits.
    pub fn stop(&self) {
        self.stopped.store(true, SeqCst);
        if self.lock().waiters > 0 {
            self.moved.notify_all();
        }
    }

    /// Runs `work`, and stops if it panics: its ticket would never be finished.
    pub fn guarding(&self, work: impl FnOnce(), on_panic: impl FnOnce()) {
        if let Err(panic) = std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)) {
            self.stop();
            on_panic();
            std::panic::resume_unwind(panic);
        }
    }

    fn wait_while(&self, mut parked: MutexGuard<Parked<T>>, waits: impl Fn(&Parked<T>) -> bool) {
        while waits(&parked) && !self.is_stopped() {
            parked.waiters += 1;
            parked = self
                .threads
                .idle(|| self.moved.wait(parked))
                .unwrap_or_else(PoisonError::into_inner);
            parked.waiters -= 1;
        }
    }

    fn lock(&self) -> MutexGuard<'_, Parked<T>> {
        self.parked.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn results_are_consumed_in_order_and_few_are_parked() {
        let threads = ThreadBudget::new(Some(4));
        let order = ReorderBuffer::new(3, &threads);
        let (next, consumed) = (AtomicU64::new(0), Mutex::new(Vec::new()));
        let work = || {
            while let ticket @ ..2_000 = next.fetch_add(1, SeqCst) {
                order.finish(ticket, ticket, 1, |result| consumed.lock().unwrap().push(result));
                assert!(order.lock().results.len() <= 3 + 4);
            }
        };
        thread::scope(|scope| (0..4).for_each(|_| drop(scope.spawn(work))));
        assert_eq!(*consumed.lock().unwrap(), (0..2_000).collect::<Vec<_>>());
    }

    #[test]
    fn a_panic_frees_those_who_wait() {
        let threads = ThreadBudget::new(Some(2));
        let order = ReorderBuffer::<()>::new(0, &threads);
        thread::scope(|scope| {
            let failing = scope.spawn(|| order.guarding(|| panic!("a worker fails"), || {}));
            assert!(!order.wait(1));
            assert!(failing.join().is_err());
        });
    }
}
