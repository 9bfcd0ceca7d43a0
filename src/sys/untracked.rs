//! No file system of Windows is sure to show every change in a file's status. NTFS may give no time to
//! a write through a mapping, and a program can set the change time, or stop it for its own writes.

use std::fs::File;
use std::io;

#[derive(Clone, Copy)]
pub struct ChangeTracking {
    pub mount: Option<u64>,
}

impl ChangeTracking {
    pub fn of(_file: &File) -> Option<Self> {
        None
    }

    pub fn expose_mapped_writes(&self, _file: &File) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
