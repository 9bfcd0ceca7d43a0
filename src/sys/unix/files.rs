//! The status of a file, reads at an offset, and holes.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;

use rustix::fs::{FileType, Stat, fstat, stat};

use crate::sys::types::{FileId, FileKind, FileStatus};

/// `read_at`, `read_exact_at` and `write_all_at`, which several threads may call on one file at once.
pub use std::os::unix::fs::FileExt;

/// The unit of `st_blocks`.
const BLOCK: u64 = 512;

/// Opens a file for reading. For a directory, this or the first read fails with "Is a directory".
pub fn open(path: &Path) -> io::Result<File> {
    File::open(path)
}

impl FileStatus {
    /// Unlike `File::metadata`, this also works for a console on Windows.
    pub fn of(file: &File) -> io::Result<Self> {
        Ok(Self::from_stat(&fstat(file)?))
    }

    /// Follows symbolic links, and does not wait for a FIFO's writer.
    pub fn at(path: &Path) -> io::Result<Self> {
        Ok(Self::from_stat(&stat(path)?))
    }

    /// Whether it belongs to the user that this process runs as.
    pub fn is_ours(&self) -> bool {
        self.owner == super::user::id()
    }

    /// Whether opening it would succeed, whichever groups the user is in.
    pub fn is_surely_readable(&self) -> bool {
        let readable = if self.is_ours() { 0o400 } else { 0o444 };
        self.permissions & readable == readable
    }

    // The types of the fields differ from system to system.
    #[allow(clippy::unnecessary_cast)]
    pub(super) fn from_stat(stat: &Stat) -> Self {
        Self {
            id: FileId { device: stat.st_dev as u64, inode: stat.st_ino as u64 },
            kind: kind_of(FileType::from_raw_mode(stat.st_mode)),
            size: stat.st_size as u64,
            allocated: (stat.st_blocks as u64).saturating_mul(BLOCK),
            modified: (stat.st_mtime as i64, stat.st_mtime_nsec as i64),
            changed: (stat.st_ctime as i64, stat.st_ctime_nsec as i64),
            owner: stat.st_uid,
            permissions: stat.st_mode as u32,
        }
    }
}

pub fn file_kind(file_type: std::fs::FileType) -> FileKind {
    match file_type {
        it if it.is_file() => FileKind::Regular,
        it if it.is_dir() => FileKind::Directory,
        it if it.is_symlink() => FileKind::Symlink,
        it if it.is_fifo() => FileKind::Pipe,
        it if it.is_socket() => FileKind::Socket,
        it if it.is_block_device() => FileKind::BlockDevice,
        _ => FileKind::CharacterDevice,
    }
}

pub(super) fn kind_of(file_type: FileType) -> FileKind {
    match file_type {
        FileType::RegularFile => FileKind::Regular,
        FileType::Directory => FileKind::Directory,
        FileType::Symlink => FileKind::Symlink,
        FileType::Fifo => FileKind::Pipe,
        FileType::Socket => FileKind::Socket,
        FileType::BlockDevice => FileKind::BlockDevice,
        // What has no type, such as an event's descriptor, is read as a device is.
        FileType::CharacterDevice | FileType::Unknown => FileKind::CharacterDevice,
    }
}

/// Moves to the first byte at or after `from` that is not in a hole, or to the file's end. `None` if
/// the system cannot tell.
#[cfg(target_os = "linux")]
pub fn seek_data(file: &File, from: u64) -> Option<u64> {
    use rustix::fs::{SeekFrom, seek};
    match seek(file, SeekFrom::Data(from)) {
        Err(rustix::io::Errno::NXIO) => seek(file, SeekFrom::End(0)).ok(),
        data => data.ok(),
    }
}

/// OpenBSD has no such call. That of macOS can skip data, and so could that of FreeBSD 13.
#[cfg(not(target_os = "linux"))]
pub fn seek_data(_file: &File, _from: u64) -> Option<u64> {
    None
}
