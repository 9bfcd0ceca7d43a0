//! Turns bytes into the names that the system takes.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};

pub const NULL_DEVICE: &str = "/dev/null";

/// The name that `bytes` spell. Windows replaces bytes that can be in none of its names.
pub fn os_str(bytes: &[u8]) -> Cow<'_, OsStr> {
    OsStr::from_bytes(bytes).into()
}

/// As `os_str`, without a copy.
pub fn os_string(bytes: Vec<u8>) -> OsString {
    OsString::from_vec(bytes)
}
