//! How a command starts and ends. Windows has no signals, but tells a handler of Ctrl-C.

use std::ffi::c_int;
use std::io::{self, Write};
use std::process::ExitStatus;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;
use windows_sys::Win32::System::Threading::{GetCurrentProcess, TerminateProcess};
use windows_sys::core::BOOL;

use super::mapping::allow_mapping;
use super::terminal::{prepare_console, restore_console};

pub const ERASE_LINE: &str = "\r\x1b[2K";

pub static LINE_IS_DIRTY: AtomicBool = AtomicBool::new(false);

/// The status that a Unix shell gives a program that died of SIGPIPE.
const READER_IS_GONE: u8 = 141;

unsafe extern "C" {
    fn atexit(function: extern "C" fn()) -> c_int;
}

pub fn prepare_process() {
    extern "C" fn on_exit() {
        restore_console();
    }
    /// Runs on a thread of its own. Returning 0 lets Windows end the process.
    extern "system" fn on_interrupt(_event: u32) -> BOOL {
        if LINE_IS_DIRTY.load(SeqCst) {
            let _ = io::stderr().write_all(ERASE_LINE.as_bytes());
        }
        restore_console();
        0
    }
    prepare_console();
    allow_mapping();
    // SAFETY: both functions have the signatures asked for, and may run at any time.
    unsafe {
        atexit(on_exit);
        SetConsoleCtrlHandler(Some(on_interrupt), 1);
    }
}

/// The handler of `prepare_process` does this already.
pub fn erase_line_on_signals() {}

pub fn exit_at_once(status: u8) -> ! {
    restore_console();
    // SAFETY: neither call takes a pointer.
    unsafe { TerminateProcess(GetCurrentProcess(), status.into()) };
    std::process::abort()
}

pub fn exit_if_reader_is_gone(error: &io::Error) {
    if error.kind() == io::ErrorKind::BrokenPipe {
        exit_at_once(READER_IS_GONE);
    }
}

pub fn fatal_signal(_status: ExitStatus) -> Option<i32> {
    None
}
