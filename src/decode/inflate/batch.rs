//! The tokens that are being expanded, whichever thread made them.

use std::ops::Range;

use super::ahead::BlocksAhead;
use super::expand::PADDING;
use super::token::StoredToken;

/// The input has been consumed past these tokens.
#[derive(Default)]
pub struct TokenBatch {
    /// Whether they are in a worker's list.
    pub is_from_ahead: bool,
    pub range: Range<usize>,
    pub expanded: usize,
    /// The bit of the input at which they start.
    pub start: u64,
}

impl TokenBatch {
    /// The tokens, with their padding.
    pub fn list<'t>(
        &self,
        own: &'t [StoredToken],
        ahead: &'t Option<BlocksAhead>,
    ) -> &'t [StoredToken] {
        let all = ahead.as_ref().filter(|_| self.is_from_ahead).map_or(own, BlocksAhead::tokens);
        &all[self.range.start..self.range.end + PADDING]
    }
}
