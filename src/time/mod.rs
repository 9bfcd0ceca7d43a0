//! The times of a log's lines.
//!
//! `syntax` reads a timestamp, and `layout` learns where an input has them. The result is a `Stamp`,
//! which holds only what the text says, and `resolve` makes a point in time of it. `bounds` sums up
//! stamps for the index, `entries` frames log entries, `step` divides time for a histogram, and
//! `arguments` reads what the user types. Imports `frame`.

mod arguments;
#[allow(dead_code)]
mod bounds;
mod entries;
#[cfg(any(fuzzing, test))]
pub mod fuzz;
mod layout;
mod resolve;
#[allow(dead_code)]
mod stamp;
mod step;
mod syntax;
#[cfg(test)]
mod tests;

pub use arguments::{format_time, parse_time, parse_zone, system_zone};
#[allow(unused_imports)]
pub use bounds::TimeBounds;
pub use entries::log_entries;
pub use jiff::tz::TimeZone;
pub use layout::{LayoutOverrides, StampReader, TimeLayout};
pub use resolve::{EntryTime, StampResolver, TimeRange, UnusableStamp};
#[allow(unused_imports)]
pub use stamp::Stamp;
pub use stamp::{Nanos, from_system_time};
pub use step::TimeStep;
pub use syntax::TimeFormat;
