//! The chunks that one thread has claimed.

use std::sync::{Arc, Mutex, MutexGuard};

use super::buffer::Window;
use super::chunking::{Chunking, Extent};
use super::entry_lines::EntryLines;
use super::mmap::{Mapped, MappedPart};
use super::windows::Windows;
use crate::frame::FramerRef;

/// Whole units that one thread searches, chunk by chunk.
pub struct TextPart<'s, 'a> {
    pub(super) framer: FramerRef<'s>,
    pub(super) entry_lines: Option<&'s Mutex<EntryLines>>,
    pub(super) entry_line: Option<Arc<[u8]>>,
    pub(super) supply: PartSupply<'s, 'a>,
}

pub(super) enum PartSupply<'s, 'a> {
    Mapped(&'s Mapped<'a>, MappedPart),
    Read {
        window: Arc<Window<'a>>,
        rest: Extent,
        chunking: Chunking,
        /// Held while a unit goes on in the next window, so that one matcher gets all its pieces.
        windows: Option<MutexGuard<'s, Windows<'a>>>,
    },
}

/// A chunk that keeps its bytes alive.
#[derive(Clone)]
pub struct OwnedChunk<'a> {
    pub(super) window: Option<Arc<Window<'a>>>,
    pub(super) extent: Extent,
}

impl TextPart<'_, '_> {
    /// The last line before this part that starts an entry, if `Source::track_entry_starts` has
    /// said which lines do.
    pub fn entry_line(&self) -> Option<Arc<[u8]>> {
        self.entry_line.clone()
    }
}

impl<'a> Iterator for TextPart<'_, 'a> {
    type Item = OwnedChunk<'a>;

    fn next(&mut self) -> Option<OwnedChunk<'a>> {
        match &mut self.supply {
            PartSupply::Mapped(mapped, part) => {
                Some(OwnedChunk { window: None, extent: mapped.next_chunk(part)? })
            }
            PartSupply::Read { window, rest, chunking, windows } => {
                if rest.body.is_empty() {
                    (*window, *rest) = windows.as_mut()?.next()?;
                    if let Some(mut lines) = self.entry_lines.and_then(|lines| lines.lock().ok()) {
                        lines.note_window(window, rest.body.clone());
                    }
                    windows.take_if(|_| rest.ends_unit);
                }
                let extent = chunking.take(window.bytes(), window.base, self.framer, rest)?;
                Some(OwnedChunk { window: Some(Arc::clone(window)), extent })
            }
        }
    }
}
