//! The table of an index file: which texts it is about, and where their parts are stored.

use crate::decode::PointKind;
use crate::index::filter::{FieldSyntax, FilterShape};
use crate::time::{Stamp, TimeBounds};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Version {
    /// It has no checksums of text and no times, and does not know where log entries start.
    One = 1,
    #[default]
    Two = 2,
}

impl Version {
    pub const LATEST: Self = Self::Two;
}

#[derive(Debug, Default, PartialEq)]
pub struct IndexTable {
    /// The file or directory, as it was called when it was read. Only for the user's eyes.
    pub path: Vec<u8>,
    /// The hash of a compressed file's stored bytes.
    pub digest: u128,
    /// One large text with all the blocks, or small texts with a block each.
    pub texts: Vec<IndexedText>,
    pub blocks: Vec<Block>,
    /// Each has the filters of the next few blocks.
    pub segments: Vec<Segment>,
    pub points: Vec<StoredPoint>,
    /// The CRC-32 of each block of a large compressed file. Other files have none.
    pub checksums: Vec<u32>,
    /// Those of each block, where they are known. It is empty if none are.
    pub times: Vec<Option<BlockTimes>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct IndexedText {
    /// The hashes of a small file's name and of its stamp.
    pub name: u64,
    pub stamp: u64,
    pub traits: TextTraits,
    /// The version that indexed it. A pack keeps the older entries of files that have not changed.
    pub version: Version,
    /// Whether its blocks were given their times, if its head has any.
    pub was_read_for_times: bool,
}

/// What a search must know of the start of a text, even if it skips that.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TextTraits {
    /// A UTF-8 byte-order mark.
    pub has_mark: bool,
    /// Whether the first bytes, or the characters beyond ASCII, may be the cause of a hint.
    pub has_odd_head: bool,
    pub has_odd_spelling: bool,
}

/// Whole lines.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Block {
    pub len: u64,
    pub lines: u64,
    pub has_nul: bool,
    /// At least so many log entries, and so many paragraphs, start after its first line.
    pub entry_starts: u8,
    pub paragraph_starts: u8,
    /// False only if a row of any table ends where the block does.
    pub may_end_in_quotes: bool,
    pub syntax: FieldSyntax,
    pub filter: FilterShape,
}

/// The times of a block's lines, as the text spells them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct BlockTimes {
    pub bounds: TimeBounds,
    /// Whether its first line has the time of an entry that starts in an earlier block.
    pub continues_entry: bool,
    pub last_stamp: Option<Stamp>,
}

/// More starts than this do not fit a block's flags.
pub const MOST_STARTS: u8 = 7;

/// Filters that are cut into equal slices. A row has one slice of each, and a checksum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Segment {
    pub at: u64,
    pub blocks: u32,
    pub rows: u32,
}

/// A seek point, whose state is stored compressed, with a checksum.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StoredPoint {
    /// The offset in the text.
    pub offset: u64,
    pub kind: PointKind,
    pub bit: u64,
    pub state_at: u64,
    pub state_len: u32,
}

impl IndexTable {
    pub fn text_len(&self) -> u64 {
        self.blocks.iter().map(|block| block.len).sum()
    }

    pub(super) fn is_consistent(&self) -> bool {
        /// Leaves room to add to an offset.
        const LONGEST_TEXT: u128 = 1 << 60;
        let mut rest = &self.blocks[..];
        let is_sliced = |segment: &Segment| {
            let divides = |block: &Block| block.filter.len.checked_rem(segment.rows) == Some(0);
            let blocks = rest.split_off(..segment.blocks as usize);
            blocks.is_some_and(|blocks| !blocks.is_empty() && blocks.iter().all(divides))
        };
        let is_sound = |it: &Block| (1..=it.len).contains(&it.lines) && it.filter.suits(it.len);
        self.segments.iter().all(is_sliced)
            && rest.is_empty()
            && self.blocks.iter().all(is_sound)
            && self.blocks.iter().map(|it| u128::from(it.len)).sum::<u128>() < LONGEST_TEXT
            && [1, self.blocks.len()].contains(&self.texts.len())
            && [0, self.blocks.len()].contains(&self.checksums.len())
            && [0, self.blocks.len()].contains(&self.times.len())
            && self.points.is_sorted_by_key(|point| point.offset)
    }
}
