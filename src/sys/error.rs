//! How the system's errors are worded for the user.

use std::io;

/// An error as the C library words it, without Rust's "(os error 2)".
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error ").next().unwrap_or_default().to_owned()
}
