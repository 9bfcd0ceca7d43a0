//! Turns operands into the inputs to search, in order.
//!
//! `operands` expands the command line, and `tree` recurses, over the open directories of
//! `directory` and the sorted names of `listing`. `selection`, `filters`, `types`, `glob` and `ignore`
//! say what is left out, `order` sorts, and `shard` takes one share.
//! Imports only `budget`.

mod directory;
mod entry;
mod filters;
pub mod glob;
mod ignore;
mod listing;
mod operands;
mod order;
mod os;
mod selection;
mod shard;
#[cfg(test)]
mod tests;
mod tree;
mod types;
mod wildcard;

pub use directory::Directory;
pub use entry::{Entry, Slice};
pub use filters::{Counts, Filters};
pub use ignore::{Globs, IgnoreFiles, Precedence};
pub use operands::walk;
pub use order::{Order, SortKey};
pub use selection::{Devices, Directories, Selection};
pub use shard::Shard;
pub use types::FileTypes;
