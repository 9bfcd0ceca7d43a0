//! Indexes one file from the text that a search shows it, and stores the result.

use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::cutter::{BlockCutter, CutText};
use super::times::LogLayout;
use crate::budget::DecoderBudget;
use crate::decode::SeekLog;
use crate::frame::Head;
use crate::index::cache::Cache;
use crate::index::format::{IndexedText, STAMP_SLOTS, TextTraits, Version};
use crate::index::identity::FileIdentity;
use crate::index::omission::Omission;
use crate::index::pack::{Pack, absolute};
use crate::index::stamp::FileStamp;
use crate::index::store::Draft;
use crate::index::stored::Digest;
use crate::input::{Opener, Raw, Source};

/// A compressed file with less text goes into its directory's pack: a file of its own would waste
/// most of a disk block. So the head of such a text is all of it.
const LEAST_ALONE: u64 = Head::MAX_LEN as u64;

/// Where a file's index goes.
pub struct Destination<'a> {
    pub cache: &'a Cache,
    pub path: &'a Path,
    /// For a small file: its directory's pack, and the hash of its name.
    pub pack: &'a Pack,
    pub name: u64,
}

pub struct IndexBuilder<'a> {
    destination: Destination<'a>,
    file: FileIdentity<'a>,
    /// Without one, a compressed file is known by its digest alone.
    stamp: Result<FileStamp, Omission>,
    log: SeekLog,
    digest: Digest,
    progress: Mutex<BuildProgress>,
}

enum BuildProgress {
    Cutting(Box<BlockCutter<Draft>>),
    LeftOut(Omission),
    /// The index is stored, or else the store has noted why not.
    Done,
}

impl<'a> IndexBuilder<'a> {
    /// It must be made before any of the file's text is read.
    pub(in crate::index) fn new(
        destination: Destination<'a>,
        file: FileIdentity<'a>,
        budget: &DecoderBudget,
    ) -> Result<Self, Omission> {
        let stamp = file.reliable_stamp();
        if !file.is_compressed {
            stamp?;
        }
        let Cache { store, block_size, .. } = destination.cache;
        let cutter = BlockCutter::new(Draft::new(store), *block_size, file.is_compressed, budget);
        let progress = Mutex::new(BuildProgress::Cutting(Box::new(cutter)));
        let (log, digest) = (SeekLog::new(*block_size), Digest::default());
        Ok(Self { destination, file, stamp, log, digest, progress })
    }

    pub fn is_compressed(&self) -> bool {
        self.file.is_compressed
    }

    /// Opens a compressed file in such a way that its seek points and its hash are noted.
    pub fn open_compressed<'s>(&'s self, raw: &'s Raw, opener: &Opener<'s>) -> Option<Source<'s>> {
        opener.open_logged(Box::new(self.digest.reading(raw)), &self.log)
    }

    /// Whether the text is to be read for times even if the search has no use for them. The small
    /// files of a tree are not, since few of them are logs.
    pub fn wants_head(&self) -> bool {
        self.file.is_compressed || self.file.status.size > self.destination.cache.block_size
    }

    /// Learns how the text's times are written. This must come before the text.
    pub fn learn(&self, head: &Head) {
        if let BuildProgress::Cutting(cutter) = &mut *self.progress() {
            cutter.log_layout = Some(LogLayout::learn(head));
        }
    }

    /// Gives up on a file whose text turns out to need more than decompressing.
    pub fn decline(&self) {
        *self.progress() = BuildProgress::LeftOut(Omission::NeedsConversion);
    }

    /// Takes the `text` at `offset`. If any is left out, the file is not indexed.
    pub fn add(&self, offset: u64, text: &[u8]) {
        let mut progress = self.progress();
        let BuildProgress::Cutting(cutter) = &mut *progress else {
            // Nothing else would empty the log.
            self.log.take_before(u64::MAX);
            return;
        };
        if cutter.len() != offset {
            *progress = BuildProgress::LeftOut(Omission::NotReadInFull);
        } else if offset > 0 && !self.file.is_unchanged() {
            *progress = BuildProgress::LeftOut(Omission::Changed);
        } else if let Err(error) = cutter.add(text, &self.log) {
            self.destination.cache.store.fail(error);
            *progress = BuildProgress::Done;
        }
    }

    /// Stores the index, if the whole text has come without a fault.
    pub fn finish(&self, traits: TextTraits) {
        let mut progress = self.progress();
        *progress = match std::mem::replace(&mut *progress, BuildProgress::Done) {
            BuildProgress::Cutting(_) if !self.file.is_unchanged() => {
                BuildProgress::LeftOut(Omission::Changed)
            }
            BuildProgress::Cutting(cutter) if cutter.len() > 0 && self.has_all(&cutter) => {
                self.store(*cutter, traits).unwrap_or_else(|error| {
                    self.destination.cache.store.fail(error);
                    BuildProgress::Done
                })
            }
            other => other,
        };
    }

    fn progress(&self) -> MutexGuard<'_, BuildProgress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_all(&self, cutter: &BlockCutter<Draft>) -> bool {
        let FileIdentity { is_compressed, status, .. } = self.file;
        Some(cutter.len()) == if is_compressed { self.log.text_len() } else { Some(status.size) }
    }

    fn store(&self, cutter: BlockCutter<Draft>, traits: TextTraits) -> io::Result<BuildProgress> {
        let (Destination { cache, path, pack, name }, file) = (&self.destination, &self.file);
        let is_small =
            cutter.len() <= cache.block_size && (cutter.len() < LEAST_ALONE || !file.is_compressed);
        let (version, was_read_for_times) = (Version::LATEST, cutter.log_layout.is_some());
        let text = IndexedText { name: 0, stamp: 0, traits, version, was_read_for_times };
        let cut = cutter.finish(file.status.size)?;
        match self.stamp {
            Ok(stamp) if is_small => {
                let (CutText { last, .. }, stamp) = (cut, stamp.hash((*name).into()));
                let text = IndexedText { name: *name, stamp, ..text };
                pack.add(&cache.store, text, last.block, last.times, last.filter)?;
            }
            // It can go into the pack once its times have settled.
            Err(Omission::TimeInFuture) if is_small => {
                return Ok(BuildProgress::LeftOut(Omission::TimeInFuture));
            }
            _ => {
                let mut writer = cut.into_writer()?;
                let table = &mut writer.table;
                table.path = absolute(path).into_os_string().into_encoded_bytes();
                table.digest = self.digest.value();
                table.texts.push(text);
                if !file.is_compressed {
                    // A plain file that changes while it is searched is not corrupt.
                    table.checksums.clear();
                }
                let mut stamps = [0; STAMP_SLOTS];
                stamps[file.stamp_slot()] = self.stamp.map_or(0, |stamp| stamp.hash(table.digest));
                writer.finish(stamps)?.save(file.key)?;
            }
        }
        Ok(BuildProgress::Done)
    }
}

impl Drop for IndexBuilder<'_> {
    fn drop(&mut self) {
        let omission = match &*self.progress() {
            BuildProgress::Done => return,
            // The text is empty, so there is nothing to index.
            BuildProgress::Cutting(cutter) if self.has_all(cutter) => return,
            BuildProgress::Cutting(_) => Omission::NotReadInFull,
            BuildProgress::LeftOut(omission) => *omission,
        };
        self.destination.cache.note_omission(self.destination.path, omission);
    }
}
