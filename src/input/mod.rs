//! Walks, maps or reads, decompresses and decodes. It yields chunks, and knows no pattern.

pub mod archive;
mod compressed;
mod cutter;
pub mod encoding;
pub mod glob;
mod mapped;
mod mapping;
mod open;
mod os;
mod peek;
mod range;
mod raw;
mod source;
pub mod walk;
mod windows;

pub use cutter::{BINARY_BLOCK, Framing};
pub use open::{Content, Opener, Reading};
pub use raw::Raw;
pub use source::{Portion, Source, shrunk};
pub use windows::Pool;
