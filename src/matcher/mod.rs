//! The interface of the match stage, and the rules that all its implementations share.
//!
//! `interface` has the `Matcher` trait, `line` a simpler one for algorithms that need a whole line,
//! and `union` and `merge` make one matcher of several. Imports `frame`, `engine` and `simd`.

pub mod assertion;
pub mod by_line;
pub mod candidates;
mod every_line;
mod interface;
pub mod line;
mod line_ends;
mod merge;
mod method;
mod requirement;
mod rules;
mod union;

pub use every_line::add_every_line;
pub use interface::{
    AcrossLines, Fault, Groups, Hits, Match, Matcher, SequenceMatcher, Unjudged, scan_by_matches,
};
pub use line_ends::EndFinder;
pub use merge::{Merge, Overlaps};
pub use method::{Method, Sizes, StrategyName};
pub use requirement::{Case, Lead, Requirement};
pub use rules::{Boundary, Rules};
pub use union::union;
