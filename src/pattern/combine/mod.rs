//! Matchers made of other matchers. `merge` puts their matches in one order.
//!
//! Imports the interface files of `pattern`, and `literal`.

pub mod conditions;
mod merge;
pub mod normalized;
pub mod per_pattern;
pub mod union;

pub use merge::Overlaps;
