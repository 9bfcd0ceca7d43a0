//! What a search asks of the index. It is the same for every file.

use super::format::{Block, TextTraits};
use super::query::GramQuery;

pub struct Demands {
    /// What a block must contain if a selected unit lies within it.
    pub query: GramQuery,
    /// What one of its blocks must contain if the unit may lie across several.
    pub query_across_blocks: GramQuery,
    /// Whether the start of each text must be seen, even if nothing of it is searched.
    pub head: bool,
    /// Whether each line that may be selected must be given its time.
    pub times: bool,
    pub limits: SkipLimits,
}

/// What a search must see besides the units that it may select.
#[derive(Clone, Copy, Debug, Default)]
pub struct SkipLimits {
    /// The units before and after each selected one.
    pub context: (u64, u64),
    /// Whether a NUL makes a difference.
    pub nuls: bool,
    /// How much of the start of a text with an odd head, and of one with an odd spelling.
    pub odd_head: u64,
    pub odd_spelling: u64,
    /// A longer unit may be an error, which only an ordinary search reports.
    pub longest_unit: u64,
    /// Whether a text that cannot be skipped whole needs an ordinary search, or one with a NUL does.
    pub all_or_nothing: bool,
    pub all_if_binary: bool,
}

impl SkipLimits {
    /// How much of the start of a text must be read.
    pub(super) fn prefix(&self, traits: TextTraits) -> u64 {
        let head = if traits.has_odd_head { self.odd_head } else { 0 };
        head.max(if traits.has_odd_spelling { self.odd_spelling } else { 0 })
    }

    /// Whether a text of one block, which cannot match, may go unread.
    pub(super) fn can_skip(&self, traits: TextTraits, block: &Block) -> bool {
        self.prefix(traits) == 0 && !(self.nuls && block.has_nul) && block.len <= self.longest_unit
    }
}
