//! Drives chunks through a matcher: lines, context, counts, threads, order.

pub mod batch;
pub mod config;
mod file;
pub mod hint;
mod line_counter;
mod parallel;
mod pass;
mod run;
mod select;

pub use config::{BinaryFiles, Config};
pub use run::run;
