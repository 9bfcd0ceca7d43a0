//! Every call that differs between operating systems. No other module names `std::os`, `libc`,
//! `rustix` or `windows_sys`.
//!
//! `unix` and `windows` export the same items, and `types` has the plain data that both return. The
//! items are documented in `unix`; `windows` says only what is different there. `allocator` is what a command
//! does when memory runs out. Imports no other module.

mod allocator;
mod error;
mod file_range;
mod types;
#[cfg(unix)]
mod unix;
#[cfg(not(target_os = "linux"))]
mod untracked;
#[cfg(windows)]
mod windows;

pub use allocator::{CommandAllocator, TryGrow, fallibly, for_same_input, try_zeros, working_on};
pub use error::describe;
pub use file_range::FileRange;
pub use types::{
    DirectoryUse, FileId, FileKind, FileStatus, Links, Resource, ThreadUsage, Timestamp,
};
#[cfg(unix)]
pub use unix::*;
#[cfg(not(target_os = "linux"))]
pub use untracked::ChangeTracking;
#[cfg(windows)]
pub use windows::*;

use std::borrow::Cow;
use std::ffi::OsStr;
use std::path::Path;

/// The bytes of a name or an argument, which `os_str` turns back into it. On Windows they are UTF-8,
/// extended so that it can hold names that are not Unicode.
pub trait OsStrExt {
    fn as_bytes(&self) -> &[u8];
}

impl OsStrExt for OsStr {
    fn as_bytes(&self) -> &[u8] {
        self.as_encoded_bytes()
    }
}

impl OsStrExt for Path {
    fn as_bytes(&self) -> &[u8] {
        self.as_os_str().as_encoded_bytes()
    }
}

/// The path that `bytes` spell.
pub fn path(bytes: &[u8]) -> Cow<'_, Path> {
    match os_str(bytes) {
        Cow::Borrowed(name) => Path::new(name).into(),
        Cow::Owned(name) => Cow::Owned(name.into()),
    }
}

/// Whether `byte` separates the components of a path.
pub fn is_separator(byte: u8) -> bool {
    std::path::is_separator(byte.into())
}

/// `path` with a slash for each separator, as globs and ignore rules spell it.
pub fn with_slashes(path: &[u8]) -> Cow<'_, [u8]> {
    if std::path::MAIN_SEPARATOR == '/' {
        return path.into();
    }
    path.iter().map(|&byte| if is_separator(byte) { b'/' } else { byte }).collect()
}
