//! What the codes of a block stand for: a list of literals and matches, which needs no window.

/// One match, or one or two literals.
///
/// | Bits | Field |
/// |---|---|
/// | 0 to 5 | how many bits of input it took |
/// | 6 | set if this is no token, and the input needs a closer look |
/// | 7 to 15 | the length of its text: under 3 for literals |
/// | 16 to 31 | the distance of a match, or the literals |
///
/// The tables hold halves of tokens, which are joined by adding them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Token(pub u32);

/// A token in a list. Its literals lie at `LITERALS_AT` in the order of the text.
pub type StoredToken = [u8; 4];
pub const LITERALS_AT: usize = 2;

const MIN_MATCH: usize = 3;
pub const MAX_MATCH: usize = 258;
/// The most text that a match can reach back over.
pub const WINDOW: usize = 32 << 10;
/// A length and a distance, each with the longest code and the most extra bits.
pub const MAX_TOKEN_BITS: usize = 48;

impl Token {
    pub const UNRESOLVED: u32 = 1 << 6;
    /// Marks a literal that is alone, in the place of the second.
    pub const SINGLE_LITERAL: u32 = 1 << 31;

    #[inline(always)]
    pub const fn new(bits: u32, len: u32, distance: u32) -> Self {
        Token(bits | len << 7 | distance << 16)
    }

    #[inline(always)]
    pub const fn literal(bits: u32, byte: u8) -> Self {
        Token(Self::new(bits, 1, byte as u32).0 | Self::SINGLE_LITERAL)
    }

    #[inline(always)]
    pub fn load(stored: StoredToken) -> Self {
        Token(u32::from_le_bytes(stored))
    }

    #[inline(always)]
    pub fn store(self) -> StoredToken {
        self.0.to_le_bytes()
    }

    #[inline(always)]
    pub fn bits(self) -> usize {
        (self.0 & 63) as usize
    }

    #[inline(always)]
    pub fn is_unresolved(self) -> bool {
        self.0 & Self::UNRESOLVED != 0
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        usize::from(self.0 as u16 >> 7)
    }

    #[inline(always)]
    pub fn is_match(self) -> bool {
        self.len() >= MIN_MATCH
    }

    #[inline(always)]
    pub fn distance(self) -> usize {
        (self.0 >> 16) as usize
    }

    /// The distance of a match. For literals it is some other distance within the window.
    #[inline(always)]
    pub fn distance_in_window(self) -> usize {
        self.distance().wrapping_sub(1) % WINDOW + 1
    }
}

/// How many bits of input `tokens` took.
pub fn bits_of(tokens: &[StoredToken]) -> usize {
    tokens.iter().map(|&token| Token::load(token).bits()).sum()
}

/// At least 57 bits from bit `at` on, the first in the lowest place. Zeros follow the last byte.
#[inline(always)]
pub fn bits_at(bytes: &[u8], at: usize) -> u64 {
    let rest = bytes.get(at / 8..).unwrap_or_default();
    let word = match rest.first_chunk() {
        Some(&word) => u64::from_le_bytes(word),
        None => rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    word >> (at % 8)
}

/// Tells the compiler that the branch which calls this is seldom taken.
#[cold]
#[inline(always)]
pub fn mark_rare() {}
