//! `--histogram`: the number of selected units in each step of time, in all inputs together.
//!
//! `sink` takes the units' times, `counts` adds them up, and `bars` draws them for a terminal.

mod bars;
mod counts;
mod sink;

pub(super) use bars::bar;
pub(super) use counts::StepCounts;
pub use sink::Histogram;
