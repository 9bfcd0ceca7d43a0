//! Runs the stages of a search, on as many threads as pay, and keeps the results in order.
//!
//! `run` takes a `description` and a sink factory. `parallel` deals out the inputs; `file`, `archive`
//! and `indexed` open them; and `text` is the one search loop, in which `select` does the work.
//! `hint` and `explain` look for the cause when nothing matched. `from_end` finds where `--last` may
//! start, and `follow` runs `--tail`. It imports nothing from `output`.

mod archive;
mod batch;
mod description;
mod explain;
mod file;
mod follow;
mod from_end;
mod hint;
mod holes;
mod indexed;
mod parallel;
mod pass;
mod remarks;
mod run;
mod shared;
mod skipping;
mod summary;
mod text;

pub use description::{
    Delivery, Description, Inputs, MissingOperand, OwnOutput, Tuning, WholeInput,
};
pub use file::Reader;
pub use follow::follow;
pub use hint::{Hints, MotifLetters};
pub use run::{Controls, run};
pub use summary::Summary;
