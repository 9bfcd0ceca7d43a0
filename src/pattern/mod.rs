//! Turns what the user typed into a matcher: which engine, which regex.

mod alphabet;
pub mod fuzzy;
pub mod line;
pub mod locale;
mod pieces;
pub mod rotations;
#[cfg(test)]
mod samples;
mod line;
mod locale;
mod regex;
