//! Chooses the blocks to read: those that may match, and those that the answer needs besides.

use std::ops::Range;

use super::format::{Block, Traits};
use crate::frame::IndexedRecords;
use crate::input::{BINARY_BLOCK, Gap};

/// What a search needs to see, apart from the lines that match.
#[derive(Clone, Copy, Debug, Default)]
pub struct Needs {
    /// The records that it goes by in place of lines, which may reach into other blocks.
    pub records: Option<IndexedRecords>,
    /// The lines or records before and after each selected one.
    pub context: (u64, u64),
    /// Whether a NUL makes a difference.
    pub nuls: bool,
    /// How much of the start of a text with an odd head, and of one with an odd spelling.
    pub odd_head: u64,
    pub odd_spelling: u64,
    /// A longer line or record may be an error, which only an ordinary search reports.
    pub longest_line: u64,
    /// Whether a text that cannot be skipped whole needs an ordinary search, or one with a NUL does.
    pub all_or_nothing: bool,
    pub all_if_binary: bool,
}

impl Needs {
    fn prefix(&self, traits: Traits) -> u64 {
        let head = if traits.has_odd_head { self.odd_head } else { 0 };
        head.max(if traits.has_odd_spelling { self.odd_spelling } else { 0 })
    }

    /// At least this many lines or records start in `block`.
    pub(super) fn units(&self, block: &Block) -> u64 {
        self.records.map_or(block.lines, |kind| block.starts[kind as usize].into())
    }

    /// Whether only an ordinary search can tell what is to be said of these blocks.
    fn are_unusual(&self, blocks: &[Block]) -> bool {
        let mut open = 0;
        let is_unusual = |block: &Block| {
            let longest = open + block.len;
            if self.records.is_some() {
                open = if self.units(block) > 0 { block.len } else { longest };
            }
            longest > self.longest_line || block.has_nul && self.all_if_binary
        };
        blocks.iter().any(is_unusual) || blocks.iter().all(|block| self.units(block) == 0)
    }

    /// Whether a text of one block, which cannot match, may go unread.
    pub(super) fn can_skip(&self, traits: Traits, block: &Block) -> bool {
        self.prefix(traits) == 0 && !(self.nuls && block.has_nul) && block.len <= self.longest_line
    }
}

/// A text, divided into the runs of blocks that are read and the gaps between them.
#[derive(Debug, Default, PartialEq)]
pub struct Plan {
    pub runs: Vec<Range<u64>>,
    pub gaps: Vec<Gap>,
}

impl Plan {
    /// `None` if the text needs an ordinary search.
    pub fn new(
        blocks: &[Block],
        traits: Traits,
        may_match: &[bool],
        needs: &Needs,
    ) -> Option<Self> {
        if needs.are_unusual(blocks) {
            return None;
        }
        let mut is_read = vec![false; blocks.len()];
        // One more start bounds the record that crosses a block's edge.
        let [before, after] = <[u64; 2]>::from(needs.context)
            .map(|units| units.saturating_add(needs.records.is_some().into()));
        let has_nul = |nth: usize| needs.nuls && blocks[nth].has_nul;
        // Reads each block that `starts` picks, and the `reach` after it in `order`, by `measure`.
        let mut read = |order: &mut dyn Iterator<Item = usize>,
                        starts: &dyn Fn(usize) -> bool,
                        reach: u64,
                        measure: &dyn Fn(&Block) -> u64| {
            let mut owed = 0u64;
            for nth in order {
                is_read[nth] |= owed > 0 || starts(nth);
                owed = if starts(nth) { reach } else { owed.saturating_sub(measure(&blocks[nth])) };
            }
        };
        let all = 0..blocks.len();
        read(&mut all.clone(), &|nth| may_match[nth], after, &|block| needs.units(block));
        read(&mut all.clone().rev(), &|nth| may_match[nth], before, &|block| needs.units(block));
        // A NUL also hides the lines shortly before it, and they must be able to see it.
        read(&mut all.rev(), &has_nul, BINARY_BLOCK, &|block| block.len);

        let (mut plan, mut start) = (Self::default(), 0);
        // What is read of the head may give a hint, which a mere part of the head must not.
        let least = if is_read.first() == Some(&true) { needs.odd_head } else { 0 };
        let prefix = needs.prefix(traits).max(least.min(BINARY_BLOCK));
        for (block, is_read) in blocks.iter().zip(is_read) {
            let end = start + block.len;
            if is_read || start < prefix {
                match plan.runs.last_mut().filter(|run| run.end == start) {
                    Some(run) => run.end = end,
                    None => plan.runs.push(start..end),
                }
            } else {
                match plan.gaps.last_mut().filter(|gap| gap.range.end == start) {
                    Some(gap) => (gap.range.end, gap.lines) = (end, gap.lines + block.lines),
                    None => plan.gaps.push(Gap { range: start..end, lines: block.lines }),
                }
            }
            start = end;
        }
        (plan.runs.is_empty() || !needs.all_or_nothing).then_some(plan)
    }
}
