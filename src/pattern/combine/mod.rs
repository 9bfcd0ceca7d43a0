//! Matchers made of other matchers.

pub mod conditions;
pub mod per_pattern;
