//! A fast search of files, compressed or not, and the classic string matching behind it.
//!
//! | To | Use | Feature |
//! |---|---|---|
//! | search files, directories and readers for a regular expression | `Search` | `search` |
//! | find fixed strings in slices or chunks, with the [`Engine`] of your choice | [`Searcher`] | none |
//! | get the tables behind those algorithms | [`strings`] | none |
//!
//! The default feature, `cli`, adds the two commands. Depend on this crate with
//! `default-features = false` to leave out clap, and without `search` the decoders too.
//!
//! ```
//! use zgrep::{Engine, Searcher};
//!
//! let searcher = Searcher::new(Engine::Kmp, ["aba"])?.overlapping(true);
//! let starts: Vec<u64> = searcher.find_all(b"ababa").iter().map(|found| found.start).collect();
//! assert_eq!(starts, [0, 2]);
//! # Ok::<(), zgrep::Error>(())
//! ```

#![warn(missing_docs)]
// The commands use more of each stage than `Search` does.
#![cfg_attr(all(feature = "search", not(feature = "cli")), allow(dead_code, unused_imports))]

#[cfg(feature = "search")]
mod approximate;
#[cfg(feature = "search")]
mod budget;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "search")]
mod decode;
mod engine;
#[cfg(feature = "search")]
mod field;
#[cfg(feature = "search")]
mod frame;
#[cfg(all(feature = "cli", any(fuzzing, test)))]
#[doc(hidden)]
pub mod fuzz;
#[cfg(feature = "search")]
mod index;
#[cfg(feature = "search")]
mod input;
#[cfg(feature = "search")]
mod library;
#[cfg(feature = "search")]
mod literal;
#[cfg(feature = "search")]
mod locale;
#[cfg(feature = "search")]
mod matcher;
#[cfg(feature = "cli")]
mod modes;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "search")]
mod pattern;
#[cfg(feature = "search")]
mod regex;
#[cfg(feature = "search")]
mod search;
#[cfg(feature = "search")]
mod select;
mod simd;
#[cfg(feature = "search")]
mod sink;
pub mod strings;
#[cfg(feature = "search")]
mod sys;
#[cfg(feature = "search")]
mod time;
#[cfg(feature = "search")]
mod walk;

#[cfg(feature = "cli")]
pub use cli::{run_command, run_zg};
pub use engine::{Engine, Error, Match, Searcher, Stream};
#[cfg(feature = "search")]
pub use library::{
    CancelToken, Case, Hit, Hits, Records, Search, SearchError, Syntax, allow_memory_maps,
};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use sys::CommandAllocator;
