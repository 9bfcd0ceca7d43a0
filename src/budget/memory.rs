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

/// What the decoders of one input may use.
#[derive(Clone, Copy)]
pub struct DecoderBudget {
    pub memory: &'static MemoryBudget,
    /// The input's place in the output.
    pub rank: u64,
    /// How many threads may decode independent blocks.
    pub threads: usize,
}

/// Memory that counts as used until this is dropped.
pub struct Reservation {
    memory: &'static MemoryBudget,
    bytes: usize,
}

impl MemoryBudget {
    /// Without a `limit`, the process's limits decide.
    pub fn new(limit: Option<usize>) -> Self {
        let limit = limit.map(OnceLock::from).unwrap_or_default();
        let (used, first_unfinished, waiters, changed) = Default::default();
        Self { limit, used, first_unfinished, waiters, changed }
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
}

impl DecoderBudget {
    /// For an input that is read by itself, such as a pattern file.
    pub fn alone(threads: usize) -> Self {
        static MEMORY: OnceLock<MemoryBudget> = OnceLock::new();
        Self { memory: MEMORY.get_or_init(|| MemoryBudget::new(None)), rank: 0, threads }
    }

    /// Takes memory that the input cannot be read without, and waits for it if need be.
    pub fn reserve(self, bytes: usize) -> Reservation {
        let memory = self.memory;
        let mut used = memory.used();
        memory.waiters.fetch_add(1, SeqCst);
        while self.rank > memory.first_unfinished.load(SeqCst) && !memory.has_room(*used, bytes) {
            used = memory.changed.wait(used).unwrap_or_else(PoisonError::into_inner);
        }
        memory.waiters.fetch_sub(1, SeqCst);
        *used += bytes;
        Reservation { memory, bytes }
    }

    /// Takes memory that would only make reading faster, if it is free.
    pub fn try_reserve(self, bytes: usize) -> Option<Reservation> {
        let mut used = self.memory.used();
        self.memory.has_room(*used, bytes).then(|| {
            *used += bytes;
            Reservation { memory: self.memory, bytes }
        })
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        *self.memory.used() -= self.bytes;
        self.memory.wake();
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;

    fn ranked(limit: usize) -> impl Fn(u64) -> DecoderBudget {
        let memory = &*Box::leak(Box::new(MemoryBudget::new(Some(limit))));
        move |rank| DecoderBudget { memory, rank, threads: 1 }
    }

    #[test]
    fn only_the_first_unfinished_input_exceeds_the_limit() {
        let input = ranked(10);
        let second = input(1).reserve(8);
        assert!(input(2).try_reserve(3).is_none());
        let first = input(0).reserve(100);
        drop((first, second));
        assert!(input(2).try_reserve(10).is_some());
    }

    #[test]
    fn a_waiting_input_goes_on_when_it_becomes_the_first() {
        let input = ranked(10);
        let (_held, late) = (input(2).reserve(10), input(1));
        thread::scope(|scope| {
            let waiting = scope.spawn(move || late.reserve(5).bytes);
            late.memory.advance_to(1);
            assert_eq!(waiting.join().unwrap(), 5);
        });
    }
}
