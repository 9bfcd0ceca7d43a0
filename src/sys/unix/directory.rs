//! Reaches files through the descriptor of their directory, which spares the kernel a lookup for each
//! component of a path, and puts no limit on the length of one.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::{Mutex, PoisonError};

use rustix::fs::{AtFlags, CWD, FileType, Mode, OFlags, fstat, openat, statat};

use super::files::kind_of;
use super::names::os_string;
use crate::sys::types::{DirectoryUse, FileKind, FileStatus, Links};

/// The most that one system call is given of a path: below every system's `PATH_MAX`, and below
/// the number of symbolic links that it follows in one lookup.
const MAX_STEP_BYTES: usize = 1000;
const MAX_STEP_COMPONENTS: usize = 30;

/// Opens a directory that need not be readable, to look names up in it.
#[cfg(target_os = "linux")]
const SEARCH_ONLY: OFlags = OFlags::PATH;
#[cfg(not(target_os = "linux"))]
const SEARCH_ONLY: OFlags = OFlags::RDONLY;

/// An open directory.
#[derive(Debug)]
pub struct DirectoryHandle {
    descriptor: OwnedFd,
    purpose: DirectoryUse,
}

impl DirectoryHandle {
    pub fn status(&self) -> io::Result<FileStatus> {
        Ok(FileStatus::from_stat(&fstat(&self.descriptor)?))
    }

    /// Gives each name in the directory, in no order, until an error. It may be called once.
    pub fn list(&self, mut found: impl FnMut(OsString, FileKind)) -> io::Result<()> {
        let reopen = || open_at(self.descriptor.as_fd(), b".", OFlags::DIRECTORY);
        let reopened = (self.purpose != DirectoryUse::Listing).then(reopen).transpose()?;
        read_entries(reopened.as_ref().unwrap_or(&self.descriptor).as_fd(), |name, listed| {
            let file_type = match listed {
                _ if name == b"." || name == b".." => return,
                // Some file systems store no type. If it cannot be had, opening the file says why.
                FileType::Unknown => statat(&self.descriptor, name, AtFlags::SYMLINK_NOFOLLOW)
                    .map_or(FileType::RegularFile, |stat| FileType::from_raw_mode(stat.st_mode)),
                known => known,
            };
            found(os_string(name.to_vec()), kind_of(file_type));
        })
    }
}

/// One large buffer takes most directories in a single call.
#[cfg(target_os = "linux")]
fn read_entries(directory: BorrowedFd, mut found: impl FnMut(&[u8], FileType)) -> io::Result<()> {
    let mut buffer = [std::mem::MaybeUninit::uninit(); 32 << 10];
    let mut entries = rustix::fs::RawDir::new(directory, &mut buffer);
    while let Some(entry) = entries.next() {
        match entry {
            Ok(entry) => found(entry.file_name().to_bytes(), entry.file_type()),
            // The directory has been removed since it was opened.
            Err(rustix::io::Errno::NOENT) => break,
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn read_entries(directory: BorrowedFd, mut found: impl FnMut(&[u8], FileType)) -> io::Result<()> {
    for entry in rustix::fs::Dir::read_from(directory)? {
        let entry = entry?;
        found(entry.file_name().to_bytes(), entry.file_type());
    }
    Ok(())
}

/// Where a file is, by a path of any length.
#[derive(Clone, Copy)]
pub struct FileLocation<'a> {
    directory: BorrowedFd<'a>,
    path: &'a [u8],
    links: Links,
}

impl<'a> FileLocation<'a> {
    /// `links` is about the last component of `path`.
    pub fn new(path: &'a [u8], links: Links) -> Self {
        Self { directory: CWD, path, links }
    }

    /// The same place, reached through its open `directory`. Its name starts at `name_start`.
    pub fn within(self, directory: &'a DirectoryHandle, name_start: usize) -> Self {
        Self { directory: directory.descriptor.as_fd(), path: &self.path[name_start..], ..self }
    }

    /// Opens it for reading.
    pub fn open(self) -> io::Result<File> {
        self.open_with(OFlags::empty()).map(File::from)
    }

    /// As `open`, but does not wait for the writer of a FIFO.
    pub fn open_without_waiting(self) -> io::Result<File> {
        self.open_with(OFlags::NONBLOCK).map(File::from)
    }

    pub fn open_directory(self, purpose: DirectoryUse) -> io::Result<DirectoryHandle> {
        let access = if purpose == DirectoryUse::Listing { OFlags::RDONLY } else { SEARCH_ONLY };
        Ok(DirectoryHandle { descriptor: self.open_with(OFlags::DIRECTORY | access)?, purpose })
    }

    pub fn status(self) -> io::Result<FileStatus> {
        let flags = match self.links {
            Links::Follow => AtFlags::empty(),
            Links::Refuse => AtFlags::SYMLINK_NOFOLLOW,
        };
        self.reach(|directory, path| Ok(FileStatus::from_stat(&statat(directory, path, flags)?)))
    }

    fn open_with(self, mut flags: OFlags) -> io::Result<OwnedFd> {
        flags.set(OFlags::NOFOLLOW, self.links == Links::Refuse);
        self.reach(|directory, path| open_at(directory, path, flags))
    }

    /// Goes down the path in steps until the rest is short enough for `call`.
    fn reach<T>(self, call: impl FnOnce(BorrowedFd, &[u8]) -> io::Result<T>) -> io::Result<T> {
        /// A step takes a descriptor that the thread has no budget for, so one thread steps at a time.
        static STEPPING: Mutex<()> = Mutex::new(());
        if first_step(self.path).is_none() {
            return call(self.directory, self.path);
        }
        let _stepping = STEPPING.lock().unwrap_or_else(PoisonError::into_inner);
        let (mut reached, mut path) = (None::<OwnedFd>, self.path);
        loop {
            let directory = reached.as_ref().map_or(self.directory, AsFd::as_fd);
            let Some((step, rest)) = first_step(path) else { return call(directory, path) };
            reached = Some(open_at(directory, step, OFlags::DIRECTORY | SEARCH_ONLY)?);
            path = rest;
        }
    }
}

fn open_at(directory: BorrowedFd, path: &[u8], flags: OFlags) -> io::Result<OwnedFd> {
    let flags = flags | OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NOCTTY;
    Ok(rustix::io::retry_on_intr(|| openat(directory, path, flags, Mode::empty()))?)
}

/// Splits a path that is too long for one call.
fn first_step(path: &[u8]) -> Option<(&[u8], &[u8])> {
    if path.len() <= MAX_STEP_COMPONENTS {
        return None;
    }
    let start = &path[..path.len().min(MAX_STEP_BYTES)];
    let slash = match memchr::memchr_iter(b'/', start).nth(MAX_STEP_COMPONENTS) {
        Some(slash) => slash,
        None if path.len() > MAX_STEP_BYTES => memchr::memrchr(b'/', start)?,
        None => return None,
    };
    let rest = slash + path[slash..].iter().position(|&byte| byte != b'/')?;
    Some((&path[..=slash], &path[rest..]))
}
