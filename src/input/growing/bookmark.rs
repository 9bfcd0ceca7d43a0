//! A position in a file, with enough of the text to tell whether the file still holds that text.
//!
//! The size alone would not tell: a file may be emptied and grow past the position between two looks.

use std::fs::File;
use std::io;

use crate::input::chunk::range::read_at;

const KEPT: usize = 1 << 10;

/// The default is the start of any file.
#[derive(Clone, Default)]
pub struct Bookmark {
    pub position: u64,
    /// The first and the last bytes before the position.
    first: Vec<u8>,
    last: Vec<u8>,
}

impl Bookmark {
    pub fn at(file: &File, position: u64) -> io::Result<Self> {
        let len = position.min(KEPT as u64);
        let first = read_at(file, 0, len as usize)?;
        Ok(Self { position, first, last: read_at(file, position - len, len as usize)? })
    }

    /// Moves past the bytes that were just `read`.
    pub fn advance(&mut self, read: &[u8]) {
        self.position += read.len() as u64;
        self.first.extend(read.iter().take(KEPT - self.first.len()));
        self.last.extend_from_slice(&read[read.len().saturating_sub(KEPT)..]);
        self.last.drain(..self.last.len().saturating_sub(KEPT));
    }

    /// Whether `file` has the same bytes just before the position.
    pub fn fits(&self, file: &File) -> io::Result<bool> {
        Ok(read_at(file, self.position - self.last.len() as u64, self.last.len())? == self.last)
    }

    /// Whether `file` and the marked text both have a start, and the same one.
    pub fn starts_like(&self, file: &File) -> io::Result<bool> {
        let start = read_at(file, 0, self.first.len())?;
        Ok(!start.is_empty() && self.first.starts_with(&start))
    }
}
