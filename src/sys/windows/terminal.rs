//! The console. It is shared with the shell, so what a command changes in it must be put back.

use std::io;
use std::os::windows::io::AsRawHandle;
use std::sync::OnceLock;

use windows_sys::Win32::Foundation::HANDLE;
use windows_sys::Win32::Globalization::CP_UTF8;
use windows_sys::Win32::System::Console::{
    CONSOLE_SCREEN_BUFFER_INFO, ENABLE_PROCESSED_OUTPUT, ENABLE_VIRTUAL_TERMINAL_PROCESSING,
    GetConsoleMode, GetConsoleOutputCP, GetConsoleScreenBufferInfo, SetConsoleMode,
    SetConsoleOutputCP,
};

/// The console's code page before it was changed.
static CODE_PAGE: OnceLock<u32> = OnceLock::new();

/// Makes the console understand escape sequences for colours, and, if it is standard output, UTF-8.
/// The first is left on, as shells that have it off set their own mode again at each prompt.
pub(super) fn prepare_console() {
    enable_escapes(io::stderr().as_raw_handle());
    if enable_escapes(io::stdout().as_raw_handle()) {
        // SAFETY: neither call takes a pointer.
        unsafe {
            CODE_PAGE.get_or_init(|| GetConsoleOutputCP());
            SetConsoleOutputCP(CP_UTF8);
        }
    }
}

/// Returns whether `stream` is a console.
fn enable_escapes(stream: HANDLE) -> bool {
    let mut mode = 0;
    // SAFETY: both calls fail harmlessly on a handle that is no console, and `mode` can be written.
    unsafe {
        let is_console = GetConsoleMode(stream, &mut mode) != 0;
        if is_console {
            SetConsoleMode(
                stream,
                mode | ENABLE_PROCESSED_OUTPUT | ENABLE_VIRTUAL_TERMINAL_PROCESSING,
            );
        }
        is_console
    }
}

pub(super) fn restore_console() {
    if let Some(&code_page) = CODE_PAGE.get() {
        // SAFETY: the call takes no pointer.
        unsafe { SetConsoleOutputCP(code_page) };
    }
}

pub fn terminal_columns() -> Option<u16> {
    let mut info = CONSOLE_SCREEN_BUFFER_INFO::default();
    // SAFETY: the call fills in one structure of this type, or fails.
    let is_console =
        unsafe { GetConsoleScreenBufferInfo(io::stderr().as_raw_handle(), &mut info) } != 0;
    is_console.then(|| info.srWindow.Right.abs_diff(info.srWindow.Left) + 1)
}

pub fn is_in_background() -> bool {
    false
}
