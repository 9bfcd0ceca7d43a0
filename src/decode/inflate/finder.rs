//! Guesses where a dynamic block starts, in time linear in the bits that it passes.

use super::token::bits_at;
use crate::simd::Width;

/// How many positions are tested at once, with the 13 bits that each needs in one word.
const POSITIONS: usize = 48;
/// The share of all code words that a complete code has, in units of a word of seven bits.
const COMPLETE: u32 = 128;

/// The share of four code words with the lengths that a header gives in twelve bits.
static SHARES: [u8; 1 << 12] = {
    let (mut shares, mut index) = ([0_u8; 1 << 12], 1);
    while index < shares.len() {
        let share = if index % 8 == 0 { 0 } else { (COMPLETE >> (index % 8)) as u8 };
        shares[index] = shares[index / 8].saturating_add(share);
        index += 1;
    }
    shares
};

/// The first bit in `from..to` at which the fixed fields of a dynamic header are in range, and
/// its first code is complete. About one random position in a thousand passes too.
///
/// A last block is looked for only at whole bytes, where it is if it is all of a gzip member.
pub fn next_candidate(bytes: &[u8], from: usize, to: usize) -> Option<usize> {
    Width::widest().enable(
        #[inline(always)]
        || {
            for start in (from - from % 8..to).step_by(POSITIONS) {
                let word = bits_at(bytes, start);
                let is_dynamic = (!word | 0x0101_0101_0101) & !(word >> 1) & word >> 2;
                let four_ones = word & word >> 1 & word >> 2 & word >> 3;
                let has_too_many_symbols = four_ones >> 4 | four_ones >> 9;
                let mut left = is_dynamic & !has_too_many_symbols & ((1 << POSITIONS) - 1);
                while left != 0 {
                    let offset = left.trailing_zeros() as usize;
                    left &= left - 1;
                    if has_complete_code(bytes, start + offset) && start + offset >= from {
                        return Some(start + offset).filter(|&at| at < to);
                    }
                }
            }
            None
        },
    )
}

#[inline(always)]
fn has_complete_code(bytes: &[u8], at: usize) -> bool {
    let count = 4 + (bits_at(bytes, at + 13) & 15);
    let lens = bits_at(bytes, at + 17) & ((1 << (3 * count)) - 1);
    let share = |nth: u32| u32::from(SHARES[(lens >> (12 * nth)) as usize % SHARES.len()]);
    share(0) + share(1) + share(2) + share(3) + share(4) == COMPLETE
}
