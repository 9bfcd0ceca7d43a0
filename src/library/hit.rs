//! One result of a search.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::field::row;
use crate::sink::StoredUnit;

/// A selected line or record.
#[derive(Clone, Debug)]
pub struct Hit {
    pub(super) path: PathBuf,
    pub(super) unit: Box<StoredUnit>,
}

impl Hit {
    /// The path of its file, or the name of its reader.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The number of its first line, from 1.
    pub fn line_number(&self) -> u64 {
        self.unit.line_number
    }

    /// Where it starts, in bytes from the start of the text. In a compressed file, that is the
    /// decompressed text.
    pub fn offset(&self) -> u64 {
        self.unit.offset
    }

    /// Its bytes, without the last newline. They need not be UTF-8.
    pub fn text(&self) -> &[u8] {
        &self.unit.text[..self.unit.len()]
    }

    /// Where the matches are in [`text`](Self::text), in order. Empty matches are left out.
    pub fn spans(&self) -> &[Range<usize>] {
        &self.unit.spans
    }

    /// The decoded value of the `nth` field that [`Search::field`](super::Search::field) asked for,
    /// counted from 0. It is `None` if the hit lacks that field, and the first if it has several.
    pub fn field(&self, nth: usize) -> Option<Vec<u8>> {
        row::values(row::each(self.unit.annotations.values_of(0)).next()?).nth(nth)?
    }
}
