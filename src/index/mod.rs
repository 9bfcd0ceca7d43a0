//! Which blocks of a file can hold a match, and how to reach them. `docs/index.md` has the format.
//!
//! `cache` and `lookup` are the way in, for a search with certain `demands`. `build` cuts a text into
//! blocks and gives each its times and a `filter`, which a `query` tests. `partial` has a `plan`
//! choose the blocks, and `read` read them. An index file (`format`) is about one large text or the
//! small ones of a directory (`pack`), and lives in the `store`. It is believed only while the file's
//! `stamp` or the hash of its `stored` bytes agrees. Imports `input` and `time`, and knows no pattern.

mod build;
mod cache;
mod demands;
mod filter;
mod format;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod history;
mod identity;
mod lookup;
mod omission;
mod pack;
mod partial;
mod plan;
mod query;
mod read;
mod stamp;
mod store;
mod stored;
#[cfg(test)]
mod tests;

pub use build::IndexBuilder;
pub use cache::{Cache, CachePurpose, ListedIndex};
pub use demands::{Demands, SkipLimits};
pub use format::TextTraits;
pub use lookup::{Approach, Lookup};
pub use omission::Omission;
pub use partial::{FileReading, PartialRead};
pub use query::GramQuery;
