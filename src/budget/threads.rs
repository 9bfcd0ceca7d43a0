//! Keeps the number of working threads at `--threads`, across files and within them. Without
//! that flag, it grants more while they wait for the disk.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread::{self, Scope};

use super::limits;
use super::os::Core;

/// The most threads that are added for the disk's sake.
const MAX_READERS: usize = 14;

pub struct ThreadBudget {
    /// `--threads`, or `None` for one on each core.
    wanted: Option<usize>,
    size: OnceLock<usize>,
    working: AtomicUsize,
    readers: AtomicUsize,
}

impl ThreadBudget {
    pub fn new(wanted: Option<usize>) -> Self {
        Self { wanted, size: OnceLock::new(), working: 1.into(), readers: 0.into() }
    }

    pub fn size(&self) -> usize {
        *self
            .size
            .get_or_init(|| self.wanted.unwrap_or_else(limits::cores).min(limits::max_threads()))
    }

    /// Runs `work` on a new thread, if a place is free and the system allows it.
    pub fn spawn<'s>(&'s self, scope: &'s Scope<'s, '_>, work: impl FnOnce() + Send + 's) -> bool {
        let one_more = |working| (working < self.size()).then_some(working + 1);
        self.working.fetch_update(Relaxed, Relaxed, one_more).is_ok() && self.start(scope, work)
    }

    /// Runs `work` on a thread beyond `size`, because those that there are wait for the disk.
    pub fn spawn_reader<'s>(&'s self, scope: &'s Scope<'s, '_>, work: impl FnOnce() + Send + 's) {
        let one_more = |readers| {
            let has_room = readers < MAX_READERS && self.size() + readers < limits::max_threads();
            has_room.then_some(readers + 1)
        };
        if self.wanted.is_none() && self.readers.fetch_update(Relaxed, Relaxed, one_more).is_ok() {
            self.working.fetch_add(1, Relaxed);
            self.start(scope, work);
        }
    }

    /// The new thread has been counted as working.
    fn start<'s>(&'s self, scope: &'s Scope<'s, '_>, work: impl FnOnce() + Send + 's) -> bool {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn readers_are_few_and_none_if_the_number_of_threads_was_given() {
        let readers = |wanted| {
            let (threads, ran) = (ThreadBudget::new(wanted), AtomicUsize::new(0));
            thread::scope(|scope| {
                (0..100)
                    .for_each(|_| threads.spawn_reader(scope, || _ = ran.fetch_add(1, Relaxed)));
            });
            assert_eq!(threads.working.into_inner(), 1);
            ran.into_inner()
        };
        let room = limits::max_threads().saturating_sub(limits::cores());
        assert_eq!([readers(None), readers(Some(2))], [MAX_READERS.min(room), 0]);
    }
}
