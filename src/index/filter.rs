//! A block's filter: a Bloom filter with one bit for each gram, or short substring, of its text.
//!
//! A block may take a twentieth of its size, which is about two bits for each distinct gram, so
//! one bit a gram is the best number. A string is ruled out by the many grams that it has.

/// From this length on, a block has most of the 4-grams of numbers and ids, and needs longer grams.
const LONG_BLOCK: u64 = 256 << 10;
/// Setting this bit in each byte makes a gram the same in any ASCII case.
const FOLD: u64 = 0x2020_2020_2020_2020;
/// 2^64 divided by the golden ratio.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// Trigrams are told apart by this many bits, so that a small table can collect them.
const TRIGRAM_BITS: u32 = 16;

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
pub fn bit_of(hash: u32, bits: usize) -> usize {
    ((u64::from(hash) * bits as u64) >> 32) as usize
}

/// Collects the grams of one block.
pub enum FilterBuilder {
    /// A byte for each bit, which can be set without being read first.
    Short(Vec<u8>),
    /// That many bytes would not fit the processor's cache.
    Long { words: Vec<u32>, trigrams: Box<[u8; 1 << TRIGRAM_BITS]> },
}

impl FilterBuilder {
    /// For a block of `len` bytes. A size that many powers of two divide can have that many rows.
    pub fn new(len: usize) -> Self {
        match Grams::of_block(len as u64) {
            Grams::Short => Self::Short(vec![0; ((len / 21 + 16) / 32).max(1) * 32 * 8]),
            Grams::Long => {
                let words = vec![0; (len / 64 * 3 + 256) / 512 * 512 / 4];
                Self::Long { words, trigrams: Box::new([0; 1 << TRIGRAM_BITS]) }
            }
        }
    }

    /// Adds the grams that lie within `text`. It takes eight at a time, so that loops are unrolled.
    pub fn add(&mut self, mut text: &[u8]) {
        match self {
            Self::Short(bits) => {
                let bits = &mut bits[..];
                while let Some(bytes) = text.first_chunk::<15>() {
                    for at in 0..8 {
                        let hash = short_hash(number(&bytes[at..])) & word_mask(&bytes[at..]);
                        bits[bit_of(hash, bits.len())] = 1;
                    }
                    text = &text[8..];
                }
                for [hash, _] in Grams::Short.hashes(text, false) {
                    bits[bit_of(hash, bits.len())] = 1;
                }
            }
            Self::Long { words, trigrams } => {
                let (words, trigrams) = (&mut words[..], &mut **trigrams);
                while let Some(bytes) = text.first_chunk::<15>() {
                    for at in 0..8 {
                        set(words, long_hash(number(&bytes[at..])));
                        trigrams[trigram(number(&bytes[at..]))] = 1;
                    }
                    text = &text[8..];
                }
                Grams::Long.hashes(text, false).into_iter().for_each(|[hash, _]| set(words, hash));
            }
        }
    }

    pub fn finish(self) -> Vec<u8> {
        match self {
            Self::Short(bits) => {
                // The product has the lowest bit of each of the eight bytes in its highest byte.
                let pack = |bits| u64::from_le_bytes(bits).wrapping_mul(0x0102_0408_1020_4080);
                bits.as_chunks().0.iter().map(|&bits| (pack(bits) >> 56) as u8).collect()
            }
            Self::Long { mut words, trigrams } => {
                memchr::memchr_iter(1, &*trigrams).for_each(|it| set(&mut words, spread(it)));
                words.into_iter().map(u32::to_le_bytes).collect::<Vec<_>>().into_flattened()
            }
        }
    }
}

#[inline(always)]
fn set(words: &mut [u32], hash: u32) {
    let bit = bit_of(hash, words.len() * 32);
    words[bit / 32] |= 1 << (bit % 32);
}
