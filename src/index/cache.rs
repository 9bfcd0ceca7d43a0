//! The cache as a search uses it: looks a file up, and takes the index of one that was read in full.

use std::fs::File;
use std::io::{self, BufReader, Read};
use std::ops::Range;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use twox_hash::XxHash3_128;

use super::build::{BlockCutter, Cut};
use super::file::{IndexReader, STAMP_SLOTS};
use super::pack::{Pack, Packs, Record, absolute};
use super::plan::{Needs, Plan};
use super::query::Query;
use super::seek::{PieceReader, Seekable, Stored};
use super::stamp::{Digest, Stamp, hash_name};
use super::store::{Draft, Store};
use super::table::{Table, Text, Traits};
use crate::decode::SeekLog;
use crate::decode::peek::Stream;
use crate::input::{Gap, Opener, Raw, Remainder, Source};
use crate::walk::Directory;

/// A compressed file is looked up by its size, and this many bytes from each end.
const SAMPLE: u64 = 4 << 10;
/// A compressed file with less text goes into its directory's pack: a file of its own would waste
/// most of a disk block.
const LEAST_ALONE: u64 = 64 << 10;

pub struct Cache {
    store: Arc<Store>,
    packs: Packs,
    block_size: u64,
    /// Whether a file that has only just been written is waited for, so that it can be stamped.
    pub waits_for_files: bool,
    skipped: AtomicU64,
}

/// One line of `--index=status`.
pub struct Listed {
    pub size: u64,
    /// The path, the number of files and the length of their text, unless the index is unreadable.
    pub contents: Option<(Vec<u8>, usize, u64)>,
}

impl Cache {
    /// Touches nothing until it is used. `limit` is the most that it may hold.
    pub fn new(directory: Option<PathBuf>, limit: u64, block_size: u64) -> Self {
        let (store, (packs, skipped)) = (Arc::new(Store::new(directory, limit)), <_>::default());
        Self { store, packs, block_size, waits_for_files: false, skipped }
    }

    pub fn directory(&self) -> Option<&Path> {
        self.store.directory().ok()
    }

    /// Stores what is still in memory. Returns the reason if anything could not be stored.
    pub fn finish(&self) -> Option<&io::Error> {
        self.packs.save_all(&self.store);
        self.store.evict();
        self.store.failure()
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
    pub fn list(&self) -> io::Result<impl Iterator<Item = Listed>> {
        let contents = |table: Table| (table.path.clone(), table.texts.len(), table.text_len());
        Ok(self.store.list()?.map(move |(size, reader)| Listed {
            size,
            contents: reader.map(|reader| contents(reader.table)),
        }))
    }

    pub fn clear(&self) -> io::Result<()> {
        self.store.clear()
    }

    /// `parent` is where recursion found the file. `query` must be the same for all files.
    pub fn look_up<'a>(
        &'a self,
        path: &'a Path,
        parent: Option<&'a Arc<Directory>>,
        query: &'a Query,
        needs: &'a Needs,
    ) -> Lookup<'a> {
        let bytes = path.as_os_str().as_bytes();
        let (prefix, name) = bytes.split_at(memchr::memrchr(b'/', bytes).map_or(0, |at| at + 1));
        let (pack, name) = (self.packs.get(&self.store, prefix, parent), hash_name(name));
        let record = pack.record(&self.store, name, query);
        Lookup { cache: self, path, parent, query, needs, pack, name, record }
    }
}

/// One file's place in the cache.
pub struct Lookup<'a> {
    cache: &'a Cache,
    path: &'a Path,
    parent: Option<&'a Arc<Directory>>,
    query: &'a Query,
    needs: &'a Needs,
    pack: Arc<Pack>,
    name: u64,
    record: Option<Record>,
}

