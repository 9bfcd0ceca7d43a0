//! Finds the likely cause when nothing matched in a text that is not stored as it seems.
//!
//! `evidence` is gathered as the search passes by, so nothing is read or decompressed twice. `motifs`
//! and `unseen` each look for one kind of cause, and `nul_gap` for a log that was taken as binary.

mod evidence;
mod motifs;
mod nul_gap;
mod settings;
mod unseen;

pub use evidence::Evidence;
pub use motifs::MotifLetters;
pub use nul_gap::has_gap_of_nuls;
pub use settings::Hints;
