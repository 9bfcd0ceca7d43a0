//! Classic string matching at vector speed, over slices, readers and chunks.
//!
//! A [`Searcher`] finds fixed strings with the [`Engine`] of your choice, and [`strings`] has the
//! tables behind those algorithms. Depend on this crate with `default-features = false` to leave
//! out the `zgrep` command and its decoders.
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

#[cfg(feature = "cli")]
mod approximate;
#[cfg(feature = "cli")]
mod budget;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod decode;
mod engine;
#[cfg(feature = "cli")]
#[allow(dead_code, unused_imports)]
mod field;
#[cfg(feature = "cli")]
mod frame;
#[cfg(all(feature = "cli", any(fuzzing, test)))]
#[doc(hidden)]
pub mod fuzz;
#[cfg(feature = "cli")]
mod index;
#[cfg(feature = "cli")]
mod input;
#[cfg(feature = "cli")]
mod literal;
#[cfg(feature = "cli")]
mod locale;
#[cfg(feature = "cli")]
mod matcher;
#[cfg(feature = "cli")]
mod modes;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod pattern;
#[cfg(feature = "cli")]
mod regex;
#[cfg(feature = "cli")]
mod search;
#[cfg(feature = "cli")]
mod select;
mod simd;
#[cfg(feature = "cli")]
mod sink;
pub mod strings;
#[cfg(feature = "cli")]
mod sys;
#[cfg(feature = "cli")]
mod time;
#[cfg(feature = "cli")]
mod walk;

#[cfg(feature = "cli")]
pub use cli::{run_command, run_zg};
pub use engine::{Engine, Error, Match, Searcher, Stream};
