//! Turns what the user typed into a `Matcher`. It knows no file.
//!
//! `plan` chooses among the matchers of `literal`, `regex` and `approximate`, and puts those of
//! `sequence` and `combine` around them.

mod case;
mod combine;
mod plan;
mod sequence;

pub use plan::{Mode, Pattern, Query, Syntax, Units};
pub use sequence::Bases;
