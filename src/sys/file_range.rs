//! A range of a file as a stream.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;

use super::FileExt;

/// Reads a range of a file, and leaves the file's position where it is.
pub struct FileRange<'a> {
    pub file: &'a File,
    pub rest: Range<u64>,
}

impl Read for FileRange<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = (self.rest.end - self.rest.start).min(buffer.len() as u64) as usize;
        let count = self.file.read_at(&mut buffer[..len], self.rest.start)?;
        self.rest.start += count as u64;
        Ok(count)
    }
}
