//! The vector kernels, written once over `Vector` and chosen at run time.
//!
//! `filter` finds where strings may start, by the `probes`, `grams` or `runs` that a `sieve` chooses.
//! `occurrences` matches frequent strings, `classes` and `streams` match regular expressions, and
//! `count` and `stops` find line ends. `places` gives parsers their bit masks, and `schedule` says when
//! a choice is tried again. Imports no other module.

mod classes;
#[cfg(any(test, feature = "search"))]
mod count;
#[cfg(feature = "search")]
mod edits;
mod filter;
mod grams;
mod marks;
#[cfg(feature = "search")]
mod nearby;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
#[cfg(feature = "search")]
mod occurrences;
#[cfg(feature = "search")]
mod places;
mod prefixes;
mod probes;
mod runs;
mod schedule;
mod sieve;
#[cfg(any(test, feature = "search"))]
mod stops;
#[cfg(any(test, feature = "search"))]
pub mod streams;
#[cfg(test)]
mod tests;
mod vector;
mod width;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use classes::ByteClass;
#[cfg(feature = "search")]
pub use edits::{EditFilter, EditScratch};
pub use filter::Filter;
#[cfg(feature = "search")]
pub use schedule::TrialSchedule;
#[cfg(any(test, feature = "search"))]
pub use stops::Stops;
pub use width::Width;
#[cfg(feature = "search")]
pub use {
    marks::bits, marks::running_parity, marks::write_positions, nearby::find_nearby,
    occurrences::Occurrences, occurrences::Word, places::PlaceFinder, probes::PREFETCH_DISTANCE,
    vector::WORD, vector::prefetch,
};
