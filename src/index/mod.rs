//! Which blocks of a file can hold a match, and how to reach them. `docs/index.md` has the format.
//!
//! `cache` and `lookup` are the way in. `build` cuts a text into blocks and gives each a `filter`,
//! which a `query` tests. `plan` chooses the blocks to read, and `read` reads them. An index file
//! (`format`) is about one large text or the small ones of a directory (`pack`), and lives in the
//! `store`. It is believed only while the file's `stamp` or the hash of its `stored` bytes agrees.
//! Imports `input`, and knows no pattern.

mod build;
mod cache;
mod filter;
mod format;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod history;
mod identity;
mod lookup;
mod omission;
mod pack;
mod plan;
mod query;
mod read;
mod stamp;
mod store;
mod stored;
#[cfg(test)]
mod tests;

pub use build::Builder;
pub use cache::{Cache, CachePurpose, ListedIndex};
pub use format::Traits;
pub use lookup::{Found, Lookup};
pub use plan::Needs;
pub use query::Query;
