//! Remembers the last line that starts a log entry, for a thread whose part begins inside the entry.
//!
//! Each stretch of the text is walked once, back from its end to the first such line, so the total
//! time is linear.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use super::buffer::Window;
use super::range;
use crate::frame::{Chunk, Layout};

/// Whether a line, without its end and any byte-order mark, starts an entry.
pub type StartsEntry = Box<dyn FnMut(&[u8]) -> bool + Send>;

pub struct EntryLines {
    starts_entry: StartsEntry,
    layout: Layout,
    /// The last line before `noted_to` that starts an entry.
    pub last: Option<Arc<[u8]>>,
    pub noted_to: u64,
}

impl EntryLines {
    pub fn new(starts_entry: StartsEntry, layout: Layout) -> Self {
        Self { starts_entry, layout, last: None, noted_to: 0 }
    }

    /// Takes note of the whole lines in the body of `text`, which come next.
    pub fn note(&mut self, text: &Chunk) {
        let mut end = text.body.end;
        self.noted_to = text.offset(end);
        while end > text.body.start {
            let line_end = text.unterminated(text.body.start..end).end;
            end = text.line_start(text.body.start, line_end);
            let line = &text.bytes[text.content(end..line_end)];
            if (self.starts_entry)(line) {
                self.last = Some(line.into());
                break;
            }
        }
    }

    /// Takes note of the `new` lines of a stream, and returns the entry line from before them.
    pub fn note_window(&mut self, window: &Window, new: Range<usize>) -> Option<Arc<[u8]>> {
        let text =
            Chunk { base: window.base, body: new, ..Chunk::whole(window.bytes(), self.layout) };
        if text.offset(text.body.start) != self.noted_to {
            self.last = None;
        }
        let before = self.last.clone();
        self.note(&text);
        before
    }

    /// Takes note of the lines of `file` before `end`, where a line starts.
    pub fn note_file(&mut self, file: &File, end: u64) -> io::Result<()> {
        let (mut unread, mut step) = (end, 16 << 10);
        while unread > 0 && self.last.is_none() {
            let base = unread.saturating_sub(step);
            let bytes = range::read_at(file, base, (unread - base) as usize)?;
            let first = if base == 0 { 0 } else { self.layout.ends.line_end(&bytes, 0) + 1 };
            if base > 0 && first >= bytes.len() {
                step *= 2;
                continue;
            }
            self.note(&Chunk {
                base,
                body: first..bytes.len(),
                ..Chunk::whole(&bytes, self.layout)
            });
            unread = base + first as u64;
        }
        self.noted_to = end;
        Ok(())
    }
}
