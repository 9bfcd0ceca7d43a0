//! A block's filter: a Bloom filter with one bit for each gram, or short substring, of its text.
//!
//! There is room for about two bits for each distinct gram, so one bit a gram is the best number.
//! A string is ruled out by the many grams that it has.
//!
//! A filter is built at a twentieth of its block's size, in time linear in that size. The share of
//! its bits that are then set tells how many distinct grams there are. If that is few, as in most
//! logs, it is *folded*: it is taken as equal stripes, and each stripe is wrapped around to a
//! smaller width.

use std::ops::RangeInclusive;

/// From this length on, a block has most of the 4-grams of numbers and ids, and needs longer grams.
const LONG_BLOCK: u64 = 256 << 10;
/// Setting this bit in each byte makes a gram the same in any ASCII case.
const FOLD: u64 = 0x2020_2020_2020_2020;
/// 2^64 divided by the golden ratio.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// Trigrams are told apart by this many bits, so that a small table can collect them.
const TRIGRAM_BITS: u32 = 16;
/// The bits of the filter of a block of 1 MiB, before it is folded.
const USUAL_BITS: usize = 3 << 17;
/// With fewer bits for each gram, too many blocks would pass. More would rule out few more.
const BITS_PER_GRAM: RangeInclusive<f64> = 1.25..=4.0;

/// Which grams a filter has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grams {
    /// The 4-grams that start and end with a byte of a word. Those of indentation and punctuation
    /// would fill the filter, and rule out little.
    Short,
    /// All 6-grams and, for short patterns, all trigrams.
    Long,
}

impl Grams {
    pub fn of_block(len: u64) -> Self {
        if len < LONG_BLOCK { Self::Short } else { Self::Long }
    }

    /// The length of every filter is a multiple of this.
    pub fn stripes(self) -> usize {
        match self {
            Self::Short => 32,
            Self::Long => 512,
        }
    }

    /// For each gram of `string`, the most telling first, two hashes. One of the two is in the
    /// filter of any block that holds the string or, if `ignores_case`, holds it in any ASCII case.
    pub fn hashes(self, string: &[u8], ignores_case: bool) -> Vec<[u32; 2]> {
        match self {
            Self::Short => {
                let grams = string.windows(4).filter(|gram| word_mask(gram) != 0);
                grams.map(|gram| [short_hash(padded(gram)); 2]).collect()
            }
            Self::Long => {
                let long = string.windows(6).map(|gram| {
                    let other_case = u64::from(ignores_case && gram[0].is_ascii_alphabetic()) << 5;
                    [padded(gram), padded(gram) ^ other_case].map(long_hash)
                });
                let short = string.windows(3).map(|gram| [spread(trigram(padded(gram))); 2]);
                long.chain(short).collect()
            }
        }
    }
}

/// The hash of the first `len` bytes of `bytes`.
#[inline(always)]
fn hash(bytes: u64, len: u32) -> u32 {
    (bytes.wrapping_mul(MULTIPLIER << (64 - 8 * len)) >> 32) as u32
}

#[inline(always)]
fn short_hash(bytes: u64) -> u32 {
    hash(bytes | FOLD, 4)
}

/// The first byte keeps its case. That tells `RESUME` from `resume` at the price of testing two
/// bits where case is ignored.
#[inline(always)]
fn long_hash(bytes: u64) -> u32 {
    hash(bytes | FOLD << 8, 6)
}

#[inline(always)]
fn trigram(bytes: u64) -> usize {
    (hash(bytes | FOLD, 3) >> (32 - TRIGRAM_BITS)) as usize
}

/// The first eight bytes.
#[inline(always)]
fn number(bytes: &[u8]) -> u64 {
    bytes.first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes))
}

fn spread(trigram: usize) -> u32 {
    ((trigram as u64).wrapping_mul(MULTIPLIER) >> 32) as u32
}

fn padded(bytes: &[u8]) -> u64 {
    bytes.iter().take(8).rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// All ones if the 4-gram at the start of `bytes` is indexed, and else zero.
#[inline(always)]
fn word_mask(bytes: &[u8]) -> u32 {
    static IS_WORD: [u32; 256] = {
        let (mut table, mut byte) = ([u32::MAX; 256], 0u8);
        while byte < 0x80 {
            if !byte.is_ascii_alphanumeric() && byte != b'_' {
                table[byte as usize] = 0;
            }
            byte += 1;
        }
        table
    };
    IS_WORD[usize::from(bytes[0])] & IS_WORD[usize::from(bytes[3])]
}

/// The bit for `hash` in a filter of `bits` bits.
#[inline(always)]
fn bit_of(hash: u32, bits: usize) -> usize {
    ((u64::from(hash) * bits as u64) >> 32) as usize
}

/// A filter's length in bytes, as it is stored and as it was built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FilterShape {
    pub len: u32,
    pub unfolded_len: u32,
}

impl FilterShape {
    /// The bit for `hash`.
    pub fn bit_of(self, hash: u32, grams: Grams) -> usize {
        let bit = bit_of(hash, self.unfolded_len as usize * 8);
        if self.len == self.unfolded_len {
            return bit;
        }
        let [width, unfolded_width] =
            [self.len, self.unfolded_len].map(|len| len as usize / grams.stripes() * 8);
        bit / unfolded_width * width + bit % unfolded_width % width
    }

