//! Opens an input, by mapping or by reading it, and yields its text in chunks. It knows no pattern.
//!
//! `open` finds out what an input holds and, with `unwrap`, stacks the readers of `decode` on it.
//! `chunk` cuts the text where `frame` says that it may.

mod chunk;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod indexed;
mod open;
mod preprocess;
mod raw;
mod slice;
mod unwrap;

pub use chunk::{BINARY_BLOCK, Framing, Gap, Pool, Portion, Source, shrunk};
pub use indexed::Remainder;
pub use open::{Content, Opener, Reading};
pub use preprocess::Preprocessor;
pub use raw::Raw;
