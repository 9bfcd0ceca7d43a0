//! Turns what the user typed into a matcher: which engine, which regex.

mod approximate;
mod bounds;
mod by_line;
mod combine;
pub mod line;
mod line_ends;
mod literal;
mod matcher;
mod plan;
pub mod regex;

pub use literal::strings::Method;
pub use matcher::{Detail, Findings, Matcher, ScanRequest};
pub use plan::{Mode, Pattern, Query, Syntax};
