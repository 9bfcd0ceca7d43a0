//! Drives chunks through a matcher into a sink.
//!
//! `run` starts a search. `parallel` deals out its inputs, `file`, `archive` and `indexed` open them, and
//! `text` is the one search loop: `scan` finds what a chunk holds, on any thread, and `select`
//! takes that in order and tells the `sink`. Imports `pattern`, `input`, `index` and `output`.

mod archive;
mod batch;
mod config;
mod explain;
mod file;
mod hint;
mod indexed;
mod line_counter;
mod multiline;
mod parallel;
mod record;
mod run;
mod scan;
mod scanned;
mod select;
mod sink;
mod summary;
mod text;

pub use config::{BinaryFiles, Config};
pub use run::run;
pub use text::WholeInput;
