//! Turns what the user typed into a matcher: which engine, which regex.

mod alphabet;
mod bounds;
mod by_line;
mod fixed;
mod folding;
mod fuzzy;
mod hex;
pub mod line;
mod line_ends;
mod literals;
mod matcher;
mod narrowed;
mod pieces;
mod query;
pub mod regex;
mod ring;
mod rotations;
#[cfg(test)]
mod samples;
mod tally;

pub use literals::Method;
pub use matcher::{Detail, Findings, Matcher, Wants};
pub use query::{Mode, Pattern, Query, Syntax};
