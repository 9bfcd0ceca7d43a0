//! Fixed strings, searched for by an engine, in lines of any length.
//!
//! Imports `matcher`, `regex` and `engine`.

pub mod circular;
mod dense;
pub mod empty;
pub mod fixed;
mod folding;
pub mod hex;
pub mod planned;
pub mod preferred;
pub mod strings;
pub mod whole_words;
