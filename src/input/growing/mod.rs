//! Reads a file that is still being written, for `--tail`.
//!
//! A `bookmark` says how far the file has been read. `file` reads on from there and waits at the end,
//! `copies` knows what `copytruncate` leaves behind, and `open` makes a text of it all.

mod bookmark;
mod copies;
mod file;
mod open;

pub use bookmark::Bookmark;
pub use copies::{is_copy, is_named_after};
pub use file::GrowingFile;
