//! The tables that turn the bits of one block into tokens.
//!
//! A token takes two look-ups and no branch. The first gives a literal, or a length with its extra
//! bits. The second gives a further literal if one follows, or the distance. What is too long for
//! the tables is rare, and is decoded from the codes themselves.

use super::code::{CanonicalCode, MAX_CODE_BITS};
use super::token::{MAX_MATCH, Token};

const FIRST_BITS: usize = 12;
const SECOND_BITS: usize = 9;
pub const END_OF_BLOCK: usize = 256;
pub const LENGTH_SYMBOLS: usize = 29;
pub const DISTANCE_SYMBOLS: usize = 30;

pub enum Symbol {
    Text(Token),
    /// These two tell how many bits they took.
    EndOfBlock(usize),
    Invalid(usize),
}

pub struct BlockTables {
    first: [u32; 1 << FIRST_BITS],
    /// What follows a length, and what follows a literal.
    second: [[SecondHalf; 2]; 1 << SECOND_BITS],
    literals_and_lengths: CanonicalCode,
    distances: CanonicalCode,
}

#[derive(Clone, Copy, Default)]
struct SecondHalf {
    token: u32,
    /// The high half masks a distance's extra bits, once the input has been shifted left by the
    /// low half. That shift also clears the bits that the low half lets through.
    extra: u32,
}

/// The least length that the `nth` length symbol stands for, and its number of extra bits.
fn length_range(nth: usize) -> (u32, u32) {
    const RANGES: [(u16, u8); LENGTH_SYMBOLS] = {
        let (mut ranges, mut nth, mut least) = ([(MAX_MATCH as u16, 0); LENGTH_SYMBOLS], 0, 3);
        while nth < LENGTH_SYMBOLS - 1 {
            let extra = (nth / 4).saturating_sub(1) as u8;
            ranges[nth] = (least, extra);
            (nth, least) = (nth + 1, least + (1 << extra));
        }
        ranges
    };
    (RANGES[nth].0.into(), RANGES[nth].1.into())
}

/// As `length_range`, for a distance symbol.
fn distance_range(symbol: usize) -> (u32, u32) {
    let (symbol, extra) = (symbol as u32, (symbol as u32 / 2).saturating_sub(1));
    (1 + if symbol < 2 { symbol } else { (2 + symbol % 2) << extra }, extra)
}

impl BlockTables {
    pub fn boxed() -> Box<Self> {
        Box::new(BlockTables {
            first: [0; 1 << FIRST_BITS],
            second: [[SecondHalf::default(); 2]; 1 << SECOND_BITS],
            literals_and_lengths: CanonicalCode::EMPTY,
            distances: CanonicalCode::EMPTY,
        })
    }

    /// Takes the lengths of the code words. Returns false unless they make two codes.
    #[inline(always)]
    pub fn assign(&mut self, literals_and_lengths: &[u8], distances: &[u8]) -> bool {
        let is_sound = self.literals_and_lengths.assign(literals_and_lengths)
            && self.distances.assign(distances);
        if is_sound {
            self.fill_first();
            self.fill_second();
        }
        is_sound
    }

    /// A table for one more bit is the table so far twice over, with the entries that need that bit.
    #[inline(always)]
    fn fill_first(&mut self) {
        // The length symbols, by the bits that they take with their extra bits.
        let mut due = [0_u32; MAX_CODE_BITS + 6];
        let mut length_words = [0; LENGTH_SYMBOLS];
        self.first[0] = Token::UNRESOLVED | Token::SINGLE_LITERAL;
        for bits in 1..=FIRST_BITS {
            self.first.copy_within(..1 << (bits - 1), 1 << (bits - 1));
            for (symbol, word) in self.literals_and_lengths.words(bits) {
                let nth = symbol.wrapping_sub(END_OF_BLOCK + 1);
                if let Ok(byte) = u8::try_from(symbol) {
                    self.first[word] = Token::literal(bits as u32, byte).0;
                } else if nth < LENGTH_SYMBOLS {
                    due[bits + length_range(nth).1 as usize] |= 1 << nth;
                    length_words[nth] = word;
                }
            }
            while due[bits] != 0 {
                let nth = due[bits].trailing_zeros() as usize;
                due[bits] &= due[bits] - 1;
                let (least, extra_bits) = length_range(nth);
                for extra in 0..1 << extra_bits {
                    let index = length_words[nth] | extra << (bits - extra_bits as usize);
                    self.first[index] = Token::new(bits as u32, least + extra as u32, 0).0;
                }
            }
        }
    }

