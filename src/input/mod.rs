//! Walks, maps or reads, decompresses and decodes; knows no pattern.

pub mod glob;
pub mod walk;
mod archive;
mod compressed;
mod encoding;
mod peek;
