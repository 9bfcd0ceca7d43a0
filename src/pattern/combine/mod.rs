//! Matchers made of other matchers.
//!
//! Imports `matcher` and `literal`.

pub mod before_cr;
pub mod by_record;
pub mod conditions;
pub mod conditions_across_lines;
pub mod normalized;
pub mod per_pattern;
pub mod within_unit;
