//! Turns what the user typed into a `Matcher`. It knows no file.
//!
//! A `query` says what is wanted. `plan` has each of its lists of patterns read by `parse`, lets
//! `alternatives` choose among the matchers of `literal`, `regex` and `approximate`, and puts those
//! of `sequence` and `combine` around them.

mod alternatives;
mod combine;
mod parse;
mod plan;
mod query;
mod sequence;
mod units;

pub use crate::regex::rust::PcreUse;
pub use query::{Condition, MatchUse, Mode, NulMeaning, Pattern, Query, Syntax, Units};
#[cfg(any(fuzzing, test))]
pub use sequence::fuzz_lists;
pub use sequence::{read_motifs, read_names};
pub use units::{SequenceField, SequenceOptions};
