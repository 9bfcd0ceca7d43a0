//! Operations on bit streams, which hold one bit for each byte of a text, lowest first.
//!
//! A stream starts with `LEAD` zero words, so that a shift can read before its first bit. The loops
//! are plain Rust, which the compiler turns into vector code for each width.

use super::Width;
use super::vector::{Kernel, Vector, WORD};

pub const MAX_SHIFT: usize = 512;
pub const LEAD: usize = MAX_SHIFT / WORD + 1;

#[inline(always)]
pub fn add_with_carry(a: u64, b: u64, carry: &mut bool) -> u64 {
    let (sum, first_carry) = a.overflowing_add(b);
    let (sum, second_carry) = sum.overflowing_add((*carry).into());
    *carry = first_carry | second_carry;
    sum
}

struct Reverse<'a> {
    text: &'a [[u8; WORD]],
    reversed: &'a mut [[u8; WORD]],
}

impl Kernel for Reverse<'_> {
    type Output = bool;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> bool {
        // SAFETY: the caller vouches for the CPU, and `LANES` divides the word.
        unsafe {
            let mut any = V::splat(0);
            for (from, to) in self.text.iter().zip(self.reversed.iter_mut().rev()) {
                for lane in (0..WORD).step_by(V::LANES) {
                    let bytes = V::load(from.as_ptr().add(lane));
                    bytes.store_reversed(to.as_mut_ptr().add(WORD - V::LANES - lane));
                    any = any.or(bytes);
                }
            }
            any.beyond_range(0, 0x7F).other_lanes() == 0
        }
    }
}

/// Each operation that writes a stream returns whether it has any bit set.
impl Width {
    /// Copies `text` backwards, and returns whether it is all ASCII.
    pub fn reverse(self, text: &[[u8; WORD]], reversed: &mut [[u8; WORD]]) -> bool {
        self.run(Reverse { text, reversed })
    }

    /// Moves the bits of `from` up by `shift`, keeps those in `mask`, and adds those of `also`.
    pub fn advance(
        self,
        from: &[u64],
        shift: usize,
        mask: &[u64],
        also: Option<&[u64]>,
        to: &mut [u64],
    ) -> bool {
        let (start, up) = (LEAD - shift / WORD, shift % WORD);
        let pairs = from[start..].iter().zip(&from[start - 1..]).zip(&mask[LEAD..]);
        let moved =
            pairs.map(|((word, below), mask)| (word << up | below >> 1 >> (63 - up)) & mask);
        match also {
            None => self.store(moved, to),
            Some(also) => self.store(moved.zip(&also[LEAD..]).map(|(bits, also)| bits | also), to),
        }
    }

    /// Combines two streams word by word.
    #[inline]
    pub fn combine(
        self,
        a: &[u64],
        b: &[u64],
        to: &mut [u64],
        how: impl Fn(u64, u64) -> u64,
    ) -> bool {
        self.store(a[LEAD..].iter().zip(&b[LEAD..]).map(|(&a, &b)| how(a, b)), to)
    }

    /// Applies a function of each bit and the one above it, given as its four values.
    pub fn with_bit_above(self, from: &[u64], values: [[bool; 2]; 2], to: &mut [u64]) -> bool {
        let [[neither, above_only], [own_only, both]] =
            values.map(|row| row.map(|it| 0_u64.wrapping_sub(it.into())));
        let words = from[LEAD..].iter().zip(&from[LEAD + 1..]).map(|(&own, next)| {
            let above = own >> 1 | next << 63;
            own & (above & both | !above & own_only)
                | !own & (above & above_only | !above & neither)
        });
        to.last_mut().into_iter().for_each(|last| *last = 0);
        self.store(words, to)
    }

    /// Sets each bit of `runs` that a bit of `from` reaches by moving up through set bits of `runs`
    /// alone. The carry of an addition does that (Cameron and others, "Bitwise data parallelism in
    /// regular expression matching", 2014). With `keeps`, the bits of `from` stay too.
    pub fn fill(self, from: &[u64], runs: &[u64], keeps: bool, to: &mut [u64]) -> bool {
        let kept = 0_u64.wrapping_sub(keeps.into());
        let (mut below, mut carry) = (0, false);
        let words = from[LEAD..].iter().zip(&runs[LEAD..]).map(move |(&from, &runs)| {
            let entries = (from << 1 | std::mem::replace(&mut below, from) >> 63) & runs;
            let sum = add_with_carry(entries, runs, &mut carry);
            (!sum | entries) & runs | from & kept
        });
        self.store(words, to)
    }

    /// How many set bits of `ends` are the first above some bit of `from`.
    pub fn count_first_above(self, from: &[u64], ends: &[u64]) -> usize {
        self.enable(
            #[inline(always)]
            || {
                let (mut count, mut below, mut carry) = (0, 0, false);
                for (&from, &ends) in from[LEAD..].iter().zip(&ends[LEAD..]) {
                    let moved = from << 1 | std::mem::replace(&mut below, from) >> 63;
                    let sum = add_with_carry(moved & !ends, !ends, &mut carry);
                    count += ((sum | moved) & ends).count_ones() as usize;
                }
                count
            },
        )
    }

    #[inline(always)]
    fn store(self, words: impl Iterator<Item = u64>, to: &mut [u64]) -> bool {
        self.enable(
            #[inline(always)]
            || {
                let mut any = 0;
                for (slot, word) in to[LEAD..].iter_mut().zip(words) {
                    *slot = word;
                    any |= word;
                }
                any != 0
            },
        )
    }
}
