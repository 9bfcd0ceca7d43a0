//! Cuts one input's text into chunks, and shares them out to threads in numbered parts.
//!
//! The text is either a map (`mmap`) or a stream read into buffers (`windows`); `Source` hides
//! which. Each cuts lines and records alike, by the input's framer. A thread claims a `part`, which
//! `entry_lines` tells of the log entry that it starts in.

mod buffer;
mod chunking;
mod entry_lines;
mod mmap;
mod part;
pub(super) mod range;
mod runs;
mod size_limit;
mod source;
mod windows;

pub use buffer::Pool;
pub(super) use buffer::Window;
pub use chunking::{BINARY_BLOCK, Chunking};
pub(super) use mmap::Mapped;
pub use part::OwnedChunk;
pub use runs::Gap;
pub(super) use runs::Runs;
pub(super) use source::TextFormat;
pub use source::{Source, shrunk};
pub(super) use windows::Windows;
