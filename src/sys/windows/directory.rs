//! Every file is reached by its whole path, which the standard library lets be of any length.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::PathBuf;

use super::files::{file_kind, open};
use super::names::os_str;
use crate::sys::types::{DirectoryUse, FileKind, FileStatus, Links};

/// It holds nothing open, so other programs may rename or remove the directory meanwhile.
#[derive(Debug)]
pub struct DirectoryHandle(PathBuf);

impl DirectoryHandle {
    pub fn status(&self) -> io::Result<FileStatus> {
        FileStatus::at(&self.0)
    }

    pub fn list(&self, mut found: impl FnMut(OsString, FileKind)) -> io::Result<()> {
        for entry in fs::read_dir(&self.0)? {
            let entry = entry?;
            found(entry.file_name(), file_kind(entry.file_type()?));
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
pub struct FileLocation<'a> {
    path: &'a [u8],
    links: Links,
}

impl<'a> FileLocation<'a> {
    pub fn new(path: &'a [u8], links: Links) -> Self {
        Self { path, links }
    }

    pub fn within(self, _directory: &'a DirectoryHandle, _name_start: usize) -> Self {
        self
    }

    /// The listing has told whether this is a link. The flag that would check again also keeps a file
    /// that is stored in the cloud, or deduplicated, from giving its contents.
    pub fn open(self) -> io::Result<File> {
        open(&self.to_path())
    }

    pub fn open_without_waiting(self) -> io::Result<File> {
        if self.is_refused_link() { Err(io::ErrorKind::InvalidInput.into()) } else { self.open() }
    }

    pub fn open_directory(self, _: DirectoryUse) -> io::Result<DirectoryHandle> {
        Ok(DirectoryHandle(self.to_path()))
    }

    pub fn status(self) -> io::Result<FileStatus> {
        match self.is_refused_link() {
            true => Ok(FileStatus::of_stream(FileKind::Symlink)),
            false => FileStatus::at(&self.to_path()),
        }
    }

    fn is_refused_link(self) -> bool {
        self.links == Links::Refuse && self.to_path().is_symlink()
    }

    fn to_path(self) -> PathBuf {
        os_str(self.path).into_owned().into()
    }
}
