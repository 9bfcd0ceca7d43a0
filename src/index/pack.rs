//! The small files of a directory, which share one index file: a pack.
//!
//! A pack is read when the search first comes to its directory, and written when it has left.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError, Weak};
use std::time::Duration;

use twox_hash::{XxHash3_64, XxHash3_128};

use super::format::{Block, BlockTimes, IndexWriter, IndexedText};
use super::query::GramQuery;
use super::store::{Draft, Store};
use crate::sys::{self, OsStrExt};
use crate::walk::Directory;

/// Marking every pack of a tree as used would slow each search.
const USE_PRECISION: Duration = Duration::from_secs(600);
/// So many packs stay open though the walk has left them, since operands come in any order.
const RECENT: usize = 4;
const MOST_OPEN: usize = 128;

/// What a pack says of one file.
#[derive(Clone)]
pub struct PackEntry {
    pub text: IndexedText,
    pub block: Block,
    /// Few files have them, and they are large.
    pub times: Option<Box<BlockTimes>>,
    pub may_match: bool,
}

pub struct Pack {
    /// The directory, as the paths of its files begin.
    prefix: Vec<u8>,
    /// Alive while the walk has more of its files to give.
    walked: Weak<Directory>,
    /// Sorted by name.
    entries: OnceLock<Vec<PackEntry>>,
    /// The files that have been indexed in this search.
    added: Mutex<Option<IndexWriter<Draft>>>,
}

/// The packs that the search is in.
#[derive(Default)]
pub struct Packs(Mutex<Vec<Arc<Pack>>>);

impl Packs {
    /// The pack for the files whose paths are `prefix` and a name.
    pub fn get(&self, store: &Store, prefix: &[u8], walked: Option<&Arc<Directory>>) -> Arc<Pack> {
        let mut open = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(pack) = open.iter().rfind(|pack| pack.prefix == prefix) {
            return Arc::clone(pack);
        }
        let (older, is_crowded) = (..open.len().saturating_sub(RECENT), open.len() >= MOST_OPEN);
        let is_left = |pack: &mut Arc<Pack>| {
            Arc::strong_count(pack) == 1 && (is_crowded || pack.walked.strong_count() == 0)
        };
        let left: Vec<_> = open.extract_if(older, is_left).collect();
        let pack = Arc::new(Pack {
            prefix: prefix.to_vec(),
            walked: walked.map_or(Weak::new(), Arc::downgrade),
            entries: OnceLock::new(),
            added: Mutex::default(),
        });
        open.push(Arc::clone(&pack));
        drop(open);
        left.iter().for_each(|pack| pack.save(store));
        pack
    }

    pub fn save_all(&self, store: &Store) {
        let mut open = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        open.drain(..).for_each(|pack| pack.save(store));
    }
}

impl Pack {
    fn directory(&self) -> PathBuf {
        absolute(&sys::path(&self.prefix)).join("")
    }

    fn key(&self) -> u128 {
        XxHash3_128::oneshot(self.directory().as_bytes())
    }

    /// `name` is the hash of the file's name. `query` must be the same at every call.
    pub fn entry(&self, store: &Store, name: u64, query: &GramQuery) -> Option<PackEntry> {
        let entries = self.entries.get_or_init(|| self.read(store, query).unwrap_or_default());
        let nth = entries.binary_search_by_key(&name, |entry| entry.text.name).ok()?;
        Some(entries[nth].clone())
    }

    fn read(&self, store: &Store, query: &GramQuery) -> Option<Vec<PackEntry>> {
        let reader = store.open(self.key(), USE_PRECISION)?;
        let (mut candidates, table) = (reader.candidates(query)?, &reader.table);
        // Each text of a pack is one block.
        for other in &query.elsewhere {
            candidates
                .iter_mut()
                .zip(reader.candidates(other)?)
                .for_each(|(own, also)| *own &= also);
        }
        let parts = table.texts.iter().zip(&table.blocks).zip(candidates);
        let mut times = table.times.iter();
        let entry = |((&text, &block), may_match)| {
            let times = times.next().and_then(|times| times.map(Box::new));
            PackEntry { text, block, times, may_match }
        };
        let mut entries: Vec<_> = parts.map(entry).collect();
        entries.sort_unstable_by_key(|entry| entry.text.name);
        (table.texts.len() == table.blocks.len()).then_some(entries)
    }

    pub fn add(
        &self,
        store: &Arc<Store>,
        text: IndexedText,
        block: Block,
        times: Option<BlockTimes>,
        filter: Vec<u8>,
    ) -> io::Result<()> {
        let mut added = self.added.lock().unwrap_or_else(PoisonError::into_inner);
        let mut writer = added.take().unwrap_or_else(|| IndexWriter::new(Draft::new(store)));
        writer.table.texts.push(text);
        writer.add_block(block, times, filter).map(|()| *added = Some(writer))
    }

    fn save(&self, store: &Store) {
        let added = self.added.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(Err(error)) = added.map(|writer| self.write(store, writer)) {
            store.fail(error);
        }
    }

    /// Writes the new entries, and the old ones of other files that are still there.
    fn write(&self, store: &Store, mut writer: IndexWriter<Draft>) -> io::Result<()> {
        let (key, mut outcome) = (self.key(), Ok(()));
        if let Some(old) = store.open(key, Duration::MAX) {
            let entries = self.directory().read_dir().into_iter().flatten().flatten();
            let mut kept: HashSet<_> =
                entries.map(|entry| hash_name(entry.file_name().as_bytes())).collect();
            writer.table.texts.iter().for_each(|text| _ = kept.remove(&text.name));
            let (mut texts, mut times) = (old.table.texts.iter(), old.table.times.iter());
            // Damage ends the copying, and the files after it are indexed by the next search.
            old.read_filters(|block, filter| {
                let (text, times) = (*texts.next()?, times.next().copied().flatten());
                if kept.remove(&text.name) {
                    writer.table.texts.push(text);
                    outcome = writer.add_block(block, times, filter);
                }
                outcome.as_ref().ok().copied()
            });
        }
        outcome?;
        writer.table.path = self.directory().into_os_string().into_encoded_bytes();
        writer.finish(Default::default())?.save(key)
    }
}

pub fn hash_name(name: &[u8]) -> u64 {
    XxHash3_64::oneshot(name)
}

/// `path` from the root, in one spelling.
pub fn absolute(path: &Path) -> PathBuf {
    static WORKING_DIRECTORY: LazyLock<PathBuf> =
        LazyLock::new(|| std::env::current_dir().unwrap_or_default());
    WORKING_DIRECTORY.join(path).components().collect()
}
