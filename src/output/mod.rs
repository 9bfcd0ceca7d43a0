//! The commands' sinks, and the console that they write to. It knows no engine and no file.
//!
//! `sinks` has a file for each kind of output. Those that print lines share the writer in `row`,
//! which a `style` governs. `console` is the consumer: standard output and standard error.

mod colour_specs;
mod console;
mod figures;
mod grid;
mod hyperlink;
mod json;
mod palette;
mod progress;
mod row;
mod safe;
mod sinks;
mod style;
mod template;

pub use crate::sys::describe;
pub use console::{Console, Messages, show_name, stdout_file, write_error};
pub use hyperlink::Hyperlink;
pub use palette::Palette;
pub use progress::{Progress, ProgressSetting};
pub use row::RowWriter;
pub use sinks::{
    Adjacent, Bed, BinaryNote, CountBy, CountForm, CountPrinter, CountSteps, Counted,
    CountingMatches, Counts, Diff, FieldRows, FileNames, Histogram, Json, KeepingHeader, Listed,
    PatternCounts, Quiet, Replacing, Rows, RowsOf, Totals, TotalsFormat, Unmarked,
};
pub use style::{LongLines, Matchless, Names, Prefix, Separators, Shown, Style, Terminators};
pub use template::Template;
