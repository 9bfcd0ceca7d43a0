//! The named values in a unit, and the tests that `--where` holds them to.
//!
//! A `Question` is what one search asks. It opens a `Reader` for each input, which finds the fields
//! with `table` or else `format`, judges them by `condition`, and writes them as a `row`. `name` says
//! what a name stands for, and `spelling`, `number`, `address` and `shape` what a value does. `tally`
//! counts, `prefilter` skips the units that cannot pass, and `sightings` explains an empty answer.
//! Imports `frame`, `matcher`, `pattern` and `simd`.

mod address;
mod case;
mod condition;
mod format;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod line;
mod name;
mod number;
mod prefilter;
mod question;
mod reader;
pub mod row;
mod shape;
mod sightings;
mod spelling;
mod table;
mod tally;
#[cfg(test)]
mod tests;

pub use condition::Comparing;
pub use format::InputFormat;
pub use prefilter::Prefilter;
pub use question::{Question, Wording};
pub use reader::{Reader, Surroundings};
pub use sightings::Sightings;
pub use tally::Tally;
