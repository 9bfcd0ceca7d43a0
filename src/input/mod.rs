//! Opens an input, by mapping or by reading it, and yields its text in chunks. It knows no pattern.
//!
//! `open` finds out what an input holds and, with `unwrap`, stacks the readers of `decode` on it.
//! `head` gets the text's framer, and `chunk` cuts the text where `frame` says that it may.
//! `growing` does all that for a file that is still being written.

mod chunk;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod growing;
mod head;
mod indexed;
mod live;
mod open;
mod preprocess;
mod raw;
mod slice;
#[cfg(test)]
mod tests;
mod unwrap;

pub use chunk::{BINARY_BLOCK, Chunking, Gap, OwnedChunk, Pool, Source, shrunk};
pub use growing::{Bookmark, GrowingFile, is_copy, is_named_after};
pub use indexed::Remainder;
pub use open::{Content, Opener, Reading};
pub use preprocess::Preprocessor;
pub use raw::Raw;
