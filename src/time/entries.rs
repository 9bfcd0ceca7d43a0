//! The framer of `--records=log`.

use super::layout::{LayoutOverrides, TimeLayout};
use crate::frame::{Chunk, Framer, SharedFramer, UnitKind};

/// Log entries: each starts at a line that has a stamp in its input's layout.
pub fn log_entries(overrides: LayoutOverrides) -> UnitKind {
    UnitKind::learned(move |head| {
        // An entry from a live pipe is shown at once, so one line has to do.
        let is_enough = !head.may_grow() || !head.lines().body.is_empty();
        Ok(is_enough.then(|| SharedFramer::new(EntryFramer(TimeLayout::learn(head, &overrides)))))
    })
}

#[derive(Debug)]
struct EntryFramer(TimeLayout);

impl Framer for EntryFramer {
    fn is_start(&self, text: &Chunk, at: usize) -> bool {
        let rest = &text.bytes[at..text.body.end];
        self.0.starts_entry(&rest[..text.layout.ends.line_end(rest, 0)])
    }
}
