//! What an open file's index is known by, and whether an index is still true of that file.

use std::fs::File;

use twox_hash::{XxHash3_64, XxHash3_128};

use super::format::{IndexReader, STAMP_SLOTS};
use super::omission::Omission;
use super::stamp::{FileStamp, time_to_settle};
use super::store::Store;
use super::stored::Digest;
use crate::input::{Opener, Raw};
use crate::sys::{FileExt, FileStatus};

/// A compressed file is looked up by its size, and this many bytes from each end.
const SAMPLE: u64 = 4 << 10;
/// So many first bytes tell a file from an earlier one that had its inode.
const OPENING: usize = 64;

#[derive(Clone, Copy)]
pub struct FileIdentity<'a> {
    pub file: &'a File,
    /// From before any of its bytes were read.
    pub status: &'a FileStatus,
    pub stamp: Option<FileStamp>,
    pub is_compressed: bool,
    /// The name of its index in the store.
    pub key: u128,
    /// A name that stays the same while the file grows.
    pub lasting_name: u64,
}

impl<'a> FileIdentity<'a> {
    pub fn new(raw: &'a Raw, stamp: Option<FileStamp>, opener: &Opener) -> Result<Self, Omission> {
        let (file, status) = (&raw.file, &raw.status);
        let sample_len = SAMPLE.min(status.size);
        let read_sample = |at| {
            let mut sample = vec![0; sample_len as usize];
            let outcome = file.read_exact_at(&mut sample, at);
            outcome.map(|()| sample).map_err(|_| Omission::NotReadInFull)
        };
        let head = read_sample(0)?;
        let is_compressed = opener.is_compressed(raw, &head).ok_or(Omission::NeedsConversion)?;
        let place = [status.id.device, status.id.inode].map(u64::to_le_bytes).concat();
        let lasting_name =
            XxHash3_64::oneshot(&[&place, &head[..head.len().min(OPENING)]].concat());
        let key = XxHash3_128::oneshot(&if is_compressed {
            let tail = read_sample(status.size - sample_len)?;
            [&head[..], &tail, &status.size.to_le_bytes()].concat()
        } else {
            place
        });
        Ok(Self { file, status, stamp, is_compressed, key, lasting_name })
    }

    /// The stamp, if it will show every change from now on. Only what is read after this call may
    /// be stored under it.
    pub fn reliable_stamp(&self) -> Result<FileStamp, Omission> {
        let stamp = self.stamp.ok_or(Omission::NoStamp)?;
        if !time_to_settle(self.status).is_zero() {
            return Err(Omission::TimeInFuture);
        }
        stamp.covers_mapped_writes(self.file).then_some(stamp).ok_or(Omission::NoStamp)
    }

    pub fn stamp_slot(&self) -> usize {
        self.status.id.inode as usize % STAMP_SLOTS
    }

    pub fn is_unchanged(&self) -> bool {
        let version = |status: &FileStatus| (status.size, status.modified, status.changed);
        FileStatus::of(self.file).is_ok_and(|now| version(&now) == version(self.status))
    }

    pub fn has_stamp_in(&self, index: &IndexReader) -> bool {
        let stored = index.stamps[self.stamp_slot()];
        self.stamp.is_some_and(|stamp| stamp.hash(index.table.digest) == stored)
    }

    /// Whether a compressed file has the very bytes that `index` was made from. If so, its stamp is
    /// added to the index, which spares the next search from reading them all.
    pub fn has_digest_in(&self, index: &IndexReader, store: &Store) -> bool {
        let new_stamp = (!self.has_stamp_in(index)).then(|| self.reliable_stamp().ok()).flatten();
        let digest = index.table.digest;
        let is_same =
            Digest::of_file(self.file).is_ok_and(|it| it == digest) && self.is_unchanged();
        if is_same && let Some(stamp) = new_stamp {
            store.set_stamp(self.key, index.stamp_at(self.stamp_slot()), stamp.hash(digest));
        }
        is_same
    }
}
