//! The last stage of a search: what becomes of the units that are selected.
//!
//! A `SinkFactory` says what it `Needs`, and begins a `Sink` for each input. Sinks run on several
//! threads at once, so they write into a `Buffer`. The search hands the buffers to one `Consumer` in
//! the order of the inputs. The commands' sinks are in `output`, and the library has its own.
//! Both may wrap theirs in `last` and `merge`.

mod annotations;
mod buffer;
mod input;
mod interface;
mod last;
mod merge;
mod needs;
mod notice;
mod stored;
mod unit;
mod units;

pub use annotations::Annotations;
pub use buffer::{Buffer, Consumer, Event, Out};
pub use input::{Decoding, End, Input, Outcome, Shape, Stats};
pub use interface::{Sink, SinkFactory, for_each_other};
pub use last::Last;
pub use merge::Merge;
pub use needs::{Counting, Detail, Inputs, Needs, Spans};
pub use notice::Notice;
pub use stored::StoredUnit;
pub use unit::{Matches, Replaced, Role, Unit};
pub use units::{SpanTable, Units, numbered_units};
