//! Tables: inputs whose header names the fields of all their rows.
//!
//! `delimited` finds the header of CSV and TSV, and `declared` that of Zeek, W3C and VCF. Either
//! makes a `Header`. `rows` says where a row ends, `cells` splits it, and `columns` picks the cells
//! that were asked for. `quotes` speeds up the first two.

mod cells;
mod columns;
mod declared;
mod delimited;
mod header;
mod quotes;
mod recognise;
mod rows;

#[cfg(any(fuzzing, test))]
pub use cells::{CellEnds, CellSyntax, Cells};
pub use columns::Columns;
pub use recognise::{Recognition, recognise};
pub use rows::Rows;
