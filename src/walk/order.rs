//! `--sort` and `--sortr`: orders other than the walk's own, which need every entry first.

use std::fs::Metadata;
use std::io;
use std::time::SystemTime;

use super::entry::Entry;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SortKey {
    Path,
    Modified,
    Accessed,
    Created,
}

#[derive(Clone, Copy, Debug)]
pub struct Order {
    pub key: SortKey,
    pub is_reversed: bool,
}

impl SortKey {
    /// `None` for a key that is no time.
    pub fn time(self, metadata: &Metadata) -> Option<io::Result<SystemTime>> {
        match self {
            Self::Path => None,
            Self::Modified => Some(metadata.modified()),
            Self::Accessed => Some(metadata.accessed()),
            Self::Created => Some(metadata.created()),
        }
    }
}

impl Order {
    /// Entries without a time count as the latest. Those with the same time keep their order.
    pub(super) fn sort(self, entries: impl Iterator<Item = Entry>) -> Vec<Entry> {
        let with_time = |entry: Entry| {
            let metadata = (self.key != SortKey::Path).then(|| entry.path().metadata().ok());
            let time = metadata.flatten().and_then(|metadata| self.key.time(&metadata)?.ok());
            ((time.is_none(), time), entry)
        };
        let mut entries: Vec<_> = entries.map(with_time).collect();
        entries.sort_by(|(time, entry), (other_time, other)| {
            let order = match self.key {
                SortKey::Path => entry.path().cmp(other.path()),
                _ => time.cmp(other_time),
            };
            if self.is_reversed { order.reverse() } else { order }
        });
        entries.into_iter().map(|(_, entry)| entry).collect()
    }
}
