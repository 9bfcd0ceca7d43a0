//! What the start of a table says about its rows.

use std::ops::Range;

use super::cells::CellSyntax;
use crate::field::case::folded;
use crate::field::number::DecimalMark;

#[derive(Clone, Debug)]
pub struct Header {
    pub syntax: CellSyntax,
    pub names: Vec<Vec<u8>>,
    /// Where the header is in the input, without its line end. The rows come after it.
    pub span: Range<usize>,
    pub kind: TableKind,
    pub decimal_mark: DecimalMark,
    /// The keys of the pairs that rows are known to hold, such as those in a VCF's `INFO`.
    pub pair_keys: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableKind {
    /// CSV or TSV. A row may hold line ends, and may start with `#`.
    Delimited,
    /// Each row is a line, and each line that starts with `#` is none.
    Declared,
}

impl Header {
    pub fn rows_span_lines(&self) -> bool {
        self.kind == TableKind::Delimited && self.syntax.has_quotes
    }

    /// The column of exactly that name or, failing that, of that name in another case.
    pub fn column(&self, name: &[u8]) -> Option<usize> {
        let exact = self.names.iter().position(|column| column == name);
        exact.or_else(|| self.names.iter().position(|column| is_same_name(column, name)))
    }
}

pub fn is_same_name(one: &[u8], other: &[u8]) -> bool {
    folded(one, &mut Vec::new()) == folded(other, &mut Vec::new())
}
