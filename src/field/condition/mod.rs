//! The tests of `--where`. `syntax` reads one, and `check` holds a value to it, with a `bound` for
//! numbers and a `list` for `in`.

mod bound;
mod check;
mod list;
mod syntax;

pub use check::{Check, Comparing};
pub use syntax::Test;
