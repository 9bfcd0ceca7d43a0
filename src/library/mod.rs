//! The whole search, for Rust programs. Everything that is public here is a promise.
//!
//! `builder` gathers the options, `describe` turns them into the description that the commands use
//! too, and `deliver` is the sink and the consumer that make a `hit` of each selected unit. In a
//! merge, the hits are `encoded` on the way.

mod builder;
mod cancel;
mod deliver;
mod describe;
mod encoded;
mod error;
mod hit;
mod hits;
mod options;
mod run;

pub use builder::Search;
pub use cancel::CancelToken;
pub use error::SearchError;
pub use hit::Hit;
pub use hits::Hits;
pub use options::{Case, Records, Syntax};

/// Lets all later searches of this process map large files into memory, which is quicker than
/// reading them.
///
/// On Unix this installs a handler for `SIGBUS`, so that a file which shrinks while it is mapped is an
/// error and not a crash. It passes other faults on to the handler that was there before. Without this
/// call the library installs none.
pub fn allow_memory_maps() {
    crate::sys::allow_mapping();
}
