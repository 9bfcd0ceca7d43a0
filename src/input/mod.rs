//! Opens an input, by mapping or by reading it, and yields its text in chunks. It knows no pattern.
//!
//! `open` finds out what an input holds and, with `unwrap`, stacks the readers of `decode` on it.
//! `head` gets the text's framer, and `chunk` cuts the text where `frame` says that it may.

mod chunk;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod head;
mod indexed;
mod open;
mod preprocess;
mod raw;
mod slice;
#[cfg(test)]
mod tests;
mod unwrap;

pub use chunk::{BINARY_BLOCK, Chunking, Gap, OwnedChunk, Pool, Source, shrunk};
pub use indexed::Remainder;
pub use open::{Content, Opener, Reading};
pub use preprocess::Preprocessor;
pub use raw::Raw;
