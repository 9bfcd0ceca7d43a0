//! The times of a log's lines.
//!
//! `syntax` reads a timestamp, and `layout` learns where an input has them. The result is a `Stamp`,
//! which holds only what the text says, and `resolve` makes a point in time of it. `bounds` sums up
//! stamps for the index, `entries` frames log entries, `step` divides time for a histogram, and
//! `arguments` reads what the user types. Imports `frame` and `simd`.

mod arguments;
mod bounds;
mod entries;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod layout;
mod resolve;
mod stamp;
mod step;
mod syntax;
#[cfg(test)]
mod tests;

pub use arguments::{format_time, parse_time, parse_zone, system_zone};
pub use bounds::TimeBounds;
pub use entries::log_entries;
pub use jiff::tz::TimeZone;
pub use layout::{LayoutOverrides, StampReader, TimeLayout};
pub use resolve::{EntryTime, StampResolver, TimeRange, UnusableStamp};
pub use stamp::{Nanos, Stamp, from_system_time, to_system_time};
pub use step::TimeStep;
pub use syntax::TimeFormat;
