//! The filter for many strings: hashed sets of their short substrings.
//!
//! Strings of at least m bytes each hold a q-gram at m-q+1 neighbouring offsets, so testing one
//! position in m-q+1 meets every occurrence. A hit is then narrowed by a hash of the first bytes.

use super::Width;
use super::marks::{Marks, bits};
use super::vector::{Kernel, Vector, WORD};

/// The bytes read after a position.
pub const REACH: usize = 16;

const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
const CASE_BITS: u128 = u128::from_ne_bytes([0x20; 16]);

/// A one-hash Bloom filter over the first `len` bytes at a position.
pub struct KeySet {
    table: Box<[u64]>,
    /// Turns a hash into a bit's index.
    shift: u32,
    /// The bits of sixteen loaded bytes that belong to the key.
    key_bits: u128,
}

impl KeySet {
    fn new<'a>(keys: impl Iterator<Item = &'a [u8]> + Clone, len: usize, fold: bool) -> Self {
        // Under 1% false hits while the table fits a cache; never more than 2 MiB.
        let size = (keys.clone().count() * 64).next_power_of_two().clamp(1 << 14, 1 << 24);
        let case_bits = if fold { CASE_BITS } else { 0 };
        let mut set = Self {
            table: vec![0; size / 64].into(),
            shift: u64::BITS - size.ilog2(),
            key_bits: u128::MAX >> (128 - 8 * len) & !case_bits,
        };
        for key in keys {
            let mut padded = [0; 16];
            padded[..len].copy_from_slice(&key[..len]);
            let bit = set.bit_of(u128::from_le_bytes(padded));
            set.table[bit / 64] |= 1 << (bit % 64);
        }
        set
    }

    /// The set of the strings' first bytes, as many as the shortest has.
    pub fn of_prefixes(strings: &[&[u8]], min_len: usize, ignore_case: bool) -> Self {
        Self::new(strings.iter().copied(), min_len.min(REACH), ignore_case)
    }

    #[inline(always)]
    fn bit_of(&self, bytes: u128) -> usize {
        let key = bytes & self.key_bits;
        let mixed = key as u64 ^ ((key >> 64) as u64).wrapping_mul(MULTIPLIER).rotate_left(29);
        (mixed.wrapping_mul(MULTIPLIER) >> self.shift) as usize
    }

    #[inline(always)]
    fn holds(&self, bytes: u128) -> bool {
        let bit = self.bit_of(bytes);
        // SAFETY: `shift` leaves as many bits as index the table.
        let word = unsafe { *self.table.get_unchecked(bit / 64) };
        word >> (bit % 64) & 1 != 0
    }

    /// Whether a key may stand at `text[at..]`, which is `REACH` bytes or longer.
    #[inline(always)]
    pub fn may_start_at(&self, text: &[u8], at: usize) -> bool {
        text[at..].first_chunk().is_none_or(|bytes| self.holds(u128::from_le_bytes(*bytes)))
    }
}

pub struct Grams {
    set: KeySet,
    /// 1, 2, 4 or 8.
    stride: usize,
}

impl Grams {
    pub fn new(strings: &[&[u8]], min_len: usize, ignore_case: bool) -> Self {
        let stride = Self::stride_for(min_len);
        let grams = strings.iter().flat_map(|string| (0..stride).map(move |at| &string[at..]));
        Self { set: KeySet::new(grams, (min_len - stride + 1).min(8), ignore_case), stride }
    }

    /// Grams shorter than five or six bytes are too common in prose to pay for a longer stride.
    pub fn stride_for(min_len: usize) -> usize {
        match min_len {
            ..=5 => 1,
            6..=8 => 2,
            9..=14 => 4,
            _ => 8,
        }
    }

    /// Marks those of the first `words * WORD` positions of `text` where a string may start.
    pub fn mark(&self, width: Width, prefixes: &KeySet, text: &[u8], words: usize) -> Marks {
        assert!(words <= WORD && words * WORD + REACH <= text.len());
        let grams = &self.set;
        match self.stride {
            1 => width.run(Mark::<1> { grams, prefixes, text, words }),
            2 => width.run(Mark::<2> { grams, prefixes, text, words }),
            4 => width.run(Mark::<4> { grams, prefixes, text, words }),
            _ => width.run(Mark::<8> { grams, prefixes, text, words }),
        }
    }
}

/// Scalar, but compiled for each CPU to gain its shifts. Made only by `Grams::mark`.
struct Mark<'a, const STRIDE: usize> {
    grams: &'a KeySet,
    prefixes: &'a KeySet,
    text: &'a [u8],
    words: usize,
}

impl<const STRIDE: usize> Kernel for Mark<'_, STRIDE> {
    type Output = Marks;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> Marks {
        // One bit for each run of `STRIDE` positions, whose last position is the one tested.
        let mut hits = Marks::EMPTY;
        for index in 0..self.words {
            let start = self.text.as_ptr().wrapping_add(index * WORD);
            V::prefetch(start.wrapping_add(WORD * WORD));
            let mut word = 0;
            for run in (0..WORD / STRIDE).rev() {
                // SAFETY: `Grams::mark` checked that eight bytes follow every position.
                let gram = unsafe { <u64 as Vector>::load(start.add(run * STRIDE + STRIDE - 1)) };
                word = word * 2 + u64::from(self.grams.holds(gram.into()));
            }
            hits.words[index] = word;
            hits.occupied |= u64::from(word != 0) << index;
        }
        if STRIDE == 1 {
            return hits;
        }
        let mut marks = Marks::EMPTY;
        for index in bits(hits.occupied) {
            let mut word = 0;
            for run in bits(hits.words[index]) {
                for bit in run * STRIDE..(run + 1) * STRIDE {
                    let may_start = self.prefixes.may_start_at(self.text, index * WORD + bit);
                    word |= u64::from(may_start) << bit;
                }
            }
            marks.add(index, word);
        }
        marks
    }
}
