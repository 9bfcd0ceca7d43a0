//! Chooses the blocks to read: those that may match, and those that the answer needs besides. It
//! takes time linear in the number of blocks.

use std::ops::Range;

use super::demands::SkipLimits;
use super::format::{Block, BlockTimes, TextTraits};
use crate::frame::{FramerRef, IndexedRecords};
use crate::input::{BINARY_BLOCK, Gap};

/// What the index knows of where a text's units start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnitStarts {
    Lines,
    Known(IndexedRecords),
    /// All of the text may be one unit.
    Unknown,
    /// Likewise, and the user is told if it is.
    UnknownAndReported,
}

impl UnitStarts {
    pub fn of(framer: FramerRef) -> Self {
        match framer.indexed_kind() {
            _ if !framer.has_multiline_units() => Self::Lines,
            Some(kind) => Self::Known(kind),
            None if framer.is_open_ended() => Self::UnknownAndReported,
            None => Self::Unknown,
        }
    }

    /// Whether all the lines of a unit have the same time.
    pub fn share_a_time(self) -> bool {
        matches!(self, Self::Lines | Self::Known(IndexedRecords::LogEntries))
    }

    /// At least this many units start in `block`.
    fn count(self, block: &Block) -> u64 {
        match self {
            Self::Lines => block.lines,
            Self::Known(IndexedRecords::LogEntries) => block.entry_starts.into(),
            Self::Known(IndexedRecords::Paragraphs) => block.paragraph_starts.into(),
            _ => 0,
        }
    }

    /// Whether starts are found by reading on into the next block, and not known from this one.
    fn are_counted(self) -> bool {
        matches!(self, Self::Known(IndexedRecords::LogEntries | IndexedRecords::Paragraphs))
    }

    /// Whether the block after `block` can be read only together with it.
    fn joins_next(self, block: &Block) -> bool {
        match self {
            Self::Known(IndexedRecords::TableRows) => block.may_end_in_quotes,
            Self::Lines | Self::Known(_) => false,
            Self::Unknown | Self::UnknownAndReported => true,
        }
    }
}

/// What is known of one text.
pub struct TextOutline<'a> {
    pub blocks: &'a [Block],
    /// One for each block, or none if the search does not go by times.
    pub times: &'a [Option<BlockTimes>],
    pub traits: TextTraits,
    pub starts: UnitStarts,
}

/// A text, divided into the runs of blocks that are read and the gaps between them.
#[derive(Debug, Default)]
pub struct BlockPlan {
    pub runs: Vec<Range<u64>>,
    pub gaps: Vec<Gap>,
}

impl TextOutline<'_> {
    /// `None` if the text needs an ordinary search.
    pub fn plan(&self, may_match: &[bool], limits: &SkipLimits) -> Option<BlockPlan> {
        if self.is_unusual(limits) {
            return None;
        }
        let mut is_read = self.with_context(may_match, limits);
        self.add_entry_starts(&mut is_read);
        // What is read of the head may give a hint, which a mere part of the head must not.
        let least = if is_read.first() == Some(&true) { limits.odd_head } else { 0 };
        let mut unread = limits.prefix(self.traits).max(least.min(BINARY_BLOCK));
        for (block, is_read) in self.blocks.iter().zip(&mut is_read) {
            *is_read |= unread > 0;
            unread = unread.saturating_sub(block.len);
        }
        self.add_joined(&mut is_read);
        let plan = self.divide(&is_read);
        (plan.runs.is_empty() || !limits.all_or_nothing).then_some(plan)
    }

    /// Whether only an ordinary search can tell what is to be said of this text.
    fn is_unusual(&self, limits: &SkipLimits) -> bool {
        let (starts, mut open) = (self.starts, 0);
        let is_unusual = |block: &Block| {
            let longest = open + block.len;
            open = match starts.are_counted() {
                true if starts.count(block) > 0 => block.len,
                true => longest,
                false if starts.joins_next(block) => longest,
                false => 0,
            };
            longest > limits.longest_unit || block.has_nul && limits.all_if_binary
        };
        let may_lack_starts = starts == UnitStarts::UnknownAndReported
            || starts.are_counted() && self.blocks.iter().all(|block| starts.count(block) == 0);
        may_lack_starts || self.blocks.iter().any(is_unusual)
    }

    /// The blocks that may match, those with their context, and those around a NUL that matters.
    fn with_context(&self, may_match: &[bool], limits: &SkipLimits) -> Vec<bool> {
        let (blocks, starts) = (self.blocks, self.starts);
        let mut is_read = vec![false; blocks.len()];
        // One more start bounds the record that crosses a block's edge.
        let [before, after] = <[u64; 2]>::from(limits.context)
            .map(|units| units.saturating_add(starts.are_counted().into()));
        // Reads each block that `picks` picks, and the `reach` after it in `order`, by `measure`.
        let mut read = |order: &mut dyn Iterator<Item = usize>,
                        picks: &dyn Fn(usize) -> bool,
                        reach: u64,
                        measure: &dyn Fn(&Block) -> u64| {
            let mut owed = 0u64;
            for nth in order {
                is_read[nth] |= owed > 0 || picks(nth);
                owed = if picks(nth) { reach } else { owed.saturating_sub(measure(&blocks[nth])) };
            }
        };
        let all = 0..blocks.len();
        read(&mut all.clone(), &|nth| may_match[nth], after, &|block| starts.count(block));
        read(&mut all.clone().rev(), &|nth| may_match[nth], before, &|block| starts.count(block));
        // A NUL also hides the lines shortly before it, and they must be able to see it.
        let has_nul = |nth: usize| limits.nuls && blocks[nth].has_nul;
        read(&mut all.rev(), &has_nul, BINARY_BLOCK, &|block| block.len);
        is_read
    }

    /// Reads back from each block to the line that gives its first lines their time.
    fn add_entry_starts(&self, is_read: &mut [bool]) {
        let mut is_owed = false;
        for (times, is_read) in self.times.iter().zip(is_read).rev() {
            let has_stamp = times.is_some_and(|times| times.last_stamp.is_some());
            let continues_entry = times.is_none_or(|times| times.continues_entry);
            let is_wanted = std::mem::replace(is_read, *is_read || is_owed);
            is_owed = is_wanted && continues_entry || is_owed && !has_stamp;
        }
    }

    fn add_joined(&self, is_read: &mut [bool]) {
        let mut rest = is_read;
        for joined in self.blocks.split_inclusive(|block| !self.starts.joins_next(block)) {
            let is_read = rest.split_off_mut(..joined.len()).unwrap_or_default();
            is_read.fill(is_read.contains(&true));
        }
    }

    fn divide(&self, is_read: &[bool]) -> BlockPlan {
        let (mut plan, mut blocks, mut start) = (BlockPlan::default(), 0..0, 0);
        for stretch in is_read.chunk_by(bool::eq) {
            blocks = blocks.end..blocks.end + stretch.len();
            let sum =
                |of: fn(&Block) -> u64| self.blocks[blocks.clone()].iter().map(of).sum::<u64>();
            let range = start..start + sum(|block| block.len);
            start = range.end;
            if stretch[0] {
                plan.runs.push(range);
                continue;
            }
            let mut gap = Gap { range, lines: sum(|block| block.lines), ..Gap::default() };
            for times in self.times.get(blocks.clone()).unwrap_or_default().iter().flatten() {
                gap.times.merge(&times.bounds);
                gap.some_stamps.extend(times.last_stamp);
            }
            plan.gaps.push(gap);
        }
        plan
    }
}
