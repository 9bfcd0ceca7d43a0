//! Ends a search from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Ends the searches that were given it, or one of its clones, with
/// [`Search::cancel_token`](super::Search::cancel_token).
#[derive(Clone, Debug, Default)]
pub struct CancelToken(pub(super) Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Has those searches end with [`SearchError::Cancelled`](super::SearchError::Cancelled). One
    /// that is waiting for a pipe or a reader ends when that read returns.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }

    /// Whether `cancel` has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Relaxed)
    }
}
