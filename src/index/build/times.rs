//! Works out the times that each block's lines have.
//!
//! A line without a timestamp has that of the last line with one, which may lie in an earlier block.
//! So each block is summed up by itself, and the summaries are then joined in order.

use crate::frame::Head;
use crate::index::format::BlockTimes;
use crate::time::{LayoutOverrides, Stamp, TimeBounds, TimeLayout};

/// How a text's log entries start, as a search without help from its user learns it.
#[derive(Clone)]
pub struct LogLayout {
    pub layout: TimeLayout,
    /// Most texts without a stamp in their head are no logs, and are not read for times.
    pub has_stamps: bool,
}

impl LogLayout {
    pub fn learn(head: &Head) -> Self {
        let layout = TimeLayout::learn(head, &LayoutOverrides::default());
        let (text, mut reader) = (head.lines(), layout.reader());
        let has_stamps = text.lines_from(0).any(|line| reader.read(&text.bytes[line]).is_some());
        Self { layout, has_stamps }
    }
}

/// What one block says by itself.
pub struct BlockStamps {
    bounds: TimeBounds,
    is_first_line_stamped: bool,
    last: Option<Stamp>,
}

impl BlockStamps {
    /// `text` is whole lines. It takes time linear in their length.
    pub fn of(text: &[u8], layout: &TimeLayout) -> Self {
        let (mut reader, mut start) = (layout.reader(), 0);
        let mut stamps =
            Self { bounds: TimeBounds::default(), is_first_line_stamped: false, last: None };
        for end in memchr::memchr_iter(b'\n', text).chain([text.len()]) {
            if let Some(found) = reader.read(&text[start..end]) {
                stamps.bounds.add(found.stamp);
                stamps.is_first_line_stamped |= start == 0;
                stamps.last = Some(found.stamp);
            }
            start = end + 1;
        }
        stamps
    }
}

/// The timestamp of the entry that is open where the next block starts.
#[derive(Clone, Copy, Default)]
pub enum OpenEntry {
    #[default]
    NoneYet,
    Stamped(Stamp),
    /// It may have started in a block that was not read for times.
    Unknown,
}

impl OpenEntry {
    /// Moves past the next block, and returns its times if they are known.
    pub fn pass(&mut self, stamps: Option<BlockStamps>) -> Option<BlockTimes> {
        let Some(BlockStamps { mut bounds, is_first_line_stamped, last }) = stamps else {
            *self = Self::Unknown;
            return None;
        };
        let before = *self;
        *self = last.map_or(before, Self::Stamped);
        let continues_entry = match before {
            _ if is_first_line_stamped => false,
            Self::NoneYet => false,
            Self::Stamped(stamp) => {
                bounds.add(stamp);
                true
            }
            Self::Unknown => return None,
        };
        Some(BlockTimes { bounds, continues_entry, last_stamp: last })
    }
}
