//! The share of a search's budget that the decoders of one input draw on.

use std::sync::Arc;

use super::{Budget, ThreadBudget};

#[derive(Clone)]
pub struct DecoderBudget {
    shared: Arc<Budget>,
    /// The input's place in the output.
    rank: u64,
    /// How many threads may decode at once, with the one that reads the text.
    pub threads: usize,
}

/// Memory that counts as used until this is dropped.
pub struct Reservation {
    shared: Arc<Budget>,
    bytes: usize,
}

impl DecoderBudget {
    pub fn new(shared: &Arc<Budget>, rank: u64, threads: usize) -> Self {
        Self { shared: Arc::clone(shared), rank, threads }
    }

    /// For an input that is read by itself, such as a pattern file.
    pub fn alone(threads: usize) -> Self {
        Self { shared: Budget::new(Some(threads)), rank: 0, threads }
    }

    pub fn on_one_thread(&self) -> Self {
        Self { threads: 1, ..self.clone() }
    }

    pub fn shared_threads(&self) -> &ThreadBudget {
        &self.shared.threads
    }

    /// Takes memory that the input cannot be read without, and waits for it if need be.
    pub fn reserve(&self, bytes: usize) -> Reservation {
        self.shared.memory.take(self.rank, bytes);
        Reservation { shared: Arc::clone(&self.shared), bytes }
    }

    /// Takes memory that would only make reading faster, if it is free.
    pub fn try_reserve(&self, bytes: usize) -> Option<Reservation> {
        let is_taken = self.shared.memory.try_take(bytes);
        is_taken.then(|| Reservation { shared: Arc::clone(&self.shared), bytes })
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.shared.memory.give_back(self.bytes);
    }
}
