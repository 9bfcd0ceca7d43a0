//! A memory map. Windows lets no program shorten a file that is mapped, so its pages cannot go away.

use std::fs::File;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use memmap2::{Mmap, MmapOptions};
use windows_sys::Win32::System::Memory::VirtualUnlock;

use super::files::is_local;

/// A file that was written to within this time may be a log that is still in use.
const RECENT: Duration = Duration::from_secs(3600);

static IS_ALLOWED: AtomicBool = AtomicBool::new(cfg!(test));

pub fn allow_mapping() {
    IS_ALLOWED.store(true, SeqCst);
}

pub struct Mapping<'a> {
    map: Mmap,
    file: &'a File,
}

impl<'a> Mapping<'a> {
    /// Declines a file that was written to recently, since the map would keep its writer from truncating it.
    /// It declines a remote file too, since a lost connection would end the process.
    pub fn new(file: &'a File, len: u64) -> Option<Self> {
        let age = file.metadata().ok()?.modified().ok()?.elapsed().unwrap_or_default();
        if !IS_ALLOWED.load(SeqCst) || age < RECENT || !is_local(file) {
            return None;
        }
        // SAFETY: another program may have the file open and write to it. As on Unix, that can make an
        // answer wrong, but not an access out of bounds: unsafe code takes its bounds from lengths and
        // never from content, and text is copied before it is read as a `str`.
        let map = unsafe { MmapOptions::new().len(len.try_into().ok()?).map(file) }.ok()?;
        Some(Self { map, file })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    pub fn file(&self) -> &'a File {
        self.file
    }

    pub fn holds(&self, _end: usize) -> bool {
        true
    }

    pub fn release(&self, range: Range<usize>) {
        let pages = &self.map[range];
        // SAFETY: the pages are in the map. Unlocking pages that are not locked only takes them out of
        // the working set.
        unsafe { VirtualUnlock(pages.as_ptr().cast(), pages.len()) };
    }
}
