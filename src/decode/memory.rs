//! The memory that decoders take: its share of the budget, and allocations that may fail.

use std::io;

use crate::budget::{DecoderBudget, Reservation};
use crate::sys::TryGrow;

/// A decoder's share of the budget, for the window or block that it cannot work without.
///
/// It only grows, because decoders keep their buffers from one member to the next.
pub struct WindowMemory {
    budget: DecoderBudget,
    bytes: usize,
    reservation: Option<Reservation>,
}

impl WindowMemory {
    pub fn new(budget: &DecoderBudget) -> Self {
        Self { budget: budget.clone(), bytes: 0, reservation: None }
    }

    /// Waits until the budget has room for `bytes`.
    pub fn reserve(&mut self, bytes: u64) {
        // The decoder refuses a larger window without allocating it.
        let bytes = bytes.min(1 << MAX_WINDOW_LOG) as usize;
        if bytes > self.bytes {
            self.reservation = None;
            (self.reservation, self.bytes) = (Some(self.budget.reserve(bytes)), bytes);
        }
    }
}

/// The most history that a decoder may be asked to keep, as a power of two.
pub const MAX_WINDOW_LOG: u32 = 31;

pub fn try_copy(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut copy = Vec::new();
    copy.try_grow_exact(bytes.len())?;
    copy.extend_from_slice(bytes);
    Ok(copy)
}

pub fn try_push<T>(items: &mut Vec<T>, item: T) -> io::Result<()> {
    items.try_grow(1)?;
    items.push(item);
    Ok(())
}

pub fn try_resize(bytes: &mut Vec<u8>, len: usize) -> io::Result<()> {
    bytes.try_grow_exact(len.saturating_sub(bytes.len()))?;
    bytes.resize(len, 0);
    Ok(())
}
