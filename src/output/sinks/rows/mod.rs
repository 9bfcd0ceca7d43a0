//! Lines and matches as rows of text, which is what both commands print by default.
//!
//! `sink` takes the units and keeps the groups apart. `line` turns one line into rows, `spanned` a
//! unit whose matches span lines, and `bulk` many lines at once.

mod bulk;
mod line;
mod options;
mod record;
mod sink;
mod spanned;

pub use options::{BinaryNote, Rows, RowsOf};
