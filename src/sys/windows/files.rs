//! The status of a file, and reads at an offset.

use std::fs::{File, FileType};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsRawHandle, FromRawHandle};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use windows_sys::Win32::Foundation::{GENERIC_READ, GENERIC_WRITE, INVALID_HANDLE_VALUE};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_ATTRIBUTE_DIRECTORY, FILE_BASIC_INFO,
    FILE_FLAG_BACKUP_SEMANTICS, FILE_READ_ATTRIBUTES, FILE_REMOTE_PROTOCOL_INFO, FILE_SHARE_DELETE,
    FILE_SHARE_READ, FILE_SHARE_WRITE, FILE_TYPE_CHAR, FILE_TYPE_DISK, FILE_TYPE_PIPE,
    FileBasicInfo, FileRemoteProtocolInfo, GetFileInformationByHandle,
    GetFileInformationByHandleEx, GetFileType, ReOpenFile,
};

use crate::sys::types::{FileId, FileKind, FileStatus, Timestamp};

const SHARE_ALL: u32 = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

/// Windows calls the attempt to open a directory a lack of permission.
pub fn open(path: &Path) -> io::Result<File> {
    File::open(path).map_err(|error| match error.kind() {
        ErrorKind::PermissionDenied if path.is_dir() => {
            io::Error::new(ErrorKind::IsADirectory, "Is a directory")
        }
        _ => error,
    })
}

impl FileStatus {
    pub fn of(file: &File) -> io::Result<Self> {
        let handle = file.as_raw_handle();
        // SAFETY: the handle is open.
        match unsafe { GetFileType(handle) } {
            FILE_TYPE_DISK => {}
            FILE_TYPE_PIPE => return Ok(Self::of_stream(FileKind::Pipe)),
            FILE_TYPE_CHAR => return Ok(Self::of_stream(FileKind::CharacterDevice)),
            _ => return Ok(Self::of_stream(FileKind::BlockDevice)),
        }
        let (mut info, mut times) =
            (BY_HANDLE_FILE_INFORMATION::default(), FILE_BASIC_INFO::default());
        let times_len = size_of_val(&times) as u32;
        // SAFETY: the handle is open, and each call fills in one structure of the type that it is given.
        let has_failed = unsafe {
            GetFileInformationByHandle(handle, &mut info) == 0
                || GetFileInformationByHandleEx(
                    handle,
                    FileBasicInfo,
                    (&raw mut times).cast(),
                    times_len,
                ) == 0
        };
        if has_failed {
            return Err(io::Error::last_os_error());
        }
        let join = |high: u32, low: u32| u64::from(high) << 32 | u64::from(low);
        let size = join(info.nFileSizeHigh, info.nFileSizeLow);
        let is_directory = info.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY != 0;
        Ok(Self {
            id: FileId {
                device: info.dwVolumeSerialNumber.into(),
                inode: join(info.nFileIndexHigh, info.nFileIndexLow),
            },
            size,
            // Holes are read as the zeros that they stand for.
            allocated: size,
            modified: timestamp(times.LastWriteTime),
            changed: timestamp(times.ChangeTime),
            ..Self::of_stream(if is_directory { FileKind::Directory } else { FileKind::Regular })
        })
    }

