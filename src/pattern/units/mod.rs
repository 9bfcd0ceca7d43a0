//! Compiles what a query needs for units other than lines: the framer of `--record-start`, and the
//! matcher of `--sequences`.

mod record_start;
mod sequences;

pub use sequences::{SequenceField, SequenceOptions};
