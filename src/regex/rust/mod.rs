//! Ripgrep's patterns: the syntax of Rust's `regex` crate, in which the first alternative wins.
//!
//! `regex-syntax` parses them, `patterns` decides what follows from that, and `read` makes our tree
//! of the result.

mod patterns;
mod read;

pub use patterns::{PcreUse, RustPatterns};
