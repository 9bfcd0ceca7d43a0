//! Reads the runs of a text that a plan has chosen. A compressed text is decoded from the nearest
//! seek points, and checked against the checksums of its blocks.

mod checked;
mod reader;
mod seekable;
mod spans;

pub use checked::CheckedText;
pub use reader::SpanReader;
pub use seekable::{SeekableFile, TEXT_START};