    /// Whether a block of `block_len` bytes can have such a filter.
    pub fn suits(self, block_len: u64) -> bool {
        let Self { len, unfolded_len } = self;
        let stripes = Grams::of_block(block_len).stripes() as u32;
        len > 0 && (len == unfolded_len || len % stripes == 0 && unfolded_len % stripes == 0)
    }
}

/// Collects the grams of one block after another.
#[derive(Default)]
pub struct FilterBuilder {
    /// A byte for each bit, which can be set without being read first.
    marks: Vec<u8>,
    /// Likewise for the trigrams of a long block. This smaller table stays in the processor's cache.
    trigrams: Vec<u8>,
}

impl FilterBuilder {
    /// Starts on a block of `len` bytes, or on a long one of at least that many.
    pub fn start(&mut self, len: usize) {
        let grams = Grams::of_block(len as u64);
        let (bytes, trigrams) = match grams {
            Grams::Short => (len / 21, 0),
            Grams::Long => (len / 64 * 3, 1 << TRIGRAM_BITS),
        };
        let width = ((bytes + grams.stripes() / 2) / grams.stripes()).max(1);
        for (table, len) in
            [(&mut self.marks, width * grams.stripes() * 8), (&mut self.trigrams, trigrams)]
        {
            table.clear();
            table.resize(len, 0);
        }
    }

    fn grams(&self) -> Grams {
        if self.trigrams.is_empty() { Grams::Short } else { Grams::Long }
    }

    /// Adds the grams that lie wholly within `text`.
    pub fn add(&mut self, text: &[u8]) {
        let rest = match self.trigrams.first_chunk_mut() {
            None => mark_short_grams(text, &mut self.marks),
            // A constant size saves a multiplication and a bounds check for each byte.
            Some(trigrams) if self.marks.len() == USUAL_BITS => {
                mark_long_grams(text, &mut self.marks[..USUAL_BITS], trigrams)
            }
            Some(trigrams) => mark_long_grams(text, &mut self.marks, trigrams),
        };
        for [hash, _] in self.grams().hashes(rest, false) {
            mark(&mut self.marks, hash);
        }
    }

    /// The filter, which takes about `allowance` bytes if that suits the number of its grams.
    pub fn finish(&mut self, allowance: f64) -> (FilterShape, Vec<u8>) {
        memchr::memchr_iter(1, &self.trigrams).for_each(|it| mark(&mut self.marks, spread(it)));
        // The product has the lowest bit of each of the eight bytes in its highest byte.
        let pack =
            |marks| (u64::from_le_bytes(marks).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8;
        let unfolded: Vec<u8> = self.marks.as_chunks().0.iter().copied().map(pack).collect();
        let (stripes, unfolded_len) = (self.grams().stripes(), unfolded.len() as u32);
        let grams = distinct_grams(&unfolded);
        let [least, most] = [BITS_PER_GRAM.start(), BITS_PER_GRAM.end()].map(|it| it * grams / 8.0);
        let width = (allowance.clamp(least, most) / stripes as f64).round().max(1.0) as usize;
        // Folding a little would crowd some bits, and save next to nothing.
        let is_worth_folding = width.saturating_mul(stripes) < unfolded.len() / 8 * 7;
        let filter = if is_worth_folding { fold(&unfolded, stripes, width) } else { unfolded };
        (FilterShape { len: filter.len() as u32, unfolded_len }, filter)
    }
}

#[inline(always)]
fn mark(marks: &mut [u8], hash: u32) {
    marks[bit_of(hash, marks.len())] = 1;
}

/// Returns the last few bytes, whose grams are still to be marked. Eight are taken at a time, so
/// that the loop is unrolled.
fn mark_short_grams<'t>(mut text: &'t [u8], marks: &mut [u8]) -> &'t [u8] {
    while let Some(bytes) = text.first_chunk::<15>() {
        for at in 0..8 {
            mark(marks, short_hash(number(&bytes[at..])) & word_mask(&bytes[at..]));
        }
        text = &text[8..];
    }
    text
}

/// As `mark_short_grams`.
#[inline(always)]
fn mark_long_grams<'t>(
    mut text: &'t [u8],
    marks: &mut [u8],
    trigrams: &mut [u8; 1 << TRIGRAM_BITS],
) -> &'t [u8] {
    while let Some(bytes) = text.first_chunk::<15>() {
        for at in 0..8 {
            mark(marks, long_hash(number(&bytes[at..])));
            trigrams[trigram(number(&bytes[at..]))] = 1;
        }
        text = &text[8..];
    }
    text
}

/// An estimate: `n` random grams leave a share of `exp(-n / bits)` of the bits clear.
fn distinct_grams(filter: &[u8]) -> f64 {
    let words = filter.as_chunks().0.iter().copied().map(u64::from_le_bytes);
    let clear: u32 = words.map(u64::count_zeros).sum();
    let bits = filter.len() as f64 * 8.0;
    bits * (bits / f64::from(clear.max(1))).ln()
}

fn fold(unfolded: &[u8], stripes: usize, width: usize) -> Vec<u8> {
    let mut filter = vec![0; stripes * width];
    for (folded, stripe) in filter.chunks_mut(width).zip(unfolded.chunks(unfolded.len() / stripes))
    {
        for layer in stripe.chunks(width) {
            folded.iter_mut().zip(layer).for_each(|(to, from)| *to |= from);
        }
    }
    filter
}
