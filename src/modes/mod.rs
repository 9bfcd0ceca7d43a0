//! What needs its whole input and has no lines: `--grid` and `--analyze`.
//!
//! They are built on `search` and `output`.

pub mod analyze;
pub mod grid;
