//! Turns operands into the inputs to search, in order.
//!
//! `operands` expands the command line, and `tree` recurses, over the open directories of
//! `directory` and the sorted names of `listing`. `selection`, `glob` and `ignore` say what is left
//! out. Imports only `budget`.

mod directory;
mod entry;
pub mod glob;
mod ignore;
mod listing;
mod operands;
mod os;
mod selection;
#[cfg(test)]
mod tests;
mod tree;

pub use entry::Entry;
pub use operands::walk;
pub use selection::{Devices, Directories, Selection};
