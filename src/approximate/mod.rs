//! Matches that need not spell the pattern as it stands: `--fuzzy`, `--mismatches` and `--rotations`.
//!
//! Each judges one line at a time, and names `pieces` of the pattern that a matching line must hold.
//! Where those would let too much through, `filtered` narrows the first two to `stretches` of the
//! text. Imports `matcher`, `frame` and `simd`.

mod alphabet;
mod filtered;
pub mod fuzzy;
pub mod mismatches;
mod pieces;
pub mod rotations;
#[cfg(test)]
mod samples;
mod stretches;

pub use filtered::filtered;
