//! Looks a file up in the cache, and decides how it is to be searched.

use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use super::build::{Builder, Destination};
use super::cache::{Cache, CachePurpose};
use super::format::{IndexReader, Version};
use super::identity::FileIdentity;
use super::omission::Omission;
use super::pack::{Pack, PackEntry, hash_name};
use super::plan::{Needs, Plan};
use super::query::Query;
use super::read::{CheckedText, SeekableFile, SpanReader};
use super::stamp::{Stamp, wait_to_settle};
use crate::decode::peek::Stream;
use crate::input::{Gap, Opener, Raw, Remainder};
use crate::sys::{self, FileKind, OsStrExt};
use crate::walk::Directory;

/// One file's place in the cache.
pub struct Lookup<'a> {
    cache: &'a Cache,
    path: &'a Path,
    parent: Option<&'a Arc<Directory>>,
    query: &'a Query,
    needs: &'a Needs,
    pack: Arc<Pack>,
    /// The hash of its name, and what its directory's pack has under that.
    name: u64,
    entry: Option<PackEntry>,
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

impl Cache {
    /// `parent` is where recursion found the file. `query` must be the same for all files.
    pub fn look_up<'a>(
        &'a self,
        path: &'a Path,
        parent: Option<&'a Arc<Directory>>,
        query: &'a Query,
        needs: &'a Needs,
    ) -> Lookup<'a> {
        let bytes = path.as_bytes();
        let last_separator = bytes.iter().rposition(|&byte| sys::is_separator(byte));
        let (prefix, name) = bytes.split_at(last_separator.map_or(0, |at| at + 1));
        let (pack, name) = (self.packs.get(&self.store, prefix, parent), hash_name(name));
        let entry = pack.entry(&self.store, name, query);
        let entry = entry.filter(|entry| self.accepts(entry.text.version));
        Lookup { cache: self, path, parent, query, needs, pack, name, entry }
    }

    fn accepts(&self, version: Version) -> bool {
        version == Version::LATEST || self.purpose == CachePurpose::Search
    }
}

