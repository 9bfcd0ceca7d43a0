//! The tests of `--where`. `syntax` reads one, `check` holds a value to it, and `list` has the
//! lists of `in`.

mod check;
mod list;
mod syntax;

pub use check::{Check, Comparing};
pub use syntax::Test;
