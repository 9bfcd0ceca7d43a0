//! What needs its whole input and has no lines: `--grid` and `--analyze`.

pub mod analyze;
pub mod grid;
