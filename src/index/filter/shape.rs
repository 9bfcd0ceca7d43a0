//! Where the bit of a gram lies in a filter, folded or not.

use super::grams::Grams;

/// The bit for `hash` in a filter of `bits` bits.
#[inline(always)]
pub fn bit_of(hash: u32, bits: usize) -> usize {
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
