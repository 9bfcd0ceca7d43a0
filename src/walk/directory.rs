//! A directory that the walk has entered, through which its files are opened. That is faster than by
//! their whole paths, and works for paths that are longer than the system takes.

use std::fs::File;
use std::io;
use std::sync::{PoisonError, RwLock};

use crate::sys::{DirectoryHandle, DirectoryUse, FileLocation, FileStatus, Links};

/// It stays open while an entry refers to it, unless the walk runs short of descriptors; its files
/// are then opened by their whole paths. Each method takes the whole path of one of its files.
#[derive(Debug)]
pub struct Directory {
    handle: RwLock<Option<DirectoryHandle>>,
    /// Where the name starts in the path of each of its files.
    pub name_start: usize,
    /// This is checked again on opening, since a name may have become a link since it was listed.
    links: Links,
}

impl Directory {
    pub(super) fn new(handle: DirectoryHandle, name_start: usize, links: Links) -> Self {
        Self { handle: RwLock::new(Some(handle)), name_start, links }
    }

    pub(super) fn open_file(&self, path: &[u8]) -> io::Result<File> {
        self.at(path, |location| location.open())
    }

    pub(super) fn open_directory(
        &self,
        path: &[u8],
        purpose: DirectoryUse,
    ) -> io::Result<DirectoryHandle> {
        self.at(path, |location| location.open_directory(purpose))
    }

    /// What opening `path` would find.
    pub fn file_status(&self, path: &[u8]) -> io::Result<FileStatus> {
        self.at(path, |location| location.status())
    }

    pub(super) fn close(&self) {
        *self.handle.write().unwrap_or_else(PoisonError::into_inner) = None;
    }

    fn at<T>(&self, path: &[u8], call: impl FnOnce(FileLocation) -> T) -> T {
        let location = FileLocation::new(path, self.links);
        if let Some(handle) = &*self.handle.read().unwrap_or_else(PoisonError::into_inner) {
            return call(location.within(handle, self.name_start));
        }
        call(location)
    }
}
