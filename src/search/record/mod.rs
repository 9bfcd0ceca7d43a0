//! Reports on an input's records.

mod remarks;

pub use remarks::Remarks;