/// How a file is to be searched.
pub enum Found<'a> {
    /// Only in part. With the ranges of the text that this takes decoding.
    Remainder(Remainder<'a>, Vec<Range<u64>>),
    /// As without an index.
    Whole,
    /// In full, and indexed on the way.
    Unindexed(Box<Builder<'a>>),
}

impl<'a> Lookup<'a> {
    /// What is left of a small file that need not even be opened: nothing. `output` is the device
    /// and inode of standard output, which the search must be able to recognise.
    pub fn skip_unopened(&self, output: Option<(u64, u64)>) -> Option<Remainder<'static>> {
        let record = self.record.filter(|record| self.can_skip(record))?;
        let status = self.parent?.status(self.path.as_os_str().as_bytes()).ok()?;
        let (stamp, is_ours) = (Stamp::from(&status), status.st_uid == self.cache.store.user);
        // Any other mode leaves it to the user's groups, which may have changed.
        let readable = if is_ours { 0o400 } else { 0o444 };
        let is_sure = status.st_mode & readable == readable
            && stamp.hash(self.name.into()) == record.text.stamp
            && output != Some((stamp.device, stamp.inode));
        is_sure.then(|| nothing_of(&record))
    }

    fn can_skip(&self, record: &Record) -> bool {
        // An operand in which no record starts gets a hint.
        let is_quiet = self.parent.is_some() || self.needs.units(&record.block) > 0;
        !record.may_match && is_quiet && self.needs.can_skip(record.text.traits, &record.block)
    }

    /// `meter` counts stored bytes for the progress bar.
    pub fn find(
        &'a self,
        raw: &'a Raw,
        opener: &Opener,
        meter: Option<&'a AtomicU64>,
    ) -> Found<'a> {
        let stamp = Stamp::from(&raw.metadata);
        // The files that the kernel makes up as they are read take no space, and keep their times.
        if raw.size().is_none() || raw.metadata.blocks() == 0 {
            return Found::Whole;
        }
        match self.record.filter(|record| record.text.stamp == stamp.hash(self.name.into())) {
            Some(record) if self.can_skip(&record) => {
                Found::Remainder(nothing_of(&record), Vec::new())
            }
            Some(_) => Found::Whole,
            None => self.find_alone(raw, stamp, opener, meter).unwrap_or(Found::Whole),
        }
    }

    /// Looks for an index file that is about this file alone.
    fn find_alone(
        &'a self,
        raw: &'a Raw,
        stamp: Stamp,
        opener: &Opener,
        meter: Option<&'a AtomicU64>,
    ) -> Option<Found<'a>> {
        let Cache { store, block_size, waits_for_files, .. } = self.cache;
        let mut sample = Vec::with_capacity(2 * SAMPLE as usize + 8);
        let add = |at: u64, sample: &mut Vec<u8>| {
            let start = sample.len();
            sample.resize(start + SAMPLE.min(stamp.size) as usize, 0);
            Stored(&raw.file, at).read_exact(&mut sample[start..]).ok()
        };
        add(0, &mut sample)?;
        let is_compressed = opener.is_compressed(raw, &sample)?;
        if is_compressed {
            add(stamp.size.saturating_sub(SAMPLE), &mut sample)?;
            sample.extend(stamp.size.to_le_bytes());
        } else {
            sample = [stamp.device, stamp.inode].map(u64::to_le_bytes).concat();
        }
        if *waits_for_files {
            stamp.wait_to_settle();
        }
        let (key, is_settled) = (XxHash3_128::oneshot(&sample), stamp.time_to_settle().is_zero());
        let file = Identity { file: &raw.file, key, stamp, is_compressed, is_settled };
        let index = (is_compressed || stamp.size > *block_size).then(|| file.fresh_index(store));
        if let Some(index) = index.flatten()
            && let Some(candidates) = index.candidates(self.query)
        {
            return self.remainder(&file, index, &candidates, opener, meter);
        }
        (store.failure().is_none() && (is_compressed || is_settled)).then(|| {
            let cutter = Mutex::new(Some(BlockCutter::new(Draft::new(store), *block_size)));
            let (log, digest) = (SeekLog::new(*block_size), Digest::default());
            Found::Unindexed(Box::new(Builder { lookup: self, file, log, digest, cutter }))
        })
    }

    /// `None` if an ordinary search is needed, or is as quick.
    fn remainder(
        &self,
        file: &Identity,
        index: IndexReader,
        candidates: &[bool],
        opener: &Opener,
        meter: Option<&'a AtomicU64>,
    ) -> Option<Found<'a>> {
        let (traits, len) = (index.table.texts.first()?.traits, index.table.text_len());
        let Plan { runs, gaps } = Plan::new(&index.table.blocks, traits, candidates, self.needs)?;
        let Identity { is_compressed, stamp: Stamp { size: stored, .. }, .. } = *file;
        let share = |text: u64| (text as f64 / len as f64 * stored as f64) as u64;
        let (mut text, mut decoded) = (None::<Stream>, Vec::new());
        if !runs.is_empty() {
            let seekable = Seekable { file: file.file.try_clone().ok()?, index, is_compressed };
            let pieces = seekable.pieces(&runs);
            decoded.extend(pieces.iter().map(|piece| piece.decoded_from..piece.range.end));
            seekable.repays(&pieces, opener.budget.threads).then_some(())?;
            let meter = meter.map(|meter| (meter, stored as f64 / len as f64));
            text = Some(Box::new(PieceReader::new(seekable, pieces, opener.budget, meter)));
        }
        let after_runs = len - runs.last().map_or(0, |run| run.end);
        meter.inspect(|meter| _ = meter.fetch_add(share(after_runs), Relaxed));
        let (has_mark, size) = (traits.has_mark, (!is_compressed).then_some(stored));
        Some(Found::Remainder(Remainder { text, runs, gaps, has_mark, size }, decoded))
    }
}

