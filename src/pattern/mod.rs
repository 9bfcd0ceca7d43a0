//! Turns what the user typed into a `Matcher`. It knows no file.
//!
//! `plan` chooses among the matchers in `literal`, `regex`, `approximate`, `sequence` and `combine`. The other
//! files here are the interfaces and rules that those share. Imports `engine` and `simd`.

mod approximate;
mod assertion;
mod by_line;
mod candidates;
mod case;
mod combine;
mod line;
mod line_ends;
mod literal;
mod matcher;
mod method;
mod plan;
mod regex;
mod requirement;
mod rules;
mod sequence;

pub use line_ends::EndFinder;
pub use matcher::{Fault, Hits, Match, Matcher, Unjudged};
pub use method::{Method, Sizes, StrategyName};
pub use plan::{Mode, Pattern, Query, Syntax, Units};
pub use requirement::{Case, Requirement};
pub use rules::{Boundary, Rules};
pub use sequence::Bases;
