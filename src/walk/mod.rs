//! Turns operands into the inputs to search, in order.
//!
//! `operands` and `expand` expand the command line, and `tree` recurses, over the sorted names of `listing` and the
//! open directories of `directory`. `selection`, `filters`, `types`, `glob` and `ignore` say what is
//! left out, with the patterns of `wildcard`, and `members` does so inside an archive. The files of
//! `index_cache` are always left out. `order` sorts, and `shard` takes one share. Imports only `budget`
//! and `sys`.

mod directory;
mod entry;
mod expand;
mod filters;
pub mod glob;
mod ignore;
mod index_cache;
mod listing;
mod members;
mod operands;
mod order;
mod selection;
mod shard;
#[cfg(all(test, unix))]
mod tests;
mod tree;
mod types;
mod wildcard;

pub use directory::Directory;
pub use entry::{Entry, Slice};
pub use expand::expand_wildcards;
pub use filters::{Counts, Filters};
pub use glob::Verdict;
#[cfg(any(fuzzing, test))]
pub use ignore::ignore_rules;
pub use ignore::{Globs, IgnoreFiles, Precedence};
pub use listing::Lister;
pub use members::MemberFilter;
pub use operands::{WalkOptions, walk};
pub use order::{Order, SortKey};
pub use selection::{Devices, Directories, Selection};
pub use shard::Shard;
pub use types::FileTypes;
