//! The kinds of record, and how a text is cut into chunks between them.
//!
//! `text` has log entries and paragraphs, `fasta` and `fastq` the sequences, `sequence` what those
//! two share, and `entries` tells them apart. `cut` knows no kind. Imports `simd` and the shared
//! modules.

mod chunk;
pub mod cut;
mod entries;
mod fasta;
mod fastq;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod sequence;
mod text;

pub use chunk::{Chunk, IndexedRecords, Layout, LineEnds, Records, Site};
pub use cut::take;
pub use entries::Entries;
pub(super) use entries::recognise;
pub use sequence::{Entry, Sequence, append_bases, is_base, name_of};
pub use text::{LogEntries, Paragraphs};
