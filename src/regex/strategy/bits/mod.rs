//! Matches at all positions of a block of lines at once, with one bit for each character.
//!
//! A stream marks the positions from which the rest of the pattern can match. The pattern is applied
//! from its end to its start, so the last stream marks where matches start. Runs of a class are
//! crossed by the carry of an addition, which moves up, so the `block` holds its text backwards.
//! O(pattern × text / 64).

mod block;
mod coding;
mod machine;
mod program;
mod strategy;

pub use program::Program;
pub use strategy::BitStreams;
