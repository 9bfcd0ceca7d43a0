//! Windows does not tell what a thread read from disk, and places new threads well by itself.

use crate::sys::types::ThreadUsage;

impl ThreadUsage {
    pub fn of_this_thread() -> Option<Self> {
        None
    }
}

#[derive(Clone, Copy)]
pub struct Core;

impl Core {
    pub fn current() -> Self {
        Self
    }

    pub fn leave(self) {}
}
