//! The standard streams, and pipes.

use std::fs::File;
use std::io::{self, PipeWriter};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::time::Duration;

/// Standard input without the standard library's buffer. Closing it leaves standard input open.
pub fn stdin() -> io::Result<File> {
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

/// Standard output, likewise.
pub fn stdout() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

/// A new pipe, whose reading end can be searched as any file is.
pub fn pipe() -> io::Result<(File, PipeWriter)> {
    let (reader, writer) = io::pipe()?;
    Ok((OwnedFd::from(reader).into(), writer))
}

/// Whether a read would return at once, waiting up to `patience` for that.
pub fn is_readable(file: &File, patience: Duration) -> bool {
    match count_readable(file, patience) {
        0 => false,
        // Any other failure is left for the read to report.
        -1 => io::Error::last_os_error().kind() != io::ErrorKind::Interrupted,
        _ => true,
    }
}

#[cfg(not(target_vendor = "apple"))]
fn count_readable(file: &File, patience: Duration) -> libc::c_int {
    let mut request = libc::pollfd { fd: file.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    let milliseconds = patience.as_millis().try_into().unwrap_or(libc::c_int::MAX);
    // SAFETY: `request` is one valid `pollfd`.
    unsafe { libc::poll(&mut request, 1, milliseconds) }
}

/// On macOS, `poll` does not work for devices, and never reports the end of a named FIFO.
#[cfg(target_vendor = "apple")]
fn count_readable(file: &File, patience: Duration) -> libc::c_int {
    let descriptor = file.as_raw_fd();
    if descriptor as usize >= libc::FD_SETSIZE {
        // It does not fit a set, so the read itself has to wait.
        return 1;
    }
    let (tv_sec, tv_usec) = (patience.as_secs().min(86_400) as _, patience.subsec_micros() as _);
    let mut timeout = libc::timeval { tv_sec, tv_usec };
    // SAFETY: a zeroed set is empty, the descriptor fits it, and the other sets may be null.
    unsafe {
        let (mut set, none) = (std::mem::zeroed::<libc::fd_set>(), std::ptr::null_mut());
        libc::FD_SET(descriptor, &mut set);
        libc::select(descriptor + 1, &mut set, none, none, &mut timeout)
    }
}

/// Waits until standard output, which another program has made non-blocking, takes bytes again.
pub fn wait_for_stdout() {
    let mut request = libc::pollfd { fd: libc::STDOUT_FILENO, events: libc::POLLOUT, revents: 0 };
    // SAFETY: `request` is one valid `pollfd`.
    unsafe { libc::poll(&mut request, 1, -1) };
}
