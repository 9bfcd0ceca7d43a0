//! What FASTA and FASTQ share: an entry's parts, and the bases of its wrapped lines.

use std::collections::TryReserveError;
use std::ops::Range;
use std::sync::Arc;

use crate::simd::prefetch;
use crate::sys::TryGrow;

/// What one record of a FASTA or FASTQ text holds.
#[derive(Debug, PartialEq, Eq)]
pub enum Entry {
    Sound(Sequence),
    /// The blank lines and comments before the first entry.
    Blank,
    /// Says what is wrong, and with which entry.
    Malformed(String),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sequence {
    /// With its `>` or `@`, and without its line end.
    pub header: Range<usize>,
    /// The lines that hold the bases.
    pub bases: Range<usize>,
    /// Whether those bytes are known to be bases and nothing else.
    pub is_bare: bool,
}

/// Where a match lies in its sequence.
#[derive(Clone, Debug)]
pub struct Site {
    pub name: Arc<[u8]>,
    /// Counted in bases. A match that runs round a ring ends past the sequence's length.
    pub bases: Range<u64>,
    /// The index of the pattern, among those that matches are shown for.
    pub pattern: usize,
    pub is_reverse: bool,
    /// Whether it is the first match of its sequence.
    pub is_first: bool,
}

pub(super) const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// The position after the UTF-8 byte-order mark at `at`, if one stands there.
pub(super) fn past_mark(bytes: &[u8], at: usize) -> usize {
    at + if bytes[at..].starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 }
}

/// Whether the line at the start of `text` is a comment.
#[inline]
pub(super) fn is_comment(text: &[u8]) -> bool {
    matches!(text.get(past_mark(text, 0)), Some(b';' | b'#'))
}

/// `line` without the CR at its end.
#[inline]
pub(super) fn without_cr(bytes: &[u8], line: Range<usize>) -> Range<usize> {
    line.start..line.end - usize::from(line.end > line.start && bytes[line.end - 1] == b'\r')
}

/// The id in a header, which is given with its `>` or `@`.
pub fn name_of(header: &[u8]) -> &[u8] {
    id_in(header.get(1..).unwrap_or_default())
}

/// The first word of `text`.
#[inline]
pub fn id_in(text: &[u8]) -> &[u8] {
    text.trim_ascii_start().split(u8::is_ascii_whitespace).next().unwrap_or_default()
}

/// Line ends, spaces, tabs and byte-order marks take no position in a sequence.
#[inline]
fn is_base(byte: u8) -> bool {
    byte.cast_signed() > b' '.cast_signed()
}

/// The positions of the bases in `lines`. `starts_line` says whether a comment may start there.
pub fn base_positions(lines: &[u8], starts_line: bool) -> impl Iterator<Item = usize> {
    let (mut starts_line, mut in_comment) = (starts_line, false);
    (0..lines.len()).filter(move |&at| {
        in_comment = if starts_line { is_comment(&lines[at..]) } else { in_comment };
        starts_line = matches!(lines[at], b'\n' | b'\r');
        !in_comment && is_base(lines[at])
    })
}

/// The bytes that are unwrapped before they are checked, so that the check finds them in the cache.
const BLOCK: usize = 16 << 10;
/// A copy of this fixed size needs no call, and covers the usual widths of 60, 70 and 80.
const SHORT_LINE: usize = 96;
/// The next chunk is fetched while this one is unwrapped, so that its first reader need not wait.
const PREFETCH_DISTANCE: usize = 96 << 10;

/// Adds the bases of `lines` to `bases`.
pub fn append_bases(lines: &[u8], bases: &mut Vec<u8>) -> Result<(), TryReserveError> {
    bases.try_grow(lines.len() + SHORT_LINE)?;
    let first = bases.len();
    for block in lines.chunks(BLOCK) {
        let known = bases.len();
        append_lines(block, bases);
        // The usual block has only letters, and so no comment.
        if are_ascii_from(b';' + 1, &bases[known..]) {
            continue;
        } else if !are_all_bases(&bases[known..]) {
            bases.truncate(known);
            bases.extend(block.iter().filter(|&&byte| is_base(byte)));
        }
        if memchr::memchr2(b';', b'#', block).is_some() {
            // A comment may reach into other blocks.
            bases.truncate(first);
            bases.extend(base_positions(lines, true).map(|at| lines[at]));
            break;
        }
    }
    Ok(())
}

#[inline]
pub(super) fn are_all_bases(bytes: &[u8]) -> bool {
    are_ascii_from(b' ' + 1, bytes)
}

/// Whether all `bytes` are ASCII, and none is below `least`.
#[inline]
fn are_ascii_from(least: u8, bytes: &[u8]) -> bool {
    let Some(last) = bytes.last_chunk::<32>() else {
        return bytes.iter().all(|byte| (least..0x80).contains(byte));
    };
    // Whole blocks without an early exit become vector code. The last overlaps the one before it.
    let mut furthest = last.map(|byte| byte.wrapping_sub(least));
    for block in bytes.as_chunks::<32>().0 {
        for lane in 0..32 {
            furthest[lane] = furthest[lane].max(block[lane].wrapping_sub(least));
        }
    }
    furthest.into_iter().fold(0, u8::max) < 0x80 - least
}

/// Leaves out nothing but line ends. It takes each line to be as wide as the last wherever that
/// fits, so the ends of shorter lines may get through.
fn append_lines(mut rest: &[u8], bases: &mut Vec<u8>) {
    while let Some(newline) = memchr::memchr(b'\n', rest) {
        let width = without_cr(rest, 0..newline).len();
        bases.extend_from_slice(&rest[..width]);
        rest = &rest[newline + 1..];
        while let Some(line) = rest.first_chunk::<SHORT_LINE>()
            && line.get(newline) == Some(&b'\n')
            && !is_base(line[width])
        {
            prefetch(rest, PREFETCH_DISTANCE);
            bases.extend_from_slice(line);
            bases.truncate(bases.len() - SHORT_LINE + width);
            rest = &rest[newline + 1..];
        }
    }
    bases.extend_from_slice(&rest[without_cr(rest, 0..rest.len())]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unwrapping_leaves_exactly_the_bases() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let (width, end) = (rng.usize(..130), ["\n", "\r\n", " \n"][rng.usize(..3)]);
            let mut lines = Vec::new();
            for _ in 0..rng.usize(..400) {
                let width = if rng.u8(..40) == 0 { rng.usize(..130) } else { width };
                lines.extend((0..width).map(|_| b"ACGT"[rng.usize(..4)]));
                lines.extend(if rng.u8(..200) == 0 { "G\n" } else { end }.bytes());
            }
            let mut bases = Vec::new();
            append_bases(&lines, &mut bases).unwrap();
            lines.retain(u8::is_ascii_alphabetic);
            assert_eq!(bases, lines);
        }
    }
}
