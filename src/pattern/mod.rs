//! Turns what the user typed into a `Matcher`. It knows no file.
//!
//! `plan` chooses among the matchers in `literal`, `regex`, `approximate` and `combine`. The other
//! files here are the interfaces and rules that those share. Imports `engine` and `simd`.

mod approximate;
mod assertion;
mod by_line;
mod candidates;
mod combine;
mod line;
mod line_ends;
mod literal;
mod matcher;
mod plan;
pub mod regex;
mod rules;

pub use line_ends::EndFinder;
pub use literal::strings::Method;
pub use matcher::{Hits, Match, Matcher, Unjudged};
pub use plan::{Mode, Pattern, Query, Syntax};
pub use rules::{Boundary, Rules};
