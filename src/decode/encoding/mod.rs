//! Text encodings: their names, their byte-order marks, and decoding them to UTF-8.
//!
//! Imports only `peek` and `text`.

mod appended;
mod guess;
mod label;
mod mark;
#[cfg(test)]
mod tests;
mod transcode;

pub use self::guess::looks_like_utf16;
pub use self::label::Encoding;
pub use self::mark::{ByteOrderMark, read_mark, sniff_mark};
pub use self::transcode::decode;
