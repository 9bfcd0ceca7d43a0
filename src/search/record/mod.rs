//! Joins patterns to the kinds of record in `input`, which know none.
//!
//! `starts` is the kind that a pattern defines. `sequences` shows a matcher the bases or the names
//! of entries, which `unwrapped` holds. `remarks` reports on an input's records. Imports `pattern`,
//! `input` and `batch`.

mod remarks;
mod sequences;
mod starts;
mod unwrapped;

pub use remarks::Remarks;
pub use sequences::{SequenceConfig, Sequences};
pub use starts::MatchingLines;
