//! The cache as a whole: what all the files of one search share.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use super::format::IndexReader;
use super::history::History;
use super::omission::Omission;
use super::pack::Packs;
use super::stamp::FileSystems;
use super::store::Store;
use crate::sys::FileStatus;

pub struct Cache {
    pub(super) store: Arc<Store>,
    pub(super) packs: Packs,
    pub(super) file_systems: FileSystems,
    pub(super) block_size: u64,
    pub(super) purpose: CachePurpose,
    /// It is read when the first file turns out to have no index.
    history: Mutex<Option<History>>,
    omissions: Mutex<Vec<(Omission, PathBuf)>>,
    skipped: AtomicU64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CachePurpose {
    /// A file is indexed if that is likely to pay.
    Search,
    /// Every file is to get an index of the latest version. One that has only just been written is
    /// waited for, and those that are left out are listed.
    Build,
}

/// One line of `--index=status`.
pub struct ListedIndex {
    pub size: u64,
    /// The path, the number of files and the length of their text, unless the index is unreadable.
    pub contents: Option<(Vec<u8>, usize, u64)>,
}

impl Cache {
    /// The usual limit of a cache, and the usual amount of text in a block.
    pub const SIZE: u64 = 2 << 30;
    pub const BLOCK_SIZE: u64 = 1 << 20;

    /// Touches nothing until it is used. `limit` is the most that it may hold.
    pub fn new(
        directory: Option<PathBuf>,
        limit: u64,
        block_size: u64,
        purpose: CachePurpose,
    ) -> Self {
        Self {
            store: Arc::new(Store::new(directory, limit)),
            packs: Packs::default(),
            file_systems: FileSystems::default(),
            block_size,
            purpose,
            history: Mutex::default(),
            omissions: Mutex::default(),
            skipped: AtomicU64::new(0),
        }
    }

    pub fn directory(&self) -> Option<&Path> {
        self.store.directory().ok()
    }

    /// Stores what is still in memory. Returns the reason if anything could not be stored.
    pub fn finish(&self) -> Option<&io::Error> {
        self.packs.save_all(&self.store);
        if let Some(history) = self.history.lock().unwrap_or_else(PoisonError::into_inner).take() {
            self.store.write_history(&history.encode());
        }
        self.store.evict();
        self.store.failure()
    }

    /// Whether to index a file that has no index, and may have had one before it changed.
    pub(super) fn is_worth_indexing(&self, lasting_name: u64, status: &FileStatus) -> bool {
        let mut history = self.history.lock().unwrap_or_else(PoisonError::into_inner);
        let history = history.get_or_insert_with(|| History::decode(&self.store.read_history()));
        history.note(lasting_name, status) || self.purpose == CachePurpose::Build
    }

    pub fn note_omission(&self, path: &Path, omission: Omission) {
        if self.purpose == CachePurpose::Build {
            let mut omissions = self.omissions.lock().unwrap_or_else(PoisonError::into_inner);
            omissions.push((omission, path.to_owned()));
        }
    }

    /// The files that a build has left out, in the order of their reasons and paths.
    pub fn take_omissions(&self) -> Vec<(Omission, PathBuf)> {
        let mut omissions = self.omissions.lock().unwrap_or_else(PoisonError::into_inner);
        omissions.sort();
        std::mem::take(&mut omissions)
    }

    /// The bytes of text that were neither read nor decoded.
    pub fn skipped(&self) -> u64 {
        self.skipped.load(Relaxed)
    }

    /// Takes note of a search that came to offset `end`, and `decoded` only those ranges.
    pub fn count_skipped(&self, end: u64, decoded: &[Range<u64>]) {
        let decoded: u64 = decoded.iter().map(|it| it.end.min(end).saturating_sub(it.start)).sum();
        self.skipped.fetch_add(end - decoded, Relaxed);
    }

    /// The least recently used first.
    pub fn list(&self) -> io::Result<impl Iterator<Item = ListedIndex>> {
        let contents = |IndexReader { table, .. }: IndexReader| {
            let text_len = table.text_len();
            (table.path, table.texts.len(), text_len)
        };
        let files = self.store.list()?;
        Ok(files.map(move |(size, reader)| ListedIndex { size, contents: reader.map(contents) }))
    }

    pub fn clear(&self) -> io::Result<()> {
        self.store.clear()
    }
}
