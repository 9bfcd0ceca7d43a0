//! Finds the places of a few bytes in one word of text, for parsers that work on bit masks.

use super::Width;
use super::vector::{Kernel, Vector, WORD};

struct Places<'a, const N: usize> {
    word: &'a [u8; WORD],
    bytes: [u8; N],
}

impl Width {
    /// For each of `bytes`, a mask whose bit `i` is set if `text[at + i]` is that byte. The masks
    /// cover `WORD` positions, but none from `end` on. `at` must be below `end`.
    #[inline(always)]
    pub fn places<const N: usize>(
        self,
        text: &[u8],
        at: usize,
        end: usize,
        bytes: [u8; N],
    ) -> [u64; N] {
        let mut masks = match text[at..].first_chunk() {
            Some(word) => self.run(Places { word, bytes }),
            None => self.places_in_short(&text[at..], bytes),
        };
        let within = u64::MAX >> WORD.saturating_sub(end - at);
        for mask in &mut masks {
            *mask &= within;
        }
        masks
    }

    #[cold]
    fn places_in_short<const N: usize>(self, text: &[u8], bytes: [u8; N]) -> [u64; N] {
        let mut word = [0; WORD];
        word[..text.len()].copy_from_slice(text);
        self.run(Places { word: &word, bytes })
    }
}

impl<const N: usize> Kernel for Places<'_, N> {
    type Output = [u64; N];

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> [u64; N] {
        let mut masks = [0; N];
        for lane in (0..WORD).step_by(V::LANES) {
            // SAFETY: the caller vouches for the CPU, and `LANES` divides the word.
            unsafe {
                let text = V::load(self.word.as_ptr().add(lane));
                for (mask, byte) in masks.iter_mut().zip(self.bytes) {
                    *mask |= text.xor(V::splat(byte)).zero_lanes() << lane;
                }
            }
        }
        masks
    }
}
