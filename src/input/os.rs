//! The system calls for input that the standard library lacks.

use std::fs::File;
use std::io::{self, Seek, SeekFrom};
use std::os::fd::{AsRawFd, BorrowedFd};
use std::time::Duration;

/// Whether a read would return at once, waiting up to `patience` for that.
pub fn is_readable(fd: BorrowedFd, patience: Duration) -> bool {
    let mut request = libc::pollfd { fd: fd.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    // SAFETY: `request` is one valid `pollfd`.
    match unsafe { libc::poll(&mut request, 1, patience.as_millis() as libc::c_int) } {
        0 => false,
        // Any other failure is left for the read to report.
        -1 => io::Error::last_os_error().kind() != io::ErrorKind::Interrupted,
        _ => true,
    }
}

/// Lets a pipe's writer run further ahead, which saves most switches between the two programs.
#[cfg(target_os = "linux")]
pub fn grow_pipe(fd: BorrowedFd) {
    /// The most that Linux grants by default.
    const CAPACITY: libc::c_int = 1 << 20;
    // SAFETY: the call takes no pointer, and fails harmlessly on anything but a pipe.
    unsafe { libc::fcntl(fd.as_raw_fd(), libc::F_SETPIPE_SZ, CAPACITY) };
}

#[cfg(not(target_os = "linux"))]
pub fn grow_pipe(_fd: BorrowedFd) {}

/// Moves up to `len` bytes from one pipe to another without copying them.
#[cfg(target_os = "linux")]
pub fn splice(from: BorrowedFd, to: BorrowedFd, len: usize) -> io::Result<usize> {
    let no_offset = std::ptr::null_mut();
    // SAFETY: the only pointers are null, as they must be for pipes.
    let moved =
        unsafe { libc::splice(from.as_raw_fd(), no_offset, to.as_raw_fd(), no_offset, len, 0) };
    moved.try_into().map_err(|_| io::Error::last_os_error())
}

#[cfg(not(target_os = "linux"))]
pub fn splice(_from: BorrowedFd, _to: BorrowedFd, _len: usize) -> io::Result<usize> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Moves to the first byte at or after `from` that is not in a hole, or to the file's end.
pub fn seek_data(mut file: &File, from: u64) -> Option<u64> {
    // SAFETY: the call takes no pointer.
    match unsafe { libc::lseek(file.as_raw_fd(), from.try_into().ok()?, libc::SEEK_DATA) } {
        -1 if io::Error::last_os_error().raw_os_error() == Some(libc::ENXIO) => {
            file.seek(SeekFrom::End(0)).ok()
        }
        data => data.try_into().ok(),
    }
}
