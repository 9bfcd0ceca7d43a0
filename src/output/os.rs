//! The system calls for output that the standard library lacks.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub const ERASE_LINE: &str = "\r\x1b[2K";

/// Whether a signal that ends the program must erase the current line of standard error.
pub static LINE_IS_DIRTY: AtomicBool = AtomicBool::new(false);

/// Opens /dev/null in place of a closed standard stream, so that no input can take its number.
pub fn fill_closed_descriptors() {
    for descriptor in 0..3 {
        // SAFETY: the path ends in a NUL, and `open` takes the lowest free number.
        unsafe {
            if libc::fcntl(descriptor, libc::F_GETFD) == -1 {
                libc::open(c"/dev/null".as_ptr(), libc::O_RDWR);
            }
        }
    }
}

/// Dies of SIGPIPE as grep does, where Rust's runtime would turn it into an error.
pub fn end_quietly_on_closed_pipe() {
    // SAFETY: the default action runs no code of ours.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
}

/// Rust aborts, after a message, when even a small allocation fails. This makes that status 2.
pub fn exit_with_trouble_on_abort() {
    extern "C" fn exit(_signal: libc::c_int) {
        // SAFETY: `_exit` may be called from a handler.
        unsafe { libc::_exit(2) }
    }
    // SAFETY: the handler makes only a call that is allowed in one.
    unsafe { libc::signal(libc::SIGABRT, exit as *const () as usize) };
}

pub fn erase_line_on_signals() {
    static INSTALLED: Once = Once::new();
    INSTALLED.call_once(|| {
        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGQUIT, libc::SIGHUP, libc::SIGPIPE] {
            // SAFETY: the handler makes only calls that are allowed in one.
            unsafe {
                if libc::signal(signal, erase_and_die as *const () as usize) == libc::SIG_IGN {
                    libc::signal(signal, libc::SIG_IGN);
                }
            }
        }
    });
}

extern "C" fn erase_and_die(signal: libc::c_int) {
    // SAFETY: `write`, `signal` and `raise` may be called from a handler; the text is static.
    unsafe {
        if LINE_IS_DIRTY.load(SeqCst) {
            libc::write(libc::STDERR_FILENO, ERASE_LINE.as_ptr().cast(), ERASE_LINE.len());
        }
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

/// The width of the terminal on standard error.
pub fn terminal_columns() -> Option<u16> {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: this request fills one `winsize`.
    unsafe { libc::ioctl(libc::STDERR_FILENO, libc::TIOCGWINSZ, &mut size) };
    Some(size.ws_col).filter(|&columns| columns > 0)
}

/// Whether the terminal on standard error belongs to another job now.
pub fn is_in_background() -> bool {
    // SAFETY: neither call takes a pointer.
    let (foreground, ours) = unsafe { (libc::tcgetpgrp(libc::STDERR_FILENO), libc::getpgrp()) };
    foreground > 0 && foreground != ours
}

/// Waits until standard output, which another program has made non-blocking, takes bytes again.
pub fn wait_for_stdout() {
    let mut request = libc::pollfd { fd: libc::STDOUT_FILENO, events: libc::POLLOUT, revents: 0 };
    // SAFETY: `request` is one valid `pollfd`.
    unsafe { libc::poll(&mut request, 1, -1) };
}
