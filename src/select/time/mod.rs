//! The filter of `--since` and `--until`, which also gives units their times.
//!
//! `filter` learns each input's layout, `entries` finds the time of each hit, and `coverage` keeps
//! what is to be said after the search.

mod coverage;
mod entries;
mod filter;

pub use filter::TimeFilter;
