//! Walks, maps or reads, decompresses and decodes. It yields chunks, and knows no pattern.
//!
//! `walk` lists the inputs, `open` finds out what each holds and, with `unwrap`, stacks the readers
//! of `decode`, `encoding` and `archive` on it, and `chunk` cuts the text, between lines or a kind of
//! `record`. Imports only `simd` and the shared modules.

pub mod archive;
mod chunk;
mod decode;
pub mod encoding;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod indexed;
mod open;
mod os;
mod peek;
mod pipe;
mod preprocess;
mod raw;
pub mod record;
mod slice;
pub mod text;
mod unwrap;
pub mod walk;

pub use chunk::{BINARY_BLOCK, Framing, Gap, Pool, Portion, Source, shrunk};
pub use decode::{PointKind, SeekLog, SeekPoint, Workers, decompress_from};
pub use indexed::Remainder;
pub use open::{Content, Opener, Reading};
pub use peek::Stream;
pub use preprocess::Preprocessor;
pub use raw::Raw;
