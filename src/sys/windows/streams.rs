//! The standard streams, and pipes.

use std::fs::File;
use std::io::{self, PipeWriter};
use std::os::windows::io::{AsHandle, AsRawHandle, OwnedHandle};
use std::ptr::null_mut;
use std::thread;
use std::time::{Duration, Instant};

use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_CHAR, FILE_TYPE_PIPE, GetFileType};
use windows_sys::Win32::System::Console::{INPUT_RECORD, KEY_EVENT, PeekConsoleInputW};
use windows_sys::Win32::System::Pipes::PeekNamedPipe;

/// A busy writer refills a pipe's small buffer long before the shortest sleep would end.
const SPIN: Duration = Duration::from_micros(500);
const POLL_INTERVAL: Duration = Duration::from_millis(2);

pub fn stdin() -> io::Result<File> {
    Ok(io::stdin().as_handle().try_clone_to_owned()?.into())
}

pub fn stdout() -> io::Result<File> {
    Ok(io::stdout().as_handle().try_clone_to_owned()?.into())
}

pub fn pipe() -> io::Result<(File, PipeWriter)> {
    let (reader, writer) = io::pipe()?;
    Ok((OwnedHandle::from(reader).into(), writer))
}

/// Windows cannot wait for a pipe without reading from it, so this asks again and again.
pub fn is_readable(file: &File, patience: Duration) -> bool {
    // SAFETY: the handle is open.
    let is_ready = match unsafe { GetFileType(file.as_raw_handle()) } {
        FILE_TYPE_PIPE => pipe_is_ready,
        FILE_TYPE_CHAR => console_is_ready,
        _ => return true,
    };
    let start = Instant::now();
    while !is_ready(file) {
        match start.elapsed() {
            waited if waited >= patience => return false,
            waited if waited < SPIN => thread::yield_now(),
            _ => thread::sleep(POLL_INTERVAL),
        }
    }
    true
}

/// A failure, as at the end of the input, is left for the read to report.
fn pipe_is_ready(pipe: &File) -> bool {
    let (handle, mut available) = (pipe.as_raw_handle(), 0);
    // SAFETY: the handle is open, and every pointer but the one to `available` may be null.
    let succeeded =
        unsafe { PeekNamedPipe(handle, null_mut(), 0, null_mut(), &mut available, null_mut()) };
    succeeded == 0 || available > 0
}

/// A console also queues the release of each key, for which a read would go on waiting.
fn console_is_ready(console: &File) -> bool {
    const MOST: usize = 256;
    let (mut events, mut count) = ([INPUT_RECORD::default(); MOST], 0);
    // SAFETY: the handle is open, and `events` has room for `MOST`. An event's type says which member
    // of the union it has.
    unsafe {
        let is_key_press = |event: &INPUT_RECORD| {
            u32::from(event.EventType) == KEY_EVENT && event.Event.KeyEvent.bKeyDown != 0
        };
        PeekConsoleInputW(console.as_raw_handle(), events.as_mut_ptr(), MOST as u32, &mut count)
            == 0
            || count as usize == MOST
            || events[..count as usize].iter().any(is_key_press)
    }
}

pub fn wait_for_stdout() {
    thread::sleep(POLL_INTERVAL);
}
