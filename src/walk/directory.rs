//! Opens files through the descriptor of their directory, which spares the kernel a lookup for each
//! component and puts no limit on the length of a path.

use std::io;
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::sync::{Mutex, PoisonError, RwLock};

use rustix::fs::{AtFlags, CWD, FileType, Mode, OFlags, Stat, openat, statat};

use super::os::SEARCH_ONLY;

/// The most that one system call is given of a path: below every system's `PATH_MAX`, and below
/// the number of symbolic links that it follows in one lookup.
const MAX_STEP_BYTES: usize = 1000;
const MAX_STEP_COMPONENTS: usize = 30;

/// A directory that the walk has listed. It stays open while an entry refers to it, unless the walk
/// runs short of descriptors; its files are then opened by their whole paths.
#[derive(Debug)]
pub struct Directory {
    descriptor: RwLock<Option<OwnedFd>>,
    /// Where the name starts in the path of each of its files.
    pub name_start: usize,
    follows_links: bool,
}

impl Directory {
    pub fn new(descriptor: OwnedFd, name_start: usize, follows_links: bool) -> Self {
        Self { descriptor: RwLock::new(Some(descriptor)), name_start, follows_links }
    }

    /// Opens for reading the file at `path`, which is in this directory.
    pub fn open(&self, path: &[u8], mut flags: OFlags) -> io::Result<OwnedFd> {
        // The name may have become a link since it was listed.
        flags.set(OFlags::NOFOLLOW, !self.follows_links);
        self.at(path, |directory, name| open_at(directory, name, flags))
    }

    /// The type of the file at `path`, which is in this directory.
    pub fn file_type(&self, path: &[u8], flags: AtFlags) -> io::Result<FileType> {
        let status = self.at(path, |directory, name| Ok(statat(directory, name, flags)?))?;
        Ok(FileType::from_raw_mode(status.st_mode))
    }

    /// The size of the file at `path`, which is in this directory.
    pub fn file_size(&self, path: &[u8]) -> io::Result<u64> {
        let status = self.at(path, |at, name| Ok(statat(at, name, AtFlags::empty())?))?;
        Ok(status.st_size as u64)
    }

    /// What `open` would find at `path`, which is in this directory.
    pub fn status(&self, path: &[u8]) -> io::Result<Stat> {
        let flags = if self.follows_links { AtFlags::empty() } else { AtFlags::SYMLINK_NOFOLLOW };
        self.at(path, |directory, name| Ok(statat(directory, name, flags)?))
    }

    /// What `open` would find at `path`, which is in this directory.
    #[allow(dead_code)]
    pub fn file_status(&self, path: &[u8]) -> io::Result<crate::sys::FileStatus> {
        Ok(crate::sys::FileStatus::from_stat(&self.status(path)?))
    }

    pub fn close(&self) {
        *self.descriptor.write().unwrap_or_else(PoisonError::into_inner) = None;
    }

    fn at<T>(
        &self,
        path: &[u8],
        call: impl FnOnce(BorrowedFd, &[u8]) -> io::Result<T>,
    ) -> io::Result<T> {
        if let Some(open) = &*self.descriptor.read().unwrap_or_else(PoisonError::into_inner) {
            return call(open.as_fd(), &path[self.name_start..]);
        }
        at_path(path, call)
    }
}

/// Opens a path of any length for reading.
pub fn open_path(path: &[u8], flags: OFlags) -> io::Result<OwnedFd> {
    at_path(path, |directory, rest| open_at(directory, rest, flags))
}

pub fn open_at(directory: BorrowedFd, path: &[u8], flags: OFlags) -> io::Result<OwnedFd> {
    let flags = flags | OFlags::RDONLY | OFlags::CLOEXEC | OFlags::NOCTTY;
    Ok(rustix::io::retry_on_intr(|| openat(directory, path, flags, Mode::empty()))?)
}

/// Goes down `path` in steps until the rest is short enough for `call`.
fn at_path<T>(
    mut path: &[u8],
    call: impl FnOnce(BorrowedFd, &[u8]) -> io::Result<T>,
) -> io::Result<T> {
    /// A step takes a descriptor that the thread has no budget for, so one thread steps at a time.
    static STEPPING: Mutex<()> = Mutex::new(());
    let _stepping = first_step(path).map(|_| STEPPING.lock());
    let mut reached: Option<OwnedFd> = None;
    loop {
        let directory = reached.as_ref().map_or(CWD, AsFd::as_fd);
        let Some((step, rest)) = first_step(path) else { return call(directory, path) };
        reached = Some(open_at(directory, step, OFlags::DIRECTORY | SEARCH_ONLY)?);
        path = rest;
    }
}

/// Splits a path that is too long for one call.
fn first_step(path: &[u8]) -> Option<(&[u8], &[u8])> {
    let start = &path[..path.len().min(MAX_STEP_BYTES)];
    let slash = match memchr::memchr_iter(b'/', start).nth(MAX_STEP_COMPONENTS) {
        Some(slash) => slash,
        None if path.len() > MAX_STEP_BYTES => memchr::memrchr(b'/', start)?,
        None => return None,
    };
    let rest = slash + path[slash..].iter().position(|&byte| byte != b'/')?;
    Some((&path[..=slash], &path[rest..]))
}
