//! Indexes a text while a search passes over it.
//!
//! `cutter` cuts the text into blocks, and has other threads `describe` each one. `builder` is what
//! the search holds, and stores the result.

mod builder;
mod cutter;
mod describe;

pub use builder::{Builder, Destination};
#[cfg(test)]
pub use cutter::BlockCutter;
