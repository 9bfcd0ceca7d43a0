//! What a command does about signals. A search from the library changes none of this.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub const ERASE_LINE: &str = "\r\x1b[2K";

/// Whether a signal that ends the program must erase the current line of standard error.
pub static LINE_IS_DIRTY: AtomicBool = AtomicBool::new(false);

/// Sets up what belongs to the whole process. A command calls this first.
pub fn prepare_process() {
    fill_closed_descriptors();
    end_quietly_on_closed_pipe();
    exit_with_trouble_on_abort();
    super::mapping::allow_mapping();
}

/// Opens /dev/null in place of a closed standard stream, so that no input can take its number.
fn fill_closed_descriptors() {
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
fn end_quietly_on_closed_pipe() {
    // SAFETY: the default action runs no code of ours.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
}

/// Ends the process from any thread, and runs nothing more.
pub fn exit_at_once(status: u8) -> ! {
    // SAFETY: the call takes no pointer, and may be made from a handler.
    unsafe { libc::_exit(status.into()) }
}

/// To be called when writing to standard output fails. Here SIGPIPE has seen to it already.
pub fn exit_if_reader_is_gone(_error: &std::io::Error) {}

/// The C library aborts, after a message, when it lacks the memory for a thread. This makes that
/// status 2.
fn exit_with_trouble_on_abort() {
    extern "C" fn exit(_signal: libc::c_int) {
        exit_at_once(2)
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

/// The signal that ended a program, if one did.
pub fn fatal_signal(status: ExitStatus) -> Option<i32> {
    status.signal()
}
