//! The filter for many strings: a hashed set of their short substrings.
//!
//! Strings of at least m bytes each hold a q-gram at m-q+1 neighbouring offsets, so testing one
//! position in m-q+1 meets every occurrence. Hashing, fetching from the table and testing are
//! separate loops, so that the compiler can turn the first and the last into vector code.

use super::Width;
use super::marks::Marks;
use super::vector::{Kernel, Vector, WORD};

/// The bytes read after a position.
pub const REACH: usize = 16;

/// The positions that one hash lane stands for.
const LANE: usize = size_of::<u32>();
/// The words of text that go through the three loops together.
const BATCH: usize = 16;
const LANES: usize = BATCH * WORD / LANE;

/// A Bloom filter in which a gram has two bits of one word.
pub struct Grams {
    table: Box<[u32]>,
    hasher: Hasher,
    /// 1, 2 or 4.
    pub stride: usize,
}

/// A gram of up to eight bytes is read as two numbers, which may overlap.
#[derive(Clone, Copy)]
struct Hasher {
    second_offset: usize,
    key_bits: u32,
    /// Turns a hash into a word's index.
    shift: u32,
}

impl Hasher {
    #[inline(always)]
    fn hash(self, first: [u8; LANE], second: [u8; LANE]) -> u32 {
        let [first, second] = [first, second].map(|it| u32::from_le_bytes(it) & self.key_bits);
        first.wrapping_mul(0x9E37_79B1).wrapping_add(second.wrapping_mul(0x85EB_CA6A))
    }

    /// The bits that `hash` has in its word. They follow from its next highest bits.
    #[inline(always)]
    fn bits(self, hash: u32) -> u32 {
        let rest = hash >> (self.shift - 10);
        1 << (rest % 32) | 1 << (rest / 32 % 32)
    }
}

impl Grams {
    pub fn new(strings: &[&[u8]], min_len: usize, ignore_case: bool) -> Self {
        // Grams shorter than five or six bytes are too common in prose to pay for a longer stride.
        let stride = match min_len {
            ..=5 => 1,
            6..=8 => 2,
            _ => 4,
        };
        let len = (min_len - stride + 1).min(2 * LANE);
        // Under 1% false hits while the table fits a cache; never more than 2 MiB.
        let size = (strings.len() * stride).next_power_of_two().clamp(1 << 10, 1 << 19);
        let case_bits = if ignore_case { 0x2020_2020 } else { 0 };
        let hasher = Hasher {
            second_offset: len.saturating_sub(LANE),
            key_bits: u32::MAX >> (8 * LANE.saturating_sub(len)) & !case_bits,
            shift: u32::BITS - size.ilog2(),
        };
        let mut table = vec![0; size];
        for gram in strings.iter().flat_map(|string| string.windows(len).take(stride)) {
            let lane =
                |at: usize| std::array::from_fn(|nth| gram.get(at + nth).copied().unwrap_or(0));
            let hash = hasher.hash(lane(0), lane(hasher.second_offset));
            table[(hash >> hasher.shift) as usize] |= hasher.bits(hash);
        }
        Self { table: table.into(), hasher, stride }
    }

    /// Marks those of the first `words * WORD` positions of `text` where a string may start.
    pub fn mark(&self, width: Width, text: &[u8], words: usize, marks: &mut Marks) {
        width.run(MarkByGrams { grams: self, text, words, marks });
    }
}

struct MarkByGrams<'a> {
    grams: &'a Grams,
    text: &'a [u8],
    words: usize,
    marks: &'a mut Marks,
}

impl Kernel for MarkByGrams<'_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<V: Vector>(self) {
        let Grams { ref table, hasher, stride } = *self.grams;
        let (mut hashes, mut fetched, mut occupied) = ([0; LANES], [0; LANES], 0);
        for first_word in (0..self.words).step_by(BATCH) {
            let (text, words) =
                (&self.text[first_word * WORD..], BATCH.min(self.words - first_word));
            let lanes = words * WORD / LANE;
            // A byte for each position, which is not zero where a string may start.
            let mut starts = [0_u32; LANES];
            for first_start in (0..LANE).step_by(stride) {
                let lanes_at = |offset: usize| {
                    &text[first_start + stride - 1 + offset..].as_chunks().0[..lanes]
                };
                let grams = lanes_at(0).iter().zip(lanes_at(hasher.second_offset));
                for (hash, (&first, &second)) in hashes.iter_mut().zip(grams) {
                    *hash = hasher.hash(first, second);
                }
                let by_word = fetched.as_chunks_mut::<{ WORD / LANE }>().0.iter_mut();
                for (nth, (fetched, hashes)) in
                    by_word.zip(hashes[..lanes].as_chunks::<{ WORD / LANE }>().0).enumerate()
                {
                    V::prefetch(text.as_ptr().wrapping_add((WORD + nth) * WORD));
                    for (word, hash) in fetched.iter_mut().zip(hashes) {
                        // SAFETY: `shift` leaves as many bits as index the table.
                        *word = unsafe { *table.get_unchecked((hash >> hasher.shift) as usize) };
                    }
                }
                let covered = (u32::MAX >> (32 - 8 * stride) << (8 * first_start)).to_le();
                for ((start, &hash), &word) in starts.iter_mut().zip(&hashes[..lanes]).zip(&fetched)
                {
                    *start |= if hasher.bits(hash) & !word == 0 { covered } else { 0 };
                }
            }
            for (nth, starts) in starts[..lanes].as_chunks::<{ WORD / LANE }>().0.iter().enumerate()
            {
                let mut word = 0;
                for lane in (0..WORD).step_by(V::LANES) {
                    // SAFETY: the caller vouches for the CPU, and `starts` has a word's bytes.
                    word |=
                        unsafe { V::load(starts.as_ptr().cast::<u8>().add(lane)).other_lanes() }
                            << lane;
                }
                self.marks.words[first_word + nth] = word;
                occupied |= u64::from(word != 0) << (first_word + nth);
            }
        }
        self.marks.occupied = occupied;
    }
}
