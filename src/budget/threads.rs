//! Keeps the number of working threads at `--threads`, across files and within them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::{self, Scope};

use super::limits;
use super::os::Core;

pub struct ThreadBudget {
    /// `--threads`, or `None` for one on each core.
    wanted: Option<usize>,
    size: OnceLock<usize>,
    working: AtomicUsize,
}

impl ThreadBudget {
    pub fn new(wanted: Option<usize>) -> Self {
        Self { wanted, size: OnceLock::new(), working: AtomicUsize::new(1) }
    }

    pub fn size(&self) -> usize {
        *self
            .size
            .get_or_init(|| self.wanted.unwrap_or_else(limits::cores).min(limits::max_threads()))
    }

    /// Runs `work` on a new thread, if a place is free and the system allows it.
    pub fn spawn<'s>(&'s self, scope: &'s Scope<'s, '_>, work: impl FnOnce() + Send + 's) -> bool {
        let one_more = |working| (working < self.size()).then_some(working + 1);
        if self.working.fetch_update(Relaxed, Relaxed, one_more).is_err() {
            return false;
        }
        // Linux may start a thread on its parent's core and leave it there for longer than a whole
        // search takes. Yielding lets it move away at once.
        let parents_core = Core::current();
        let spawned = thread::Builder::new().spawn_scoped(scope, move || {
            parents_core.leave();
            work();
            self.retire();
        });
        thread::yield_now();
        spawned.inspect_err(|_| self.retire()).is_ok()
    }

    /// Frees this thread's place for good.
    pub fn retire(&self) {
        self.working.fetch_sub(1, Relaxed);
    }

    /// Frees this thread's place while it waits.
    pub fn idle<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.working.fetch_sub(1, Relaxed);
        let outcome = wait();
        self.working.fetch_add(1, Relaxed);
        outcome
    }
}
