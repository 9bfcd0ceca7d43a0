//! Cuts one input's text into chunks, and shares them out to threads in numbered parts.
//!
//! The text is either a map (`mmap`) or a stream read into buffers (`windows`); `Source` hides
//! which. Imports from the rest of `input` only the stream type and the system calls.

mod buffer;
mod chunking;
mod entry_lines;
mod mmap;
pub(super) mod range;
mod runs;
mod source;
mod windows;

pub use buffer::Pool;
pub(super) use buffer::Window;
pub use chunking::{BINARY_BLOCK, Chunking};
pub(super) use mmap::Mapped;
pub use runs::Gap;
pub(super) use runs::Runs;
pub(super) use source::TextFormat;
pub use source::{OwnedChunk, Source, shrunk};
pub(super) use windows::Windows;
