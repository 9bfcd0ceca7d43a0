//! Finds the places of a few bytes in one word of text, for parsers that work on bit masks.

use super::Width;
use super::vector::{Kernel, Vector, WORD};

struct Places<'a, const N: usize> {
    word: &'a [u8; WORD],
    bytes: [u8; N],
}

/// Finds places with one kind of vector. It exists only where `Width::with_places` has enabled that
/// kind, and there the compiler knows which it is, so no word costs a call.
#[derive(Clone, Copy)]
pub struct PlaceFinder {
    lanes: usize,
}

struct WithPlaces<F>(F);

impl<T, F: FnOnce(PlaceFinder) -> T> Kernel for WithPlaces<F> {
    type Output = T;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> T {
        self.0(PlaceFinder { lanes: V::LANES })
    }
}

impl PlaceFinder {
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
        let padded;
        let word = match text[at..].first_chunk() {
            Some(word) => word,
            None => {
                padded = pad(&text[at..]);
                &padded
            }
        };
        let kernel = Places { word, bytes };
        // SAFETY: a kernel with so many lanes made this finder, so the CPU has that vector.
        let mut masks = unsafe {
            match self.lanes {
                #[cfg(target_arch = "x86_64")]
                64 => kernel.run::<std::arch::x86_64::__m512i>(),
                #[cfg(target_arch = "x86_64")]
                32 => kernel.run::<std::arch::x86_64::__m256i>(),
                #[cfg(target_arch = "x86_64")]
                16 => kernel.run::<std::arch::x86_64::__m128i>(),
                #[cfg(all(
                    target_arch = "aarch64",
                    target_feature = "neon",
                    target_endian = "little"
                ))]
                16 => kernel.run::<std::arch::aarch64::uint8x16_t>(),
                _ => kernel.run::<u64>(),
            }
        };
        let within = u64::MAX >> WORD.saturating_sub(end - at);
        for mask in &mut masks {
            *mask &= within;
        }
        masks
    }
}

#[cold]
fn pad(text: &[u8]) -> [u8; WORD] {
    let mut word = [0; WORD];
    word[..text.len()].copy_from_slice(text);
    word
}

impl Width {
    /// Runs `work`, which must be marked `#[inline(always)]`, with this width's instructions.
    #[inline(always)]
    pub fn with_places<T>(self, work: impl FnOnce(PlaceFinder) -> T) -> T {
        self.run(WithPlaces(work))
    }

    /// The first position in `at..end` that holds one of `bytes`, or else `end`.
    ///
    /// What a parser looks for is seldom far, so a call to wider vectors would cost more than it saves.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_mut))]
    pub fn find<const N: usize>(
        self,
        text: &[u8],
        mut at: usize,
        end: usize,
        bytes: [u8; N],
    ) -> usize {
        #[cfg(target_arch = "x86_64")]
        while at < end
            && self != Self::PORTABLE
            && let Some(half) = text[at..].first_chunk()
        {
            match any_in_half_word(half, bytes) {
                0 => at += half.len(),
                any => return end.min(at + any.trailing_zeros() as usize),
            }
        }
        if at < end { self.find_by_words(text, at, end, bytes) } else { end }
    }

    #[cfg_attr(target_arch = "x86_64", cold)]
    fn find_by_words<const N: usize>(
        self,
        text: &[u8],
        start: usize,
        end: usize,
        bytes: [u8; N],
    ) -> usize {
        self.with_places(
            #[inline(always)]
            |finder| {
                for at in (start..end).step_by(WORD) {
                    let masks = finder.places(text, at, end, bytes);
                    if let any @ 1.. = masks.into_iter().fold(0, |any, mask| any | mask) {
                        return at + any.trailing_zeros() as usize;
                    }
                }
                end
            },
        )
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn any_in_half_word<const N: usize>(half: &[u8; WORD / 2], bytes: [u8; N]) -> u64 {
    type Sse2 = std::arch::x86_64::__m128i;
    // SAFETY: every x86-64 has SSE2, and the two loads read the 32 bytes of `half`.
    unsafe {
        let low = <Sse2 as Vector>::load(half.as_ptr());
        let high = <Sse2 as Vector>::load(half.as_ptr().add(16));
        let mut least = [<Sse2 as Vector>::splat(!0); 2];
        for byte in bytes {
            let byte = <Sse2 as Vector>::splat(byte);
            least = [Vector::min(least[0], low.xor(byte)), Vector::min(least[1], high.xor(byte))];
        }
        least[0].zero_lanes() | least[1].zero_lanes() << 16
    }
}

impl<const N: usize> Kernel for Places<'_, N> {
    type Output = [u64; N];

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> [u64; N] {
        let mut masks = [0; N];
        for nth in 0..WORD / V::LANES {
            let lane = nth * V::LANES;
            // SAFETY: the caller vouches for the CPU, and `LANES` divides the word.
            unsafe {
                let text = V::load(self.word.as_ptr().add(lane));
                for (mask, &byte) in masks.iter_mut().zip(&self.bytes) {
                    *mask |= text.xor(V::splat(byte)).zero_lanes() << lane;
                }
            }
        }
        masks
    }
}
