//! Looks a file up in the cache, and decides how it is to be searched.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::build::{Destination, IndexBuilder};
use super::cache::{Cache, CachePurpose};
use super::demands::Demands;
use super::format::{IndexedText, Version};
use super::identity::FileIdentity;
use super::omission::Omission;
use super::pack::{Pack, PackEntry, hash_name};
use super::partial::{FileReading, PartialRead};
use super::stamp::{FileStamp, wait_to_settle};
use crate::frame::Head;
use crate::input::Remainder;
use crate::sys::{self, FileId, FileKind, OsStrExt};
use crate::walk::Directory;

/// One file's place in the cache.
pub struct Lookup<'a> {
    cache: &'a Cache,
    path: &'a Path,
    parent: Option<&'a Arc<Directory>>,
    demands: &'a Demands,
    pack: Arc<Pack>,
    /// The hash of its name, and what its directory's pack has under that.
    name: u64,
    entry: Option<PackEntry>,
}

/// How a file is to be searched.
pub enum Approach<'a> {
    InPart(Box<PartialRead<'a>>),
    /// As without an index.
    InFull,
    /// In full, and indexed on the way.
    Indexing(Box<IndexBuilder<'a>>),
}

impl Cache {
    /// `parent` is where recursion found the file. `demands` must be the same for all files.
    pub fn look_up<'a>(
        &'a self,
        path: &'a Path,
        parent: Option<&'a Arc<Directory>>,
        demands: &'a Demands,
    ) -> Lookup<'a> {
        let bytes = path.as_bytes();
        let last_separator = bytes.iter().rposition(|&byte| sys::is_separator(byte));
        let (prefix, name) = bytes.split_at(last_separator.map_or(0, |at| at + 1));
        let (pack, name) = (self.packs.get(&self.store, prefix, parent), hash_name(name));
        let entry = pack.entry(&self.store, name, &demands.query);
        Lookup { cache: self, path, parent, demands, pack, name, entry }
    }
}

impl<'a> Lookup<'a> {
    /// What is left of a small file that need not even be opened: nothing. `output` is standard
    /// output, which the search must be able to recognise.
    pub fn skip_unopened(&self, output: Option<FileId>) -> Option<Remainder<'static>> {
        let entry @ PackEntry { text, block, .. } = self.entry.as_ref()?;
        let Demands { head, limits, .. } = self.demands;
        if entry.may_match || *head || !limits.can_skip(text.traits, block) || !self.accepts(text) {
            return None;
        }
        let status = self.parent?.file_status(self.path.as_bytes()).ok()?;
        let is_sure = status.is_surely_readable()
            && self.is_fresh(entry, self.cache.file_systems.stamp_unopened(&status))
            && output != Some(status.id);
        is_sure.then(|| Remainder::nothing_of(block.len, block.lines, text.traits.has_mark))
    }

    fn is_fresh(&self, entry: &PackEntry, stamp: Option<FileStamp>) -> bool {
        stamp.is_some_and(|stamp| stamp.hash(self.name.into()) == entry.text.stamp)
    }

    /// Whether the index of `text` has all that this search would have a new one hold.
    fn accepts(&self, text: &IndexedText) -> bool {
        (text.version == Version::LATEST || self.cache.purpose == CachePurpose::Search)
            && (text.was_read_for_times || !self.demands.times)
    }

    pub fn approach(&'a self, reading: FileReading<'a, '_>) -> Approach<'a> {
        self.try_approach(reading).unwrap_or_else(|omission| {
            self.cache.note_omission(self.path, omission);
            Approach::InFull
        })
    }

    fn try_approach(&'a self, reading: FileReading<'a, '_>) -> Result<Approach<'a>, Omission> {
        let (Self { cache, path, name, .. }, FileReading { raw, opener, .. }) = (self, reading);
        if raw.status.kind != FileKind::Regular {
            return Err(Omission::NotAFile);
        } else if raw.status.size == 0 {
            return Ok(Approach::InFull);
        }
        let stamp = cache.file_systems.stamp(&raw.file, &raw.status);
        let entry = self.entry.as_ref().filter(|entry| self.is_fresh(entry, stamp));
        if let Some(approach) = entry.and_then(|entry| self.by_pack(entry, reading)) {
            return Ok(approach);
        }
        let file = FileIdentity::new(raw, stamp, opener)?;
        if cache.purpose == CachePurpose::Build {
            wait_to_settle(file.status);
        }
        let may_have_own_index = file.is_compressed || file.status.size > cache.block_size;
        if may_have_own_index && let Some(approach) = self.by_own_index(&file, reading) {
            return Ok(approach);
        } else if !file.is_compressed && stamp.is_none() {
            return Err(Omission::NoStamp);
        }
        // The many files of a new tree would crowd the others out of the history.
        let may_keep_changing = may_have_own_index || self.entry.is_some() && entry.is_none();
        let is_wanted = cache.store.is_writable()
            && (!may_keep_changing || cache.is_worth_indexing(file.lasting_name, file.status));
        if !is_wanted {
            return Ok(Approach::InFull);
        }
        let destination = Destination { cache, path, pack: &self.pack, name: *name };
        Ok(Approach::Indexing(Box::new(IndexBuilder::new(destination, file, opener.budget)?)))
    }

    /// Goes by the entry of a small file. `None` if it needs a new one.
    fn by_pack(&self, entry: &PackEntry, reading: FileReading<'a, '_>) -> Option<Approach<'a>> {
        if reading.needs_head() && entry.block.len <= Head::MAX_LEN as u64 {
            return Some(Approach::InFull);
        }
        self.accepts(&entry.text).then(|| in_part(reading.of_small_text(entry, self.demands)))
    }

    /// Goes by the index file that is about this file alone. `None` if it needs a new one.
    fn by_own_index(
        &self,
        file: &FileIdentity,
        reading: FileReading<'a, '_>,
    ) -> Option<Approach<'a>> {
        let (store, key) = (&self.cache.store, file.key);
        let index = store.open(key, Duration::ZERO)?;
        let (text, has_stamp) = (*index.table.texts.first()?, file.has_stamp_in(&index));
        if !self.accepts(&text) || !has_stamp && !file.is_compressed {
            return None;
        }
        let planned = reading.plan_large_text(file, index, self.demands).ok()?;
        // An index of an earlier version is replaced when its file must be read in full anyway.
        if text.version != Version::LATEST && planned.as_ref().is_none_or(|it| it.skips_nothing()) {
            return None;
        }
        let Some(planned) = planned else { return Some(Approach::InFull) };
        let needs_digest = !has_stamp || planned.decodes_unchecked();
        if needs_digest && !file.has_digest_in(&planned.index, store) {
            return None;
        }
        // After a fault, the next search reads the whole file, and finds all that is left of it.
        Some(in_part(reading.of_large_text(planned, move || store.remove(key))))
    }
}

fn in_part(read: Option<PartialRead>) -> Approach {
    read.map_or(Approach::InFull, |read| Approach::InPart(Box::new(read)))
}
