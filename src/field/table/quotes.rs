//! Finds what is within quotes for a word of text at a time, from bit masks, in constant time.
//!
//! It serves the tables that programs write, in which each opening quote is the first byte of its
//! cell. At any other quote it gives up, and the caller reads that row byte by byte.

use crate::simd::{WORD, running_parity};

/// What one word passes on to the next.
pub struct QuoteState {
    /// All ones if a quote is open.
    is_open: u64,
    /// One if a quote may open at the next position.
    may_open: u64,
}

impl QuoteState {
    pub const AT_ROW_START: Self = Self { is_open: 0, may_open: 1 };

    /// The positions of the next word that are within quotes. `cell_ends` are its separators and line
    /// ends, within quotes or not.
    #[inline(always)]
    pub fn quoted(&mut self, quotes: u64, cell_ends: u64) -> Option<u64> {
        let quoted = running_parity(quotes) ^ self.is_open;
        // The second of two quotes in a cell opens what the first has closed.
        let before_openings = cell_ends | quotes;
        let strays = quotes & quoted & !(before_openings << 1 | self.may_open);
        self.is_open = (quoted >> (WORD - 1)).wrapping_neg();
        self.may_open = before_openings >> (WORD - 1);
        (strays == 0).then_some(quoted)
    }
}
