//! Runs of NULs in what is otherwise text, as a crash or `copytruncate` leaves them in a log.
//!
//! To the matcher each NUL ends a line, so a run is many empty lines. Under `NulSearch::UnlessText`
//! those are never selected or shown, and only newlines count towards line numbers.

use std::ops::Range;

use super::plan::Plan;
use crate::decode::text::is_binary;
use crate::frame::Chunk;

/// Whether `bytes` would be text if their NULs were taken out, and those come in runs. Binary data
/// has single NULs, or other bytes that no text has.
pub fn is_text_between_nuls(bytes: &[u8]) -> bool {
    /// A file with more lone NULs than one in this many bytes is a table of strings, or UTF-16.
    const BYTES_PER_LONE_NUL: usize = 1 << 10;
    let runs = bytes.chunk_by(|a, b| (*a == 0) == (*b == 0));
    let lone_nuls = runs.filter(|run| *run == [0]).count();
    lone_nuls <= 1 + bytes.len() / BYTES_PER_LONE_NUL
        && !bytes.iter().any(|&byte| byte != 0 && is_binary(byte))
}

/// Whether `unit` is an empty line that only a run of NULs makes.
#[inline]
pub fn is_in_run(chunk: &Chunk, unit: &Range<usize>) -> bool {
    unit.is_empty() && chunk.bytes.get(unit.end) == Some(&0)
}

impl Plan<'_> {
    /// By how much the number of the next unit's first line is greater than that of `unit`'s.
    #[inline]
    pub(super) fn lines_to_next(&self, chunk: &Chunk, unit: Range<usize>) -> u64 {
        match self.skips_nul_runs() {
            true => newlines(chunk, unit.start..chunk.bytes.len().min(unit.end + 1)),
            false => chunk.lines_in(unit),
        }
    }
}

fn newlines(chunk: &Chunk, range: Range<usize>) -> u64 {
    memchr::memchr_iter(b'\n', &chunk.bytes[range]).count() as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_with_a_gap_is_text_and_a_table_of_strings_is_not() {
        assert!(is_text_between_nuls(b"a line\n\0\0\0\0\0another\n"));
        assert!(is_text_between_nuls(&[0; 100]));
        assert!(!is_text_between_nuls(b"main\0exit\0read\0"));
        assert!(!is_text_between_nuls(b"\x7fELF\x02\x01\x01\0\0\0\0"));
    }
}
