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

    /// The hashes that are in the filter of any block that holds `string`, the most telling first.
    pub fn hashes(self, string: &[u8]) -> Vec<u32> {
        match self {
            Self::Short => {
                let grams = string.windows(4).filter(|gram| word_mask(gram) != 0);
                grams.map(|gram| hash::<4>(padded(gram))).collect()
            }
            Self::Long if string.len() < 3 => Vec::new(),
            Self::Long => {
                let long = string.windows(6).map(|gram| hash::<6>(padded(gram)));
                let short = string.windows(3).map(|gram| spread(trigram(padded(gram))));
                long.chain(short).collect()
            }
        }
    }
}

/// The hash of the first `N` bytes of `bytes`.
#[inline]
fn hash<const N: u32>(bytes: u64) -> u32 {
    ((bytes | FOLD).wrapping_mul(MULTIPLIER << (64 - 8 * N)) >> 32) as u32
}

#[inline]
fn trigram(bytes: u64) -> usize {
    (hash::<3>(bytes) >> (32 - TRIGRAM_BITS)) as usize
}

fn spread(trigram: usize) -> u32 {
    ((trigram as u64).wrapping_mul(MULTIPLIER) >> 32) as u32
}

fn padded(bytes: &[u8]) -> u64 {
    bytes.iter().take(8).rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// All ones if the 4-gram at the start of `bytes` is indexed, and else zero.
#[inline]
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
#[inline]
pub fn bit_of(hash: u32, bits: usize) -> usize {
    ((u64::from(hash) * bits as u64) >> 32) as usize
}

/// Collects the grams of one block.
pub struct FilterBuilder {
    grams: Grams,
    /// A byte for each bit, which can be set without being read first.
    bits: Vec<u8>,
    trigrams: Vec<u8>,
}

impl FilterBuilder {
    /// For a block of `len` bytes.
    pub fn new(len: usize) -> Self {
        let grams = Grams::of_block(len as u64);
        // A size that many powers of two divide can be stored in that many rows.
        let (size, trigrams) = match grams {
            Grams::Short => (((len / 20 + 16) / 32).max(1) * 32, 0),
            Grams::Long => ((len / 64 * 3 + 256) / 512 * 512, 1 << TRIGRAM_BITS),
        };
        Self { grams, bits: vec![0; size * 8], trigrams: vec![0; trigrams] }
    }

    /// Adds the grams that lie within `text`.
    pub fn add(&mut self, text: &[u8]) {
        let (len, bits) = (self.bits.len(), &mut self.bits[..]);
        match self.trigrams.first_chunk_mut::<{ 1 << TRIGRAM_BITS }>() {
            None => text.windows(4).for_each(|gram| {
                let bytes = u32::from_le_bytes([gram[0], gram[1], gram[2], gram[3]]);
                bits[bit_of(hash::<4>(bytes.into()) & word_mask(gram), len)] = 1;
            }),
            Some(trigrams) => {
                for bytes in text.windows(8).filter_map(<[u8]>::first_chunk) {
                    let bytes = u64::from_le_bytes(*bytes);
                    bits[bit_of(hash::<6>(bytes), len)] = 1;
                    trigrams[trigram(bytes)] = 1;
                }
                for hash in self.grams.hashes(&text[text.len().saturating_sub(7)..]) {
                    bits[bit_of(hash, len)] = 1;
                }
            }
        }
    }

    pub fn finish(mut self) -> Vec<u8> {
        let len = self.bits.len();
        for (trigram, &is_there) in self.trigrams.iter().enumerate() {
            self.bits[bit_of(spread(trigram), len)] |= is_there;
        }
        // The product has the lowest bit of each of the eight bytes in its highest byte.
        let pack = |bits: &[u8; 8]| u64::from_le_bytes(*bits).wrapping_mul(0x0102_0408_1020_4080);
        self.bits.as_chunks().0.iter().map(|bits| (pack(bits) >> 56) as u8).collect()
    }
}
