//! Checks decoded blocks against the checksums that they had when they were indexed.
//!
//! A format's own checksums cannot do that, since they also cover text that is skipped.

use std::io::{self, Read};
use std::ops::Range;

use crc32fast::Hasher;

use crate::index::format::IndexTable;

/// What one block of the text must turn out to be.
pub struct BlockCheck {
    len: u64,
    checksum: u32,
}

impl IndexTable {
    /// One for each block of `runs`, or none if the table has no checksums.
    pub fn checks_of(&self, mut runs: &[Range<u64>]) -> Vec<BlockCheck> {
        let (mut checks, mut start) = (Vec::new(), 0);
        for (block, &checksum) in self.blocks.iter().zip(&self.checksums) {
            if runs.first().is_some_and(|run| run.end <= start) {
                runs = &runs[1..];
            }
            if runs.first().is_some_and(|run| run.contains(&start)) {
                checks.push(BlockCheck { len: block.len, checksum });
            }
            start += block.len;
        }
        checks
    }
}

/// Passes blocks on, one after another. As in an ordinary search, the text of a corrupt one comes
/// before the error.
pub struct CheckedText<R, F> {
    text: R,
    checks: std::iter::Peekable<std::vec::IntoIter<BlockCheck>>,
    /// How much of the current block has been read, and the checksum of that.
    len: u64,
    hasher: Hasher,
    is_corrupt: bool,
    on_failure: F,
}

impl<R: Read, F: FnMut()> CheckedText<R, F> {
    pub fn new(text: R, checks: Vec<BlockCheck>, on_failure: F) -> Self {
        let checks = checks.into_iter().peekable();
        Self { text, checks, len: 0, hasher: Hasher::new(), is_corrupt: false, on_failure }
    }

    fn read_checked(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let corrupt = || io::Error::new(io::ErrorKind::InvalidData, "corrupt data: wrong checksum");
        if self.is_corrupt {
            return Err(corrupt());
        }
        let Some(check) = self.checks.peek() else { return self.text.read(buffer) };
        let count = (&mut self.text).take(check.len - self.len).read(buffer)?;
        self.hasher.update(&buffer[..count]);
        self.len += count as u64;
        if self.len < check.len {
            return Ok(count);
        }
        self.is_corrupt = std::mem::take(&mut self.hasher).finalize() != check.checksum;
        self.len = 0;
        self.checks.next();
        // Keeping back the last byte makes the caller read again, even at the end of a run.
        match count - usize::from(self.is_corrupt) {
            0 => Err(corrupt()),
            count => Ok(count),
        }
    }
}

impl<R: Read, F: FnMut()> Read for CheckedText<R, F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.read_checked(buffer).inspect_err(|_| (self.on_failure)())
    }
}
