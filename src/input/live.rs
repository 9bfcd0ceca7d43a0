//! An input that another program is still writing.

use std::fs::File;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use crate::sys;

/// What a pipe usually holds when it is full.
const PIPEFUL: usize = 64 << 10;
/// About as long as it takes to wake a writer on an idle core, and for it to fill the pipe again.
const SPIN: Duration = Duration::from_micros(200);
/// A pipeful may come in a few reads, as when the first has little room.
const SHORT_READS: u8 = 4;

/// Lets the search choose between waiting for more text and going on with what it has.
pub trait Live: Sync {
    /// Whether a read would return without waiting, now or within `patience`.
    fn is_readable(&self, patience: Duration) -> bool;
}

/// Chooses how to wait for a pipe, a socket or a terminal.
///
/// A writer that fills the pipe sleeps until it is read. If the reader then sleeps too, the two spend
/// most of their time waking each other's cores. So behind such a writer the reader stays awake for a
/// moment, and behind any other it does not.
#[derive(Default)]
pub struct PipeWaiter {
    /// How many more waits may start awake.
    credit: AtomicU8,
}

impl PipeWaiter {
    /// A read has given `count` bytes.
    pub fn note_read(&self, count: usize) {
        if count >= PIPEFUL {
            self.credit.store(SHORT_READS, Relaxed);
        }
    }

    /// As `Live::is_readable`.
    pub fn is_readable(&self, pipe: &File, patience: Duration) -> bool {
        if let credit @ 1.. = self.credit.load(Relaxed)
            && !patience.is_zero()
        {
            self.credit.store(credit - 1, Relaxed);
            let start = Instant::now();
            while start.elapsed() < SPIN {
                if sys::is_readable(pipe, Duration::ZERO) {
                    return true;
                }
                thread::yield_now();
            }
            self.credit.store(0, Relaxed);
        }
        sys::is_readable(pipe, patience)
    }
}