impl<'a> Lookup<'a> {
    /// What is left of a small file that need not even be opened: nothing. `output` is the device
    /// and inode of standard output, which the search must be able to recognise.
    pub fn skip_unopened(&self, output: Option<(u64, u64)>) -> Option<Remainder<'static>> {
        let entry = self.entry.as_ref().filter(|entry| self.can_skip(entry))?;
        let status = self.parent?.file_status(self.path.as_bytes()).ok()?;
        let is_sure = status.is_surely_readable()
            && self.is_fresh(entry, self.cache.file_systems.stamp_unopened(&status))
            && output != Some((status.id.device, status.id.inode));
        is_sure.then(|| nothing_of(entry))
    }

    fn is_fresh(&self, entry: &PackEntry, stamp: Option<Stamp>) -> bool {
        stamp.is_some_and(|stamp| stamp.hash(self.name.into()) == entry.text.stamp)
    }

    fn can_skip(&self, entry: &PackEntry) -> bool {
        // An operand in which no record starts gets a hint.
        let is_quiet = self.parent.is_some() || self.needs.units(&entry.block) > 0;
        !entry.may_match && is_quiet && self.needs.can_skip(entry.text.traits, &entry.block)
    }

    /// `meter` counts stored bytes for the progress bar.
    pub fn find(
        &'a self,
        raw: &'a Raw,
        opener: &Opener,
        meter: Option<&'a AtomicU64>,
    ) -> Found<'a> {
        self.try_find(raw, opener, meter).unwrap_or_else(|omission| {
            self.cache.note_omission(self.path, omission);
            Found::Whole
        })
    }

    fn try_find(
        &'a self,
        raw: &'a Raw,
        opener: &Opener,
        meter: Option<&'a AtomicU64>,
    ) -> Result<Found<'a>, Omission> {
        if raw.status.kind != FileKind::Regular {
            return Err(Omission::NotAFile);
        } else if raw.status.size == 0 {
            return Ok(Found::Whole);
        }
        let stamp = self.cache.file_systems.stamp(&raw.file, &raw.status);
        match self.entry.as_ref().filter(|entry| self.is_fresh(entry, stamp)) {
            Some(entry) if self.can_skip(entry) => {
                return Ok(Found::Remainder(nothing_of(entry), Vec::new()));
            }
            Some(_) => return Ok(Found::Whole),
            None => {}
        }
        let file = FileIdentity::new(raw, stamp, opener)?;
        if self.cache.purpose == CachePurpose::Build {
            wait_to_settle(file.status);
        }
        let may_have_own_index = file.is_compressed || file.status.size > self.cache.block_size;
        if may_have_own_index && let Some(found) = self.use_own_index(&file, opener, meter) {
            return Ok(found);
        }
        if !file.is_compressed && stamp.is_none() {
            return Err(Omission::NoStamp);
        }
        // The many files of a new tree would crowd the others out of the history.
        let is_new_and_small = !may_have_own_index && self.entry.is_none();
        let is_wanted = self.cache.store.is_writable()
            && (is_new_and_small || self.cache.is_worth_indexing(file.lasting_name, file.status));
        if !is_wanted {
            return Ok(Found::Whole);
        }
        let Self { cache, path, name, .. } = *self;
        let destination = Destination { cache, path, pack: &self.pack, name };
        Ok(Found::Unindexed(Box::new(Builder::new(destination, file, opener.budget)?)))
    }

    /// Goes by the index file that is about this file alone. `None` if it needs a new one.
    fn use_own_index(
        &self,
        file: &FileIdentity,
        opener: &Opener,
        meter: Option<&'a AtomicU64>,
    ) -> Option<Found<'a>> {
        let store = &self.cache.store;
        let index = store.open(file.key, Duration::ZERO)?;
        let (text, has_stamp) = (*index.table.texts.first()?, file.has_stamp_in(&index));
        if !self.cache.accepts(text.version) || !has_stamp && !file.is_compressed {
            return None;
        }
        let candidates = index.candidates(self.query)?;
        let Some(plan) = Plan::new(&index.table.blocks, text.traits, &candidates, self.needs)
        else {
            return read_in_full(text.version);
        };
        if plan.gaps.is_empty() && text.version != Version::LATEST {
            return None;
        }
        let spans = index.table.spans(&plan.runs, file.is_compressed);
        if !index.table.repays(&spans, file.is_compressed, opener.budget.threads) {
            return read_in_full(text.version);
        }
        // Without checksums, only the digest can show that what is decoded is sound.
        let is_unchecked = file.is_compressed && index.table.checksums.is_empty();
        let needs_digest = !has_stamp || is_unchecked && !spans.is_empty();
        if needs_digest && !file.has_digest_in(&index, store) {
            return None;
        }
        let decoded = spans.iter().map(|span| span.decoded_from..span.range.end).collect();
        let Some(remainder) = self.remainder(file, index, plan, opener, meter) else {
            return Some(Found::Whole);
        };
        Some(Found::Remainder(remainder, decoded))
    }

    /// `None` if the process has no descriptor to spare.
    fn remainder(
        &self,
        file: &FileIdentity,
        index: IndexReader,
        Plan { runs, gaps }: Plan,
        opener: &Opener,
        meter: Option<&'a AtomicU64>,
    ) -> Option<Remainder<'a>> {
        let FileIdentity { is_compressed, key, status, .. } = *file;
        let (has_mark, len) = (index.table.texts.first()?.traits.has_mark, index.table.text_len());
        let meter = meter.map(|meter| (meter, status.size as f64 / len as f64));
        let mut text = None::<Stream>;
        if !runs.is_empty() {
            let checks = index.table.checks_of(&runs);
            let file = Arc::new(file.file.try_clone().ok()?);
            let seekable = SeekableFile { file, index, is_compressed };
            let spans = SpanReader::new(seekable, &runs, opener.budget, meter);
            // The next search then reads the whole file, and finds all that is left of it.
            let store = &self.cache.store;
            text = Some(Box::new(CheckedText::new(spans, checks, move || store.remove(key))));
        }
        if let Some((meter, stored_per_byte)) = meter {
            let after_runs = len - runs.last().map_or(0, |run| run.end);
            meter.fetch_add((after_runs as f64 * stored_per_byte) as u64, Relaxed);
        }
        Some(Remainder {
            text,
            runs,
            gaps,
            has_mark,
            size: (!is_compressed).then_some(status.size),
        })
    }
}

/// An index of an earlier version is replaced when its file must be read in full anyway.
fn read_in_full<'a>(version: Version) -> Option<Found<'a>> {
    (version == Version::LATEST).then_some(Found::Whole)
}

fn nothing_of(PackEntry { text, block, .. }: &PackEntry) -> Remainder<'static> {
    let gaps = vec![Gap { range: 0..block.len, lines: block.lines }];
    Remainder { gaps, has_mark: text.traits.has_mark, ..Remainder::default() }
}
