//! One budget of threads, descriptors and decoder memory for a whole search, sized from the
//! process's limits. The walk, the parts of a file and the decoders all draw on it.
//!
//! Imports no other module.

mod disk;
mod limits;
mod memory;
mod os;
mod threads;

pub use disk::DiskWaits;
pub use memory::{DecoderBudget, MemoryBudget, Reservation};
pub use threads::ThreadBudget;

pub struct Budget {
    pub threads: ThreadBudget,
    pub memory: MemoryBudget,
}

impl Budget {
    /// `threads` is `--threads`. A process makes one budget, and decoders' threads outlive any
    /// borrow of it, so it is never freed.
    pub fn new(threads: Option<usize>) -> &'static Self {
        let memory = MemoryBudget::new(None);
        Box::leak(Box::new(Self { threads: ThreadBudget::new(threads), memory }))
    }
}

/// How many directories a walk may keep open. Linux stalls a process that has threads for
/// milliseconds when its table of 64 descriptors must grow, so more would not be faster.
pub fn open_directories() -> usize {
    (limits::spare_descriptors() / 2).min(32)
}
