//! Patterns for the bases of sequences: strands, IUPAC codes, and matches that say which pattern
//! they are of. The text has one sequence on each line.
//!
//! `compile` chooses between `motifs`, for exact strings, and `labelled`, for all else. `entries`
//! shows such a matcher the bases or the names of FASTA and FASTQ entries, which `unwrapped` holds.

mod alphabet;
mod compile;
mod entries;
mod labelled;
mod motifs;
mod unwrapped;

pub use compile::{Bases, MotifQuery};
pub use entries::{SequenceConfig, Sequences};