fn nothing_of(&Record { text, block, .. }: &Record) -> Remainder<'static> {
    let gaps = vec![Gap { range: 0..block.len, lines: block.lines }];
    Remainder { gaps, has_mark: text.traits.has_mark, ..Remainder::default() }
}

/// An open file, and what its index is known by.
struct Identity<'a> {
    file: &'a File,
    key: u128,
    stamp: Stamp,
    is_compressed: bool,
    /// Whether its times were safely in the past before any of its text was read.
    is_settled: bool,
}

impl Identity<'_> {
    fn slot(&self) -> usize {
        self.stamp.inode as usize % STAMP_SLOTS
    }

    fn is_unchanged(&self) -> bool {
        self.file.metadata().is_ok_and(|now| Stamp::from(&now) == self.stamp)
    }

    fn fresh_index(&self, store: &Store) -> Option<IndexReader> {
        let index = store.open(self.key, Duration::ZERO)?;
        let stamp = self.stamp.hash(index.table.digest);
        if index.stamps[self.slot()] == stamp {
            return Some(index);
        }
        let digest = self.is_compressed.then(Digest::default)?;
        let stored = digest.reading(Stored(self.file, 0));
        io::copy(&mut BufReader::with_capacity(128 << 10, stored), &mut io::sink()).ok()?;
        let is_same = digest.value() == index.table.digest && self.is_unchanged();
        if is_same && self.is_settled {
            store.set_stamp(self.key, index.stamp_at(self.slot()), stamp);
        }
        is_same.then_some(index)
    }
}

/// Indexes one file from the text that a search shows it.
pub struct Builder<'a> {
    lookup: &'a Lookup<'a>,
    file: Identity<'a>,
    log: SeekLog,
    digest: Digest,
    /// `None` once it has been given up.
    cutter: Mutex<Option<BlockCutter<Draft>>>,
}

impl Builder<'_> {
    pub fn is_compressed(&self) -> bool {
        self.file.is_compressed
    }

    /// Opens a compressed file in such a way that its seek points and its hash are noted.
    pub fn open_compressed<'s>(&'s self, raw: &'s Raw, opener: &Opener<'s>) -> Option<Source<'s>> {
        opener.open_logged(Box::new(self.digest.reading(raw)), &self.log)
    }

    /// Takes the `text` at `offset`. If any is left out, the file is not indexed.
    pub fn add(&self, offset: u64, text: &[u8]) {
        let mut cutter = self.cutter.lock().unwrap_or_else(PoisonError::into_inner);
        let next = cutter.as_mut().filter(|cutter| cutter.len() == offset);
        let outcome = next.map(|cutter| cutter.add(text, &self.log));
        if !matches!(outcome, Some(Ok(()))) {
            *cutter = None;
            // Nothing else would empty the log.
            self.log.take_before(u64::MAX);
        }
        if let Some(Err(error)) = outcome {
            self.lookup.cache.store.fail(error);
        }
    }

    /// Stores the index, if the whole text has come without a fault.
    pub fn finish(&self, traits: Traits) {
        let Self { file, log, .. } = self;
        let len = if file.is_compressed { log.text_len() } else { Some(file.stamp.size) };
        let cutter = self.cutter.lock().unwrap_or_else(PoisonError::into_inner).take();
        let cutter =
            cutter.filter(|it| it.len() > 0 && Some(it.len()) == len && file.is_unchanged());
        if let Some(Err(error)) = cutter.map(|cutter| self.store(cutter, traits)) {
            self.lookup.cache.store.fail(error);
        }
    }

    fn store(&self, cutter: BlockCutter<Draft>, traits: Traits) -> io::Result<()> {
        let (Lookup { cache, path, pack, name, .. }, file) = (self.lookup, &self.file);
        let least_alone = if file.is_compressed { LEAST_ALONE } else { u64::MAX };
        let mut writer = match cutter.finish()? {
            Cut::Blocks(writer) => writer,
            Cut::OneBlock(block, filter, mut writer) => {
                if block.len < least_alone.min(cache.block_size + 1) {
                    let text = Text { name: *name, stamp: file.stamp.hash((*name).into()), traits };
                    let added =
                        file.is_settled.then(|| pack.add(&cache.store, text, block, filter));
                    return added.unwrap_or(Ok(()));
                }
                writer.add_block(block, filter)?;
                writer
            }
        };
        writer.table.path = absolute(path).into_os_string().into_vec();
        writer.table.digest = self.digest.value();
        writer.table.texts.push(Text { traits, ..Text::default() });
        let mut stamps = [0; STAMP_SLOTS];
        if file.is_settled {
            stamps[file.slot()] = file.stamp.hash(writer.table.digest);
        }
        writer.finish(stamps)?.save(file.key)
    }
}
