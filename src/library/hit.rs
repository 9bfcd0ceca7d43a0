//! One result of a search.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::field::row;
use crate::sink::StoredUnit;
use crate::time::{Nanos, to_system_time};

/// A selected line or record.
#[derive(Clone, Debug)]
pub struct Hit {
    pub(super) path: PathBuf,
    pub(super) line_number: u64,
    pub(super) offset: u64,
    pub(super) time: Option<Nanos>,
    pub(super) text: Vec<u8>,
    pub(super) spans: Vec<Range<usize>>,
    /// The rows of the fields that were asked for.
    pub(super) values: Vec<u8>,
}

impl Hit {
    pub(super) fn new(path: PathBuf, unit: StoredUnit) -> Self {
        let (len, values) = (unit.len(), unit.annotations.values_of(0).to_vec());
        let StoredUnit { line_number, offset, mut text, spans, annotations, .. } = unit;
        text.truncate(len);
        let time = annotations.times.first().copied().flatten();
        Self { path, line_number, offset, time, text, spans, values }
    }

    /// The path of its file, or the name of its reader.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The number of its first line, from 1.
    pub fn line_number(&self) -> u64 {
        self.line_number
    }

    /// Where it starts, in bytes from the start of the text. In a compressed file, that is the
    /// decompressed text.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// When its entry was logged, if the search [reads times](super::Search::times). The lines before
    /// an input's first timestamp have none.
    pub fn time(&self) -> Option<SystemTime> {
        self.time.map(to_system_time)
    }

    /// Its bytes, without the last newline. They need not be UTF-8.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// Where the matches are in [`text`](Self::text), in order. Empty matches are left out.
    pub fn spans(&self) -> &[Range<usize>] {
        &self.spans
    }

    /// The decoded value of the `nth` field that [`Search::field`](super::Search::field) asked for,
    /// counted from 0. It is `None` if the hit lacks that field, and the first if it has several.
    pub fn field(&self, nth: usize) -> Option<Vec<u8>> {
        row::values(row::each(&self.values).next()?).nth(nth)?
    }
}
