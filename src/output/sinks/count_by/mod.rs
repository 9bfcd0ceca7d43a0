//! `--count-by`: how often each row of values occurs, in all inputs together.
//!
//! `sink` counts, `ranking` puts the counts in order, and `print` writes them.

mod print;
mod ranking;
mod sink;

pub use print::{CountForm, CountPrinter};
pub use ranking::CountSteps;
pub use sink::CountBy;
