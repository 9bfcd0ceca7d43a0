//! Patterns for the bases of sequences: strands, IUPAC codes, and matches that say which pattern
//! they are of. The text has one sequence on each line.
//!
//! `compile` chooses between `motifs`, which finds strings by their `seeds`, and `labelled`, for all
//! else. `ids` looks up ids, and `list` reads files of patterns.
//! `entries` shows a matcher the bases, the headers or the ids of FASTA and
//! FASTQ entries, which `unwrapped` holds.

mod alphabet;
mod compile;
mod entries;
mod ids;
mod labelled;
mod list;
mod motifs;
mod seeds;
mod unwrapped;

pub use compile::{Bases, MotifQuery};
pub use entries::{SequenceConfig, Sequences};
pub use ids::Ids;
#[cfg(any(fuzzing, test))]
pub use list::fuzz_lists;
pub use list::{read_motifs, read_names};
pub use unwrapped::EntryPart;
