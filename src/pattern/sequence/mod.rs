//! Patterns for the bases of sequences: strands, IUPAC codes, and matches that say which pattern
//! they are of. The text has one sequence on each line.
//!
//! `compile` chooses between `motifs`, for exact strings, and `labelled`, for all else. Imports the
//! interface files of `pattern`, `literal` and `combine`.

mod alphabet;
mod compile;
mod labelled;
mod motifs;

pub use compile::{Bases, MotifQuery};
