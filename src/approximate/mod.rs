//! Matches that need not spell the pattern as it stands: `--fuzzy` and `--rotations`.
//!
//! Each judges one line at a time, and names pieces of the pattern that a matching line must hold.
//! Imports `rules` and `line`.

mod alphabet;
pub mod fuzzy;
mod pieces;
pub mod rotations;
#[cfg(test)]
mod samples;
