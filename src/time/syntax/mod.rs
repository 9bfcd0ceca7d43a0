//! Reads a timestamp at a given position. Where to look in a line is the business of `layout`.
//!
//! `parser` puts a stamp together from a `date`, a `clock` and a `zone`, or takes a number from
//! `epoch`. It remembers the last `minute`. `strptime` reads a format that the user gave. Each takes
//! time linear in the stamp.

mod clock;
mod cursor;
mod date;
mod epoch;
mod minute;
mod parser;
mod strptime;
mod zone;

pub use date::DateOrders;
pub use epoch::seconds_since_epoch;
pub use parser::{Conventions, ParsedStamp, StampForm, StampParser};
pub use strptime::TimeFormat;
pub use zone::offset_of_zone;
