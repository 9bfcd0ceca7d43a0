//! Basic, extended, Perl and Rust regular expressions.
//!
//! `posix`, `perl` and `rust` parse a pattern into a `tree`. If `strings` can list all that the tree matches,
//! the fixed-string engines take over. Otherwise `regular` searches for it with an `automaton` and a
//! `strategy`. What no automaton can match goes to `backref` or PCRE2, on the lines that a looser
//! tree finds. Imports `matcher`, `engine` and `simd`.

mod automaton;
mod backref;
mod classes;
mod compile;
mod edges;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod limits;
mod lines;
pub mod pcre;
pub mod perl;
mod posix;
mod regular;
pub mod required;
pub mod rust;
mod smart_case;
mod strategy;
mod strings;
#[cfg(test)]
mod tests;
mod tree;

pub use compile::{Compiled, PosixPatterns, name, of_strings};
pub use posix::Syntax;
pub use smart_case::LiteralCase;
pub use strategy::Plans;
