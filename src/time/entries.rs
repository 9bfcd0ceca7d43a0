//! The framer of `--records=log`.

use super::layout::{LayoutOverrides, TimeLayout};
use crate::frame::{Chunk, Framer, IndexedRecords, SharedFramer, UnitKind};

/// Log entries: each starts at a line that has a stamp in its input's layout.
pub fn log_entries(overrides: LayoutOverrides) -> UnitKind {
    UnitKind::learned(move |head| {
        // An entry from a live pipe is shown at once, so one line has to do.
        let is_enough = !head.may_grow() || !head.lines().body.is_empty();
        let is_usual = overrides == LayoutOverrides::default();
        let framer = || EntryFramer { layout: TimeLayout::learn(head, &overrides), is_usual };
        Ok(is_enough.then(|| SharedFramer::new(framer())))
    })
}

#[derive(Debug)]
struct EntryFramer {
    layout: TimeLayout,
    /// Whether the layout was learned without overrides, as the index learns it.
    is_usual: bool,
}

impl Framer for EntryFramer {
    fn indexed_kind(&self) -> Option<IndexedRecords> {
        self.is_usual.then_some(IndexedRecords::LogEntries)
    }

    fn is_start(&self, text: &Chunk, at: usize) -> bool {
        let rest = &text.bytes[at..text.body.end];
        self.layout.starts_entry(&rest[..text.layout.ends.line_end(rest, 0)])
    }
}
