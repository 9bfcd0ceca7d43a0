//! The string-matching algorithms, a file for each, behind one streaming trait. No I/O happens here.
//!
//! `automaton` and `sliding` drive the two kinds of algorithm behind the vector filter, `order`
//! picks matches from occurrences, and `searcher` is the library's face. Imports `simd` and `strings`.

mod aho_corasick;
mod automaton;
mod boyer_moore;
mod choice;
mod each;
mod error;
mod kmp;
mod naive;
mod needles;
mod order;
mod rabin_karp;
mod scanner;
mod searcher;
mod sliding;
#[cfg(test)]
mod tests;
mod z;

pub use choice::Engine;
pub use error::Error;
pub(crate) use needles::Needles;
pub use order::Match;
pub(crate) use order::Order;
pub(crate) use scanner::{Ending, Scanner};
pub use searcher::{Searcher, Stream};
