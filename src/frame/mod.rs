//! Where the units of a text start and end, and how it is cut into chunks between them.
//!
//! A *unit* is what is selected as a whole: a line, or a *record* of several lines. A *chunk* is
//! whole units, or one *piece* of a unit that is too long for that.
//!
//! `chunk` has the `Framer` trait, which `lines`, `free_text`, `fasta`, `fastq` and `sequential`
//! implement. `kind` gives each input its framer, if need be from its `head`. `units`, `unit_list` and
//! `cut` work with any framer. Imports `simd` and `locale`.

mod chunk;
pub mod cut;
mod entries;
mod fasta;
mod fastq;
mod free_text;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod head;
mod kind;
mod layout;
mod lines;
mod sequence;
mod sequential;
mod unit_list;
mod units;
mod whole_file;

pub use chunk::{Chunk, Framer, FramerRef, IndexedRecords};
pub use entries::Entries;
pub use free_text::Paragraphs;
pub use head::Head;
pub use kind::{SharedFramer, UnitKind};
pub use layout::{Layout, LineEnds};
pub use sequence::{Entry, Sequence, Site, append_bases, base_positions, id_in, name_of};
pub use sequential::SequentialFramer;
pub use unit_list::UnitList;
pub use whole_file::WholeFile;
