//! Which blocks of a file can hold a match, and how to reach them. `docs/index.md` has the format.
//!
//! `cache` is the way in. `build` cuts a text into blocks and gives each a `filter`, which a `query`
//! tests. `plan` chooses the blocks to read, and `seek` reads them. An index file (`file`, `table`)
//! is about one large text or the small ones of a directory (`pack`), lives in the `store`, and is
//! believed only while the `stamp` agrees. Imports `input`, and knows no pattern.

mod build;
mod cache;
mod file;
mod filter;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod pack;
mod plan;
mod query;
mod seek;
mod stamp;
mod store;
mod table;
#[cfg(test)]
mod tests;

pub use cache::{Builder, Cache, Found, Listed, Lookup};
pub use plan::Needs;
pub use query::Query;
pub use table::Traits;
