//! Keeps the memory of all decoders together within one limit.
//!
//! Inputs are ranked by their place in the output. The first unfinished one never waits, because
//! the others may be waiting for it while they hold memory. So at most one input exceeds the limit.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};

use super::limits;

pub struct MemoryBudget {
    limit: OnceLock<usize>,
    used: Mutex<usize>,
    /// Inputs of this rank or a lower one do not wait.
    first_unfinished: AtomicU64,
    waiters: AtomicUsize,
    changed: Condvar,
}

impl MemoryBudget {
    /// Without a `limit`, the process's limits decide.
    pub fn new(limit: Option<usize>) -> Self {
        Self {
            limit: limit.map(OnceLock::from).unwrap_or_default(),
            used: Mutex::new(0),
            first_unfinished: AtomicU64::new(0),
            waiters: AtomicUsize::new(0),
            changed: Condvar::new(),
        }
    }

    /// Notes that all inputs before `rank` are finished. `u64::MAX` ends all waiting.
    pub fn advance_to(&self, rank: u64) {
        self.first_unfinished.fetch_max(rank, SeqCst);
        self.wake();
    }

    fn wake(&self) {
        if self.waiters.load(SeqCst) > 0 {
            let _used = self.used();
            self.changed.notify_all();
        }
    }

    fn used(&self) -> MutexGuard<'_, usize> {
        self.used.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_room(&self, used: usize, bytes: usize) -> bool {
        used.saturating_add(bytes) <= *self.limit.get_or_init(limits::decoder_memory)
    }

    /// Waits until there is room, or the input of this `rank` is the first unfinished one.
    pub(super) fn take(&self, rank: u64, bytes: usize) {
        let mut used = self.used();
        self.waiters.fetch_add(1, SeqCst);
        while rank > self.first_unfinished.load(SeqCst) && !self.has_room(*used, bytes) {
            used = self.changed.wait(used).unwrap_or_else(PoisonError::into_inner);
        }
        self.waiters.fetch_sub(1, SeqCst);
        *used += bytes;
    }

    pub(super) fn try_take(&self, bytes: usize) -> bool {
        let mut used = self.used();
        let has_room = self.has_room(*used, bytes);
        if has_room {
            *used += bytes;
        }
        has_room
    }

    pub(super) fn give_back(&self, bytes: usize) {
        *self.used() -= bytes;
        self.wake();
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    #[test]
    fn only_the_first_unfinished_input_exceeds_the_limit() {
        let memory = MemoryBudget::new(Some(10));
        memory.take(1, 8);
        assert!(!memory.try_take(3));
        memory.take(0, 100);
        memory.give_back(108);
        assert!(memory.try_take(10));
    }

    #[test]
    fn a_waiting_input_goes_on_when_it_becomes_the_first() {
        let memory = MemoryBudget::new(Some(10));
        memory.take(2, 10);
        thread::scope(|scope| {
            scope.spawn(|| memory.take(1, 5));
            memory.advance_to(1);
        });
        assert_eq!(*memory.used(), 15);
    }
}
