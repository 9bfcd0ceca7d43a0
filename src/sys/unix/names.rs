//! Turns bytes into the names that the system takes, and says how programs get them.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};

/// Whether `*.log` has become a list of names by the time that a program gets it.
pub const SHELL_EXPANDS_WILDCARDS: bool = true;
/// The locale when no variable of the environment names one.
pub const DEFAULT_LOCALE: &str = "C";

/// The name that `bytes` spell. Windows replaces bytes that can be in none of its names.
pub fn os_str(bytes: &[u8]) -> Cow<'_, OsStr> {
    OsStr::from_bytes(bytes).into()
}

/// As `os_str`, without a copy.
pub fn os_string(bytes: Vec<u8>) -> OsString {
    OsString::from_vec(bytes)
}
