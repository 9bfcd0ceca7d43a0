//! Which grams of a text a filter has, and their hashes. These are part of the stored format.

/// From this length on, a block has most of the 4-grams of numbers and ids, and needs longer grams.
const LONG_BLOCK: u64 = 256 << 10;
/// Setting this bit in each byte makes a gram the same in any ASCII case.
const FOLD: u64 = 0x2020_2020_2020_2020;
/// 2^64 divided by the golden ratio.
const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
/// Trigrams are told apart by this many bits, so that a small table can collect them.
pub const TRIGRAM_BITS: u32 = 16;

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
                let short = string.windows(3).map(|gram| [spread(trigram(padded(gram) as u32)); 2]);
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
pub fn short_hash(bytes: u64) -> u32 {
    hash(bytes | FOLD, 4)
}

/// The first byte keeps its case. That tells `RESUME` from `resume` at the price of testing two
/// bits where case is ignored.
#[inline(always)]
pub fn long_hash(bytes: u64) -> u32 {
    hash(bytes | FOLD << 8, 6)
}

#[inline(always)]
pub fn trigram(bytes: u32) -> u32 {
    // This is `hash`, of which 32 bits are enough for three bytes.
    (bytes | FOLD as u32).wrapping_mul((MULTIPLIER as u32) << 8) >> (32 - TRIGRAM_BITS)
}

/// The first eight bytes.
#[inline(always)]
pub fn number(bytes: &[u8]) -> u64 {
    bytes.first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes))
}

pub fn spread(trigram: u32) -> u32 {
    (u64::from(trigram).wrapping_mul(MULTIPLIER) >> 32) as u32
}

fn padded(bytes: &[u8]) -> u64 {
    bytes.iter().take(8).rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// All ones if the 4-gram at the start of `bytes` is indexed, and else zero.
#[inline(always)]
pub fn word_mask(bytes: &[u8]) -> u32 {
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
