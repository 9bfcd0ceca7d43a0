//! Keeps the number of working threads at `--threads`, across files and within them. Without
//! that flag, it grants more while they wait for the disk.

use std::io;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Condvar, Mutex, OnceLock};
use std::thread::{self, JoinHandle, Scope};

use super::limits;
use crate::sys::{self, Core};

/// The most threads that are added for the disk's sake.
const MAX_READERS: usize = 14;

pub struct ThreadBudget {
    /// `--threads`, or `None` for one on each core.
    wanted: Option<usize>,
    size: OnceLock<usize>,
    working: AtomicUsize,
    readers: AtomicUsize,
    /// The threads in `wait_for_place`.
    waiters: AtomicUsize,
    waiting: Mutex<()>,
    freed: Condvar,
}

impl ThreadBudget {
    pub fn new(wanted: Option<usize>) -> Self {
        Self {
            wanted,
            size: OnceLock::new(),
            working: 1.into(),
            readers: 0.into(),
            waiters: 0.into(),
            waiting: Mutex::new(()),
            freed: Condvar::new(),
        }
    }

    pub fn size(&self) -> usize {
        *self
            .size
            .get_or_init(|| self.wanted.unwrap_or_else(limits::cores).min(limits::max_threads()))
    }

    /// Runs `work` on a new thread, if a place is free and the system allows it.
    pub fn spawn<'s>(&'s self, scope: &'s Scope<'s, '_>, work: impl FnOnce() + Send + 's) -> bool {
        self.take_place() && self.start(scope, work)
    }

    fn take_place(&self) -> bool {
        let one_more = |working| (working < self.size()).then_some(working + 1);
        self.working.fetch_update(SeqCst, SeqCst, one_more).is_ok()
    }

    /// Gives this thread a place, which `retire` frees. Returns false, without one, once
    /// `gives_up` holds; whoever makes that so must call `wake_all`.
    pub fn wait_for_place(&self, gives_up: impl Fn() -> bool) -> bool {
        let Ok(waiting) = self.waiting.lock() else { return false };
        let mut has_place = false;
        self.waiters.fetch_add(1, SeqCst);
        drop(self.freed.wait_while(waiting, |()| {
            !gives_up() && {
                has_place = self.take_place();
                !has_place
            }
        }));
        self.waiters.fetch_sub(1, SeqCst);
        has_place
    }

    pub fn wake_all(&self) {
        if self.waiters.load(SeqCst) > 0 {
            drop(self.waiting.lock());
            self.freed.notify_all();
        }
    }

    /// Whether too many threads work. One that comes back from `idle` does not wait for a place.
    pub fn is_exceeded(&self) -> bool {
        self.working.load(SeqCst) > self.size()
    }

    /// Runs `work` on a thread beyond `size`, because those that there are wait for the disk.
    pub fn spawn_reader<'s>(&'s self, scope: &'s Scope<'s, '_>, work: impl FnOnce() + Send + 's) {
        let one_more = |readers| {
            let has_room = readers < MAX_READERS && self.size() + readers < limits::max_threads();
            has_room.then_some(readers + 1)
        };
        if self.wanted.is_none() && self.readers.fetch_update(SeqCst, SeqCst, one_more).is_ok() {
            self.working.fetch_add(1, SeqCst);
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
        self.working.fetch_sub(1, SeqCst);
        self.wake_all();
    }

    /// Frees this thread's place while it waits.
    pub fn idle<T>(&self, wait: impl FnOnce() -> T) -> T {
        self.retire();
        let outcome = wait();
        self.working.fetch_add(1, SeqCst);
        outcome
    }
}

/// Starts a thread that has no place yet. Its owner must join it before the search ends.
pub fn spawn_on_another_core(work: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    let (parents_core, work) = (Core::current(), sys::for_same_input(work));
    let spawned = thread::Builder::new().spawn(move || {
        parents_core.leave();
        work();
    });
    thread::yield_now();
    spawned
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn readers_are_few_and_none_if_the_number_of_threads_was_given() {
        let readers = |wanted| {
            let (threads, ran) = (ThreadBudget::new(wanted), AtomicUsize::new(0));
            thread::scope(|scope| {
                (0..100).for_each(|_| threads.spawn_reader(scope, || _ = ran.fetch_add(1, SeqCst)));
            });
            assert_eq!(threads.working.into_inner(), 1);
            ran.into_inner()
        };
        let room = limits::max_threads().saturating_sub(limits::cores());
        assert_eq!([readers(None), readers(Some(2))], [MAX_READERS.min(room), 0]);
    }
}
