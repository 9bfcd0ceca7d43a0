//! The first half of inflating: from the bits of a block to its tokens. It needs no window.

use std::sync::LazyLock;

use super::code::MAX_SYMBOLS;
use super::header::{self, BlockHeader, BlockKind, Obstacle};
use super::lanes::{Lanes, MIN_ROUND_BITS};
use super::tables::{BlockTables, Symbol};
use super::token::{StoredToken, bits_at};
use crate::simd::Width;

/// How far one token at a time is decoded before the lanes are considered again.
const SERIAL_BITS: usize = 1024;
/// A guess at the length of a stream's first dynamic block.
const FIRST_BLOCK_BITS: usize = 1 << 17;

static FIXED: LazyLock<Box<BlockTables>> = LazyLock::new(|| {
    let lens: [u8; MAX_SYMBOLS] = std::array::from_fn(|symbol| match symbol {
        144..256 => 9,
        256..280 => 7,
        _ => 8,
    });
    let mut tables = BlockTables::boxed();
    tables.assign(&lens, &[5; 32]);
    tables
});

pub struct Tokenizer {
    width: Width,
    dynamic: Box<BlockTables>,
    is_fixed: bool,
    lanes: Option<Box<Lanes>>,
    /// How many bits of the current block have been decoded.
    block_bits: usize,
    /// The length of the last dynamic and the last fixed block. Lanes beyond a block's end are
    /// wasted, and most writers make each block about as long as the one before.
    expected_bits: [usize; 2],
}

impl Default for Tokenizer {
    fn default() -> Self {
        Tokenizer {
            width: Width::widest(),
            dynamic: BlockTables::boxed(),
            is_fixed: false,
            lanes: None,
            block_bits: 0,
            expected_bits: [FIRST_BLOCK_BITS, 0],
        }
    }
}

impl Tokenizer {
    /// Reads the header at bit `at` of `bytes`, and prepares for that block.
    pub fn start_block(&mut self, bytes: &[u8], at: usize) -> Result<BlockHeader, Obstacle> {
        let header = self.width.enable(
            #[inline(always)]
            || header::read(bytes, at, &mut self.dynamic),
        )?;
        (self.is_fixed, self.block_bits) = (header.kind == BlockKind::Fixed, 0);
        Ok(header)
    }

    /// Appends the block's tokens from bit `at` on, and moves `at` past them. Returns whether the
    /// block has ended, which it need not have once there are `enough` tokens.
    pub fn tokenize(
        &mut self,
        bytes: &[u8],
        at: &mut usize,
        tokens: &mut Vec<StoredToken>,
        enough: usize,
    ) -> Result<bool, Obstacle> {
        let tables: &BlockTables = if self.is_fixed { &FIXED } else { &self.dynamic };
        let expected = &mut self.expected_bits[usize::from(self.is_fixed)];
        while tokens.len() < enough {
            let start = *at;
            if self.block_bits.max(*expected).min(bytes.len() * 8 - start) >= MIN_ROUND_BITS {
                let lanes = self.lanes.get_or_insert_with(Lanes::boxed);
                let span = self.block_bits.abs_diff(*expected);
                *at = self.width.enable(
                    #[inline(always)]
                    || lanes.decode(tables, bytes, start, span, tokens),
                );
            }
            // One token is enough to see whether the lanes stopped at the block's end.
            let until = *at + if *at > start { 1 } else { SERIAL_BITS };
            let outcome = self.width.enable(
                #[inline(always)]
                || tokenize_serially(tables, bytes, at, until, tokens),
            );
            self.block_bits = self.block_bits.saturating_add(*at - start);
            if outcome? {
                *expected = self.block_bits;
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// As `tokenize`, one token at a time, until `at` reaches `until`.
#[inline(always)]
fn tokenize_serially(
    tables: &BlockTables,
    bytes: &[u8],
    at: &mut usize,
    until: usize,
    tokens: &mut Vec<StoredToken>,
) -> Result<bool, Obstacle> {
    let mut here = *at;
    let outcome = loop {
        if here >= until {
            break Ok(false);
        }
        let (bits, available) = (bits_at(bytes, here), bytes.len() * 8 - here);
        let mut token = tables.look_up(bits);
        if token.is_unresolved() || token.bits() > available {
            match tables.resolve(bits) {
                Symbol::Text(single) if single.bits() <= available => token = single,
                Symbol::EndOfBlock(bits) if bits <= available => {
                    here += bits;
                    break Ok(true);
                }
                Symbol::Invalid(bits) if bits <= available => break Err(Obstacle::Corrupt),
                _ => break Err(Obstacle::NeedsInput),
            }
        }
        tokens.push(token.store());
        here += token.bits();
    };
    *at = here;
    outcome
}
