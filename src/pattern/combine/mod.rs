//! Matchers made of other matchers. `merge` puts their matches in one order.
//!
//! Imports the interface files of `pattern`, and `literal`.

pub mod by_record;
pub mod conditions;
mod merge;
pub mod normalized;
pub mod per_pattern;
pub mod union;
pub mod within_record;

pub use merge::{Merge, Overlaps};
