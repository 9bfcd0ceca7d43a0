//! Reads ranges of a file by their offsets, and finds the lines that start in one.

use std::fs::File;
use std::io;
use std::ops::Range;

use crate::frame::LineEnds;
use crate::sys::FileExt;

/// The bytes of the lines that start in `range`, in a file of `size` bytes.
pub fn lines_in(
    file: &File,
    size: u64,
    range: Range<u64>,
    ends: LineEnds,
) -> io::Result<Range<u64>> {
    let end = range.end.min(size);
    let first = next_line_start(file, range.start.min(end), end, ends)?;
    Ok(first..if first < end { next_line_start(file, end, size, ends)? } else { first })
}

/// The first start of a line at or after `from`, or `limit` if there is none before that.
fn next_line_start(file: &File, from: u64, limit: u64, ends: LineEnds) -> io::Result<u64> {
    let Some(mut at) = from.checked_sub(1) else { return Ok(0) };
    let mut buffer = [0; 16 << 10];
    while at < limit {
        let count = file.read_at(&mut buffer, at)?;
        match ends.first_in(&buffer[..count]) {
            Some(distance) => return Ok(limit.min(at + distance as u64 + 1)),
            None if count == 0 => break,
            None => at += count as u64,
        }
    }
    Ok(limit)
}

/// `len` bytes, or those up to the end. The file's position stays where it is.
pub fn read_at(file: &File, at: u64, len: usize) -> io::Result<Vec<u8>> {
    let (mut bytes, mut filled) = (vec![0; len], 0);
    while let count @ 1.. = file.read_at(&mut bytes[filled..], at + filled as u64)? {
        filled += count;
    }
    bytes.truncate(filled);
    Ok(bytes)
}
