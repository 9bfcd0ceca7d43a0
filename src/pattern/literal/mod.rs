//! Fixed strings, searched for by an engine.

pub mod circular;
pub mod fixed;
mod folding;
pub mod hex;
pub mod strings;
