//! The ways to find where the matches of a regular expression may start, and the choice among them.
//!
//! Each of `strings`, `places`, `bits` and `dfa` is a `Strategy`. They differ only in speed.
//! `planner` tries them on the text at hand. Imports `automaton`, `engine` and `simd`.

mod bits;
mod dfa;
mod interface;
mod places;
mod planner;
mod sample;
mod strings;

pub use planner::{Planner, Plans};
