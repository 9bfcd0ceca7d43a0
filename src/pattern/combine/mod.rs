//! Matchers made of other matchers.
//!
//! Imports `matcher` and `literal`.

pub mod by_record;
pub mod conditions;
pub mod normalized;
pub mod per_pattern;
pub mod within_record;
