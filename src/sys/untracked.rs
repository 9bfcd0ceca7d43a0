//! Stands in for `unix::changes` where no file's status is sure to show every change to its bytes.
//!
//! POSIX lets a write through a mapping go without a time until the writer itself asks for one. NTFS
//! may give it none either, and on Windows a program can set the change time, or stop it.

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
