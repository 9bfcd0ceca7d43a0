//! Drives chunks through a matcher: lines, context, counts, threads, order.

pub mod analyze;
mod census;
mod crew;
mod dispatch;
mod grid;
mod hint;
mod job;
mod os;
mod outlet;
mod pass;
mod plan;
mod queue;
mod relay;
mod reporter;
mod run;
mod turns;

pub use plan::{BinaryFiles, Plan};
pub use run::run;
