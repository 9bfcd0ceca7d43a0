//! Counts line ends, and notices NULs in the same pass.

use std::ops::Range;

use super::Width;
use super::vector::{Kernel, Vector, WORD};

struct CountBytes<'a, const COUNTS: bool> {
    text: &'a [u8],
    range: Range<usize>,
    byte: u8,
    upcoming: usize,
}

/// These passes read text that is in the cache, and would leave memory idle. So for each two bytes
/// that they read, they have one fetched from `text[upcoming..]` on.
impl Width {
    /// How often `byte` occurs in `text[range]`, and whether a NUL does.
    #[inline]
    pub fn count(self, text: &[u8], range: Range<usize>, byte: u8, upcoming: usize) -> (u64, bool) {
        self.run(CountBytes::<true> { text, range, byte, upcoming })
    }

    pub fn has_nul(self, text: &[u8], range: Range<usize>, upcoming: usize) -> bool {
        self.run(CountBytes::<false> { text, range, byte: 0, upcoming }).1
    }
}

impl<const COUNTS: bool> Kernel for CountBytes<'_, COUNTS> {
    type Output = (u64, bool);

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> Self::Output {
        let (words, rest) = self.text[self.range.clone()].as_chunks::<WORD>();
        // What lies beyond the text may not be mapped, and prefetching that is slow.
        let upcoming = self.upcoming.min(self.text.len() - self.range.len() / 2);
        let (upcoming, mut count) = (self.text.as_ptr().wrapping_add(upcoming), 0);
        // SAFETY: the caller vouches for the CPU, and `LANES` divides the word.
        let mut nuls = unsafe {
            let mut least = V::splat(!0);
            for (index, word) in words.iter().enumerate() {
                V::prefetch(upcoming.wrapping_add(index * WORD / 2));
                for lane in (0..WORD).step_by(V::LANES) {
                    let bytes = V::load(word.as_ptr().add(lane));
                    least = least.min(bytes);
                    if COUNTS {
                        count +=
                            u64::from(bytes.xor(V::splat(self.byte)).zero_lanes().count_ones());
                    }
                }
            }
            least.zero_lanes()
        };
        match self.text[..self.range.end].last_chunk::<WORD>() {
            _ if rest.is_empty() => {}
            // The last word overlaps bytes that do not count, which the shift drops.
            Some(word) => {
                // SAFETY: the caller vouches for the CPU.
                let [equal, zero] = unsafe { places::<V>(word, [self.byte, 0]) };
                count += u64::from((equal >> (WORD - rest.len())).count_ones());
                nuls |= zero >> (WORD - rest.len());
            }
            None => {
                count += rest.iter().map(|&byte| u64::from(byte == self.byte)).sum::<u64>();
                nuls |= u64::from(rest.contains(&0));
            }
        }
        (count, nuls != 0)
    }
}

/// The positions of each of two `bytes` in `word`.
///
/// # Safety
///
/// The CPU must have `V`'s features.
#[inline(always)]
pub(super) unsafe fn places<V: Vector>(word: &[u8; WORD], bytes: [u8; 2]) -> [u64; 2] {
    let (mut first, mut second) = (0, 0);
    for lane in (0..WORD).step_by(V::LANES) {
        // SAFETY: the caller vouches for the CPU, and `LANES` divides the word.
        unsafe {
            let text = V::load(word.as_ptr().add(lane));
            first |= text.xor(V::splat(bytes[0])).zero_lanes() << lane;
            second |= text.xor(V::splat(bytes[1])).zero_lanes() << lane;
        }
    }
    [first, second]
}