    pub fn at(path: &Path) -> io::Result<Self> {
        // Opening a named pipe, even for its status, would use up a connection of its server.
        let start = path.as_os_str().as_encoded_bytes().get(..9);
        if start.is_some_and(|start| start.eq_ignore_ascii_case(br"\\.\pipe\")) {
            return Ok(Self::of_stream(FileKind::Pipe));
        }
        Self::of(&open_for_status(path)?)
    }

    /// Owners are not compared: the cache is in the user's profile, which others cannot write to.
    pub fn is_ours(&self) -> bool {
        true
    }

    /// Only opening a file tells whether its access list, and the programs that have it open, allow that.
    pub fn is_surely_readable(&self) -> bool {
        false
    }

    pub(super) fn of_stream(kind: FileKind) -> Self {
        Self {
            id: FileId::default(),
            kind,
            size: 0,
            allocated: 0,
            modified: (0, 0),
            changed: (0, 0),
            owner: 0,
            permissions: 0,
        }
    }
}

/// Opens a file or a directory without the right to read it, which no other program can deny.
pub(super) fn open_for_status(path: &Path) -> io::Result<File> {
    File::options()
        .access_mode(FILE_READ_ATTRIBUTES)
        .custom_flags(FILE_FLAG_BACKUP_SEMANTICS)
        .open(path)
}

/// Windows counts ticks of 100 nanoseconds since 1601.
fn timestamp(ticks: i64) -> Timestamp {
    const TICKS_PER_SECOND: i64 = 10_000_000;
    const SECONDS_BEFORE_1970: i64 = 11_644_473_600;
    (
        ticks.div_euclid(TICKS_PER_SECOND) - SECONDS_BEFORE_1970,
        ticks.rem_euclid(TICKS_PER_SECOND) * 100,
    )
}

/// A junction counts as a symbolic link.
pub fn file_kind(file_type: FileType) -> FileKind {
    match file_type {
        it if it.is_symlink() => FileKind::Symlink,
        it if it.is_dir() => FileKind::Directory,
        _ => FileKind::Regular,
    }
}

pub fn seek_data(_file: &File, _from: u64) -> Option<u64> {
    None
}

/// A read or write at an offset moves the position of its handle, and of all duplicates of that. So
/// each of these opens the file anew, and leaves the position to whoever reads it in order.
pub trait FileExt {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize>;
    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()>;
    fn write_all_at(&self, bytes: &[u8], offset: u64) -> io::Result<()>;
}

impl FileExt for File {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        at_offset(self, GENERIC_READ, offset, |mut file| file.read(buffer))
    }

    fn read_exact_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<()> {
        at_offset(self, GENERIC_READ, offset, |mut file| file.read_exact(buffer))
    }

    fn write_all_at(&self, bytes: &[u8], offset: u64) -> io::Result<()> {
        at_offset(self, GENERIC_WRITE, offset, |mut file| file.write_all(bytes))
    }
}

fn at_offset<T>(
    mut file: &File,
    access: u32,
    offset: u64,
    transfer: impl FnOnce(&File) -> io::Result<T>,
) -> io::Result<T> {
    static MOVING: Mutex<()> = Mutex::new(());
    // Wine, and some network file systems, open whatever has the file's name by now.
    let id = FileStatus::of(file)?.id;
    let is_same = |reopened: &File| FileStatus::of(reopened).is_ok_and(|it| it.id == id);
    if let Some(mut reopened) = reopen(file, access).ok().filter(is_same) {
        reopened.seek(SeekFrom::Start(offset))?;
        return transfer(&reopened);
    }
    // The file has been renamed or removed, so its one position is moved and put back.
    let _moving = MOVING.lock().unwrap_or_else(PoisonError::into_inner);
    let position = file.stream_position()?;
    let outcome = file.seek(SeekFrom::Start(offset)).and_then(|_| transfer(file));
    file.seek(SeekFrom::Start(position)).and(outcome)
}

/// Whether `file` is on a disk of this machine.
pub(super) fn is_local(file: &File) -> bool {
    let mut info = FILE_REMOTE_PROTOCOL_INFO::default();
    let (class, len) = (FileRemoteProtocolInfo, size_of_val(&info) as u32);
    // SAFETY: the handle is open, and the call fills in at most `len` bytes. Only a remote file has a
    // protocol to tell.
    unsafe {
        GetFileInformationByHandleEx(file.as_raw_handle(), class, (&raw mut info).cast(), len) == 0
    }
}

fn reopen(file: &File, access: u32) -> io::Result<File> {
    // SAFETY: the handle is open, and nothing else owns the new one.
    unsafe {
        match ReOpenFile(file.as_raw_handle(), access, SHARE_ALL, 0) {
            INVALID_HANDLE_VALUE => Err(io::Error::last_os_error()),
            handle => Ok(File::from_raw_handle(handle)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_read_at_an_offset_leaves_the_position() {
        let named = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&named, "abcdef").unwrap();
        let (mut file, mut bytes) = (open(named.path()).unwrap(), [0; 2]);
        file.read_exact_at(&mut bytes, 3).unwrap();
        assert_eq!(&bytes, b"de");
        assert_eq!(file.read_at(&mut bytes, 9).unwrap(), 0);
        file.read_exact(&mut bytes).unwrap();
        assert_eq!(&bytes, b"ab");
    }
}
