//! The bytes of an index file: a header, rows of filters and states of seek points, the table, and
//! a trailer. Each part has a checksum, which is verified when that part is read.
//!
//! Only the latest version is written. Every version is read into the same `table`.

mod encoding;
mod envelope;
mod reader;
mod table;
mod writer;

pub use envelope::STAMP_SLOTS;
pub use reader::IndexReader;
#[cfg(any(fuzzing, test))]
pub use reader::Storage;
pub use table::{Block, BlockTimes, IndexTable, IndexedText, MOST_STARTS, TextTraits, Version};
pub use writer::{IndexWriter, PackedPoint};
