//! Matchers made of other matchers.
//!
//! Imports `matcher` and `literal`.

pub mod before_cr;
pub mod by_record;
pub mod condition;
pub mod conditions;
pub mod conditions_across_lines;
pub mod long_record;
pub mod normalized;
pub mod per_pattern;
mod sifter;
pub mod within_unit;
