//! Takes an input's hits in order and selects lines: `-v`, `-m`, context, binary files. All that
//! depends on earlier text happens here, so threads and chunks cannot change it.
//!
//! `selector` decides, with the help of the other files. Imports `config`, `scan` and `sink`.

mod binary;
mod context;
mod lines;
mod selector;

pub use selector::{LineSelector, Stop};
