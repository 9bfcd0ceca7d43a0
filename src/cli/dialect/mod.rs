//! What differs between the two commands: `grep` is the dialect of `zgrep`, and `ripgrep` that of
//! `zg`. Each answers the questions in `interface` from the same flags, and changes nothing.

mod grep;
mod interface;
mod ripgrep;
mod ripgrep_style;
mod shared;

pub use grep::Grep;
pub use interface::{ByteOrderMark, Conventions, Dialect, EmptyContext};
pub use ripgrep::Ripgrep;
