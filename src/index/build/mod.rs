//! Indexes a text while a search passes over it.
//!
//! `cutter` cuts the text into blocks, and has other threads `describe` each one, with its
//! `times` and `quotes`. `settle` adds what depends on the blocks before. `builder` is what
//! the search holds, and stores the result.

mod builder;
mod cutter;
mod describe;
mod quotes;
mod settle;
mod times;

pub use builder::{Destination, IndexBuilder};
#[cfg(test)]
pub use {cutter::BlockCutter, times::LogLayout};
