//! Threads that run jobs in the order given, and stop when they are dropped.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

type Job<S> = Box<dyn FnOnce(&mut S, &AtomicBool) + Send>;

/// Each thread keeps a scratch value `S` from one job to the next.
pub struct Workers<S> {
    jobs: Option<Sender<Job<S>>>,
    queue: Arc<Mutex<Receiver<Job<S>>>>,
    stopping: Arc<AtomicBool>,
    threads: Vec<JoinHandle<()>>,
}

impl<S: Default + 'static> Workers<S> {
    pub fn new() -> Self {
        let (jobs, queue) = mpsc::channel();
        let queue = Arc::new(Mutex::new(queue));
        Workers { jobs: Some(jobs), queue, stopping: Arc::default(), threads: Vec::new() }
    }

    /// Starts threads until there are `count` or the system refuses. Returns how many there are.
    pub fn grow_to(&mut self, count: usize) -> usize {
        while self.threads.len() < count {
            let (queue, stopping) = (Arc::clone(&self.queue), Arc::clone(&self.stopping));
            match thread::Builder::new().spawn(move || work(&queue, &stopping)) {
                Ok(thread) => self.threads.push(thread),
                Err(_) => break,
            }
        }
        self.threads.len()
    }

    /// Queues `job`, which should return soon once its flag is set. If it panics, the receiver
    /// is disconnected.
    pub fn run<T: Send + 'static>(
        &self,
        job: impl FnOnce(&mut S, &AtomicBool) -> T + Send + 'static,
    ) -> Receiver<T> {
        let (sender, result) = mpsc::sync_channel(1);
        if let Some(jobs) = &self.jobs {
            // Either send fails only when nobody is left to care.
            let _ = jobs.send(Box::new(move |scratch, stopping| {
                let _ = sender.send(job(scratch, stopping));
            }));
        }
        result
    }
}

fn work<S: Default>(queue: &Mutex<Receiver<Job<S>>>, stopping: &AtomicBool) {
    let mut scratch = S::default();
    let next_job = || queue.lock().ok()?.recv().ok();
    while let Some(job) = next_job().filter(|_| !stopping.load(Ordering::Relaxed)) {
        if panic::catch_unwind(AssertUnwindSafe(|| job(&mut scratch, stopping))).is_err() {
            scratch = S::default();
        }
    }
}

impl<S> Drop for Workers<S> {
    fn drop(&mut self) {
        self.stopping.store(true, Ordering::Relaxed);
        self.jobs = None;
        for thread in self.threads.drain(..) {
            let _ = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_fails_its_own_job_only() {
        let mut workers = Workers::<()>::new();
        workers.grow_to(1);
        let failed = workers.run(|_, _| -> u8 { panic!("as the test intends") });
        let next = workers.run(|_, _| 7);
        assert!(failed.recv().is_err());
        assert_eq!(next.recv(), Ok(7));
    }

    #[test]
    fn dropping_stops_the_running_job_and_skips_the_rest() {
        let mut workers = Workers::<()>::new();
        workers.grow_to(1);
        let (started, has_started) = mpsc::channel();
        let running = workers.run(move |_, stopping| {
            started.send(()).unwrap();
            while !stopping.load(Ordering::Relaxed) {
                thread::yield_now();
            }
        });
        let queued = workers.run(|_, _| ());
        has_started.recv().unwrap();
        drop(workers);
        assert!(running.try_recv().is_ok());
        assert!(queued.try_recv().is_err());
    }
}
