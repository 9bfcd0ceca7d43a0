//! Drives chunks through a matcher: lines, context, counts, threads, order.

pub mod analyze;
mod binary;
mod census;
mod context;
mod crew;
mod dispatch;
mod grid;
mod hint;
mod job;
mod outlet;
mod plan;
mod queue;
mod relay;
mod reporter;
mod run;
mod turns;

pub use plan::{BinaryFiles, Plan};
pub use run::run;
