//! Threads that run jobs in the order given, within the search's budget of threads.
//!
//! A worker holds a place in the budget only while it has jobs. No place may ever come free, so
//! whoever waits for a result runs jobs too. Dropping the workers ends their threads.

use std::collections::VecDeque;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use crate::budget::{self, DecoderBudget};

type Job<S> = Box<dyn FnOnce(&mut S, &AtomicBool) + Send>;

/// Each thread keeps a scratch value `S` from one job to the next.
pub struct Workers<S> {
    queue: Arc<JobQueue<S>>,
    threads: Vec<JoinHandle<()>>,
    /// For the jobs that the owner runs while it waits.
    scratch: Option<S>,
}

/// Stands for the result of a job.
pub struct JobHandle<T>(Receiver<T>);

struct JobQueue<S> {
    jobs: Mutex<VecDeque<Job<S>>>,
    changed: Condvar,
    stopping: AtomicBool,
    budget: DecoderBudget,
}

impl<S: Default + 'static> Workers<S> {
    pub fn new(budget: &DecoderBudget) -> Self {
        let queue = JobQueue {
            jobs: Mutex::default(),
            changed: Condvar::new(),
            stopping: AtomicBool::new(false),
            budget: budget.clone(),
        };
        Workers { queue: Arc::new(queue), threads: Vec::new(), scratch: None }
    }

    /// Starts threads until there are `count` or the system refuses. Returns how many there are.
    /// The owner counts as one of the budget's threads.
    pub fn grow_to(&mut self, count: usize) -> usize {
        while self.threads.len() < count.min(self.queue.budget.threads.saturating_sub(1)) {
            let queue = Arc::clone(&self.queue);
            match budget::spawn_on_another_core(move || queue.serve()) {
                Ok(thread) => self.threads.push(thread),
                Err(_) => break,
            }
        }
        self.threads.len()
    }

    /// Queues `job`, which should return soon once its flag is set.
    pub fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut S, &AtomicBool) -> T + Send + 'static,
    ) -> JobHandle<T> {
        let (sender, result) = mpsc::sync_channel(1);
        self.queue.jobs().push_back(Box::new(move |scratch, stopping| {
            // This fails only when nobody is left to care.
            let _ = sender.send(job(scratch, stopping));
        }));
        self.queue.changed.notify_one();
        JobHandle(result)
    }

    /// Runs queued jobs until the result is there. `None` if its job panicked.
    pub fn wait<T>(&mut self, JobHandle(result): JobHandle<T>) -> Option<T> {
        loop {
            match result.try_recv() {
                Err(TryRecvError::Empty) => {}
                outcome => return outcome.ok(),
            }
            if !self.queue.run_next(self.scratch.get_or_insert_default()) {
                return self.queue.budget.shared_threads().idle(|| result.recv().ok());
            }
        }
    }
}

impl<S> JobQueue<S> {
    fn jobs(&self) -> MutexGuard<'_, VecDeque<Job<S>>> {
        self.jobs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl<S: Default> JobQueue<S> {
    fn serve(&self) {
        let (threads, mut scratch) = (self.budget.shared_threads(), S::default());
        let is_stopping = || self.stopping.load(SeqCst);
        loop {
            drop(self.changed.wait_while(self.jobs(), |jobs| jobs.is_empty() && !is_stopping()));
            if !threads.wait_for_place(is_stopping) {
                return;
            }
            while !is_stopping() && self.run_next(&mut scratch) && !threads.is_exceeded() {}
            threads.retire();
        }
    }

    /// Returns false if there is no job.
    fn run_next(&self, scratch: &mut S) -> bool {
        let Some(job) = self.jobs().pop_front() else { return false };
        if panic::catch_unwind(AssertUnwindSafe(|| job(scratch, &self.stopping))).is_err() {
            *scratch = S::default();
        }
        true
    }
}

impl<S> Drop for Workers<S> {
    fn drop(&mut self) {
        self.queue.stopping.store(true, SeqCst);
        // Taking the lock keeps the signal from falling between a worker's test and its wait.
        self.queue.jobs().clear();
        self.queue.changed.notify_all();
        self.queue.budget.shared_threads().wake_all();
        for thread in self.threads.drain(..) {
            let _ = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use std::thread;

    use super::*;
    use crate::budget::Budget;

    #[test]
    fn a_panic_fails_its_own_job_only() {
        let mut workers = Workers::<()>::new(&DecoderBudget::alone(2));
        workers.grow_to(1);
        let failed = workers.run(|_, _| -> u8 { panic!("as the test intends") });
        let next = workers.run(|_, _| 7);
        assert_eq!([workers.wait(failed), workers.wait(next)], [None, Some(7)]);
    }

    #[test]
    fn dropping_stops_the_running_job_and_skips_the_rest() {
        let mut workers = Workers::<()>::new(&DecoderBudget::alone(2));
        workers.grow_to(1);
        let (started, has_started) = mpsc::channel();
        let running = workers.run(move |_, stopping| {
            started.send(()).unwrap();
            while !stopping.load(SeqCst) {
                thread::yield_now();
            }
        });
        let queued = workers.run(|_, _| ());
        has_started.recv().unwrap();
        drop(workers);
        assert!(running.0.try_recv().is_ok());
        assert!(queued.0.try_recv().is_err());
    }

    #[test]
    fn without_a_free_place_the_owner_runs_the_jobs_and_nothing_outlives_it() {
        let budget = Budget::new(Some(1));
        let mut workers = Workers::<()>::new(&DecoderBudget::new(&budget, 0, 4));
        assert_eq!(workers.grow_to(9), 3);
        let jobs = [(); 20].map(|()| workers.run(|_, _| thread::current().id()));
        assert_eq!(jobs.map(|job| workers.wait(job)), [Some(thread::current().id()); 20]);
        drop(workers);
        assert_eq!(Arc::strong_count(&budget), 1);
    }
}