    #[inline(always)]
    fn fill_second(&mut self) {
        self.second[0][0] = SecondHalf { token: Token::UNRESOLVED, extra: 0 };
        for bits in 1..=SECOND_BITS {
            self.second.copy_within(..1 << (bits - 1), 1 << (bits - 1));
            for (symbol, word) in self.distances.words(bits) {
                if symbol < DISTANCE_SYMBOLS {
                    let (least, extra_bits) = distance_range(symbol);
                    self.second[word][0] = SecondHalf {
                        token: Token::new(bits as u32 + extra_bits, 0, least).0,
                        extra: ((1 << extra_bits) - 1) << 16 | (16 - bits as u32),
                    };
                }
            }
        }
        for ([_, after_literal], &first) in self.second.iter_mut().zip(&self.first) {
            let is_literal = first & 0xffc0 == Token::new(0, 1, 0).0;
            let fits = is_literal & (Token(first).bits() <= SECOND_BITS);
            // Adding the mark of a single literal to itself clears it.
            let second = (first & 0xffff | first << 8 & 0xff00_0000) ^ Token::SINGLE_LITERAL;
            *after_literal = SecondHalf { token: if fits { second } else { 0 }, extra: 0 };
        }
    }

    /// The token that `bits` start with, unless it is unresolved.
    #[inline(always)]
    pub fn look_up(&self, bits: u64) -> Token {
        let first = self.first[bits as usize % (1 << FIRST_BITS)];
        let rest = bits.wrapping_shr(first) as u32;
        let index = rest as usize % (1 << SECOND_BITS) * 2 + (first >> 31) as usize;
        let SecondHalf { token, extra } = self.second.as_flattened()[index];
        Token(first.wrapping_add(token).wrapping_add(rest.wrapping_shl(extra) & extra))
    }

    /// The one literal, match or end that `bits` start with.
    #[inline(always)]
    pub fn symbol(&self, bits: u64) -> Symbol {
        let first = Token(self.first[bits as usize % (1 << FIRST_BITS)]);
        let token = if first.len() == 1 { first } else { self.look_up(bits) };
        if token.is_unresolved() { self.resolve(bits) } else { Symbol::Text(token) }
    }

    /// As `symbol`, for what the tables leave unresolved.
    #[inline(always)]
    pub fn resolve(&self, bits: u64) -> Symbol {
        let field = |at: u32, count: u32| (bits >> at) as u32 & ((1 << count) - 1);
        // Only a code with one word of one bit, or with none, can fail to decode.
        let Some((symbol, used)) = self.literals_and_lengths.decode(bits) else {
            return Symbol::Invalid(1);
        };
        let (least, extra_bits) = match symbol.checked_sub(END_OF_BLOCK) {
            None => return Symbol::Text(Token::literal(used, symbol as u8)),
            Some(0) => return Symbol::EndOfBlock(used as usize),
            Some(nth @ ..=LENGTH_SYMBOLS) => length_range(nth - 1),
            Some(_) => return Symbol::Invalid(used as usize),
        };
        let (len, used) = (least + field(used, extra_bits), used + extra_bits);
        match self.distances.decode(bits >> used) {
            Some((symbol @ ..DISTANCE_SYMBOLS, word_bits)) => {
                let ((least, extra_bits), used) = (distance_range(symbol), used + word_bits);
                Symbol::Text(Token::new(used + extra_bits, len, least + field(used, extra_bits)))
            }
            Some((_, word_bits)) => Symbol::Invalid((used + word_bits) as usize),
            None => Symbol::Invalid(used as usize + 1),
        }
    }
}
