//! `--shard`: which of the walk's entries, and which of their bytes, one of several searches takes.
//!
//! The entries are laid end to end in the walk's order, and the total is cut into equal ranges. Only
//! names and sizes are used, so searches that see the same files agree without talking.

use std::fs;
use std::ops::Range;

use super::entry::{Entry, Slice};
use crate::sys::OsStrExt;

/// A smaller file goes whole to one shard. It is searched in less time than a process takes to start.
const MIN_SPLIT: u64 = 256 << 10;

#[derive(Clone, Copy, Debug)]
pub struct Shard {
    /// From 1 to `count`.
    pub number: u32,
    pub count: u32,
}

impl Shard {
    /// This shard's share of `entries`, in their order.
    /// Without `slices_files`, each file goes whole to one shard.
    pub(super) fn select(
        self,
        entries: impl Iterator<Item = Entry>,
        slices_files: bool,
    ) -> Vec<Entry> {
        // An empty file or a message counts as one byte, so that exactly one shard holds it.
        let sized: Vec<_> = entries.map(|entry| (stored_size(&entry).max(1), entry)).collect();
        let total: u128 = sized.iter().map(|&(size, _)| u128::from(size)).sum();
        let cut = |number: u32| total * u128::from(number) / u128::from(self.count);
        let (from, to, mut start) = (cut(self.number - 1), cut(self.number), 0);
        let take = |(size, entry): (u64, Entry)| {
            let within = |cut: u128| cut.saturating_sub(start).min(size.into()) as u64;
            let bytes = within(from)..within(to);
            start += u128::from(size);
            Self::take(entry, size, bytes, slices_files)
        };
        sized.into_iter().filter_map(take).collect()
    }

    /// What is left of an entry of which `bytes` fall to this shard.
    fn take(mut entry: Entry, size: u64, bytes: Range<u64>, slices_files: bool) -> Option<Entry> {
        let has_middle = bytes.contains(&(size / 2));
        let is_cut = !bytes.is_empty() && bytes != (0..size);
        match &mut entry {
            Entry::File { slice, .. } if is_cut && slices_files && size >= MIN_SPLIT => {
                let end = if bytes.end == size { u64::MAX } else { bytes.end };
                *slice = Some(Box::new(Slice { bytes: bytes.start..end, has_middle }));
                Some(entry)
            }
            _ => has_middle.then_some(entry),
        }
    }
}

/// 0 for what is not a regular file. If the size cannot be had, opening the file will say why.
fn stored_size(entry: &Entry) -> u64 {
    match entry {
        Entry::File { path, parent: Some(parent), .. } => {
            parent.file_status(path.as_bytes()).map_or(0, |status| status.size)
        }
        Entry::File { path, .. } => {
            fs::metadata(path).ok().filter(|found| found.is_file()).map_or(0, |found| found.len())
        }
        _ => 0,
    }
}
