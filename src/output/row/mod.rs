//! Writes one row of output: a `prefix` of name and numbers, and then a `body` of text.
//!
//! `paint` colours the text, and `excerpt` has the bodies that show more or less than a match. One
//! writer serves both commands, and the `Style` says how they differ.

mod body;
mod excerpt;
mod paint;
mod prefix;
mod writer;

pub use writer::{Row, RowKind, RowWriter};
