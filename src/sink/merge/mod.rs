//! `--merge`: puts another sink's output for all inputs in the order of time.
//!
//! `sink` has each unit formatted as it is found, and gives the text a place in that order. `sorter`
//! holds such `item`s in bounded memory, and `spill` keeps the rest in a temporary file. The time is
//! O(n log n) in the number of units, whatever order they come in.

mod item;
mod sink;
mod sorter;
mod spill;

pub use sink::Merge;
