//! What the walk needs of the system, where systems differ or the standard library lacks it.

use std::ffi::{CStr, CString};
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::BorrowedFd;

use rustix::fs::{FileType, OFlags};

/// Opens a directory that need not be readable, to look names up in it.
#[cfg(target_os = "linux")]
pub const SEARCH_ONLY: OFlags = OFlags::PATH;
#[cfg(not(target_os = "linux"))]
pub const SEARCH_ONLY: OFlags = OFlags::RDONLY;

/// Gives each name with its type, which is `Unknown` where the file system does not store it.
#[cfg(target_os = "linux")]
pub fn read_directory(
    directory: BorrowedFd,
    mut found: impl FnMut(&[u8], FileType) -> io::Result<()>,
) -> io::Result<()> {
    let mut buffer = [MaybeUninit::uninit(); 32 << 10];
    let mut entries = rustix::fs::RawDir::new(directory, &mut buffer);
    while let Some(entry) = entries.next() {
        match entry {
            Ok(entry) => found(entry.file_name().to_bytes(), entry.file_type())?,
            // The directory has been removed since it was opened.
            Err(rustix::io::Errno::NOENT) => break,
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
pub fn read_directory(
    directory: BorrowedFd,
    mut found: impl FnMut(&[u8], FileType) -> io::Result<()>,
) -> io::Result<()> {
    for entry in rustix::fs::Dir::read_from(directory)? {
        let entry = entry?;
        found(entry.file_name().to_bytes(), entry.file_type())?;
    }
    Ok(())
}

/// The directory that `~user` stands for.
pub fn home_of(user: &[u8]) -> Option<Vec<u8>> {
    let user = CString::new(user).ok()?;
    let (mut account, mut strings) = (MaybeUninit::uninit(), vec![0; 16 << 10]);
    let mut found = std::ptr::null_mut();
    // SAFETY: the name ends in a NUL, and the other pointers are to buffers of the given sizes.
    // `found` stays null, or points to `account`, whose strings end in NULs within `strings`.
    unsafe {
        let (buffer, size) = (strings.as_mut_ptr(), strings.len());
        libc::getpwnam_r(user.as_ptr(), account.as_mut_ptr(), buffer, size, &mut found);
        let home = found.as_ref()?.pw_dir;
        (!home.is_null()).then(|| CStr::from_ptr(home).to_bytes().to_vec())
    }
}
