//! What needs its whole input and has no lines: `--grid` and `--analyze`.
//!
//! Imports what `search` imports, and not `search` itself.

pub mod analyze;
pub mod grid;
