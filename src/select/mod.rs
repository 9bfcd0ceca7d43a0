//! Decides which units are wanted, and hands them to a sink.
//!
//! `rules` says what the user asked for, and `plan` what follows from that and from the sink's
//! needs. The work has two halves:
//!
//! - `scanner` runs the matcher and each `filter` over one chunk, and notes its `findings`. That
//!   depends on no earlier text, so several threads do it at once.
//! - `selector` takes the findings in the order of the text, and applies all that does depend on
//!   earlier text: line numbers, limits, `context` and the rule for `binary` files.
//!
//! Imports `sink`, `matcher`, `time` and `frame`.

mod binary;
mod context;
mod feeder;
mod fields;
mod filter;
mod findings;
mod line_counter;
mod multiline;
mod nul_runs;
mod open_unit;
mod pieces;
mod plan;
mod prefetch;
mod rules;
mod scanner;
mod selection;
mod selector;
mod shown;
mod time;
mod time_question;

pub use feeder::Target;
pub use fields::FieldFilter;
pub use filter::{Filter, FilteredInput, InputFilter};
pub use findings::Findings;
pub use nul_runs::is_text_between_nuls;
pub use plan::{Plan, Polarity, Wanted};
pub use rules::{
    BinaryFiles, BinaryRule, Context, EmptyMatches, LastContext, Limit, NulSearch, SelectRules,
};
pub use scanner::{Cursor, Scanner};
pub use selector::Selector;
pub use time::TimeFilter;
pub use time_question::TimeQuestion;
