//! The commands' kinds of output, a file for each.
//!
//! `rows`, `json`, `counts`, `names`, `pattern_counts`, `histogram`, `diff` and `bed` print. `replace`, `adjacent`,
//! `unmarked` and `totals` each wrap another sink, and change what it is given or add to it.

mod adjacent;
mod bed;
mod count_by;
mod counts;
mod diff;
mod field_rows;
mod header;
mod histogram;
mod json;
mod names;
mod pattern_counts;
mod replace;
mod rows;
mod totals;
mod unmarked;

pub use adjacent::Adjacent;
pub use bed::Bed;
pub use count_by::{CountBy, CountForm, CountPrinter, CountSteps};
pub use counts::{Counted, CountingMatches, Counts};
pub use diff::Diff;
pub use field_rows::FieldRows;
pub use header::KeepingHeader;
pub use histogram::Histogram;
pub use json::Json;
pub use names::{FileNames, Listed, Quiet};
pub use pattern_counts::PatternCounts;
pub use replace::Replacing;
pub use rows::{BinaryNote, Rows, RowsOf};
pub use totals::{Totals, TotalsFormat};
pub use unmarked::Unmarked;
