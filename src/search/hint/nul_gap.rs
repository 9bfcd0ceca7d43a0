//! Tells a log with a run of NULs in it from a binary file.

use crate::decode::text::has_binary;
use crate::frame::Chunk;
use crate::select::is_text_between_nuls;

/// How much is looked at on each side of the run.
const AROUND: usize = 1024;

/// Whether the NUL at the offset `first_nul` starts a run of them, with text on both sides as far as
/// `chunk` shows. A crash or `copytruncate` leaves that in a log.
pub fn has_gap_of_nuls(chunk: &Chunk, first_nul: Option<u64>) -> bool {
    /// Binary formats pad their fields with shorter runs than this.
    const LEAST_RUN: usize = 16;
    let Some(start) = first_nul.and_then(|nul| nul.checked_sub(chunk.base)) else { return false };
    let Some((before, rest)) = chunk.bytes.split_at_checked(start as usize) else { return false };
    let rest = &rest[..rest.len().min(1 << 20)];
    let run = rest.iter().take_while(|&&byte| byte == 0).count();
    let (before, after) = (&before[before.len().saturating_sub(AROUND)..], &rest[run..]);
    let after = &after[..after.len().min(AROUND)];
    let has_lines = before.contains(&b'\n') || after.contains(&b'\n') || run >= 32 << 10;
    run >= LEAST_RUN && has_lines && !has_binary(before) && is_text_between_nuls(after)
}
