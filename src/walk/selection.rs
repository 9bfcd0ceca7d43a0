//! Which files the command line asks for.

use super::filters::Filters;
use super::glob::{Name, NameFilter, Verdict};
use super::ignore::IgnoreFiles;
use super::order::Order;
use super::shard::Shard;
use crate::sys::FileKind;

/// `-d`: what to do with a directory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Directories {
    #[default]
    Read,
    Skip,
    Recurse,
}

/// `-D`: what to do with a device, a FIFO or a socket.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Devices {
    Read,
    Skip,
    /// Read operands, and skip what recursion finds, even through a link.
    ReadNamed,
}

#[derive(Default)]
pub struct Selection {
    pub directories: Directories,
    /// `-R`: follow the symbolic links found by recursion. Operands are always followed.
    pub follow_links: bool,
    /// `None` reads operands, and under `-R` whatever else is not a FIFO.
    pub devices: Option<Devices>,
    pub names: NameFilter,
    pub ignore_files: Option<IgnoreFiles>,
    pub filters: Filters,
    /// `None` for operands as they are given, and each directory in byte order.
    pub order: Option<Order>,
    pub shard: Option<Shard>,
    /// Whether a link to a directory that holds it is an error, and not only worth a warning, and
    /// whether a broken one is an error even if the filters leave it out.
    pub refuses_bad_links: bool,
}

impl Selection {
    /// Whether recursion can come across a file that is not a regular one.
    pub fn may_yield_devices(&self) -> bool {
        self.devices.map_or(self.follow_links, |devices| devices == Devices::Read)
    }

    /// Whether recursion reads a file of this type.
    pub(super) fn reads(&self, kind: FileKind) -> bool {
        match kind {
            FileKind::Regular => true,
            // A FIFO without a writer would block the search for ever.
            FileKind::Pipe => self.devices == Some(Devices::Read),
            _ => self.may_yield_devices(),
        }
    }

    /// `None` if the file is left out, and `false` if it is wanted only in case it is an archive.
    pub(super) fn includes(&self, name: Name, archives: bool) -> Option<bool> {
        match self.names.judge_file(name) {
            Verdict::Included => Some(true),
            Verdict::NotIncluded => archives.then_some(false),
            Verdict::Excluded => None,
        }
    }
}
