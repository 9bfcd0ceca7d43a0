//! One budget of threads, descriptors and decoder memory for a whole search, sized from the
//! process's limits. The walk, the parts of a file and the decoders all draw on it.
//!
//! Imports no other module.

mod decoder;
mod disk;
mod limits;
mod memory;
mod threads;

use std::sync::Arc;

pub use decoder::{DecoderBudget, Reservation};
pub use disk::DiskWaits;
pub use limits::memory_limit;
pub use memory::MemoryBudget;
pub use threads::{ThreadBudget, spawn_on_another_core};

pub struct Budget {
    pub threads: ThreadBudget,
    pub memory: MemoryBudget,
}

impl Budget {
    /// `threads` is `--threads`.
    pub fn new(threads: Option<usize>) -> Arc<Self> {
        let memory = MemoryBudget::new(None);
        Arc::new(Self { threads: ThreadBudget::new(threads), memory })
    }
}

/// How many directories a walk may keep open. Linux stalls a process that has threads for
/// milliseconds when its table of 64 descriptors must grow, so more would not be faster.
pub fn open_directories() -> usize {
    (limits::spare_descriptors() / 2).min(32)
}
