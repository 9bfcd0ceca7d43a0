//! The candidates in one block of text, a bit for each position.

use super::vector::WORD;

/// The positions in a block: as many words as one summary word has bits.
pub const BLOCK: usize = WORD * WORD;

/// Kernels fill this without a branch, so a candidate never stalls the reading of memory.
#[derive(Clone)]
pub struct Marks {
    pub words: [u64; WORD],
    /// Bit `i` is set when `words[i]` holds a mark. The other words are stale or zero.
    pub occupied: u64,
}

impl Marks {
    pub const EMPTY: Self = Self { words: [0; WORD], occupied: 0 };

    /// The first mark at or after `from`, which is below `BLOCK`.
    #[inline(always)]
    pub fn first_from(&self, from: usize) -> Option<usize> {
        let (index, bit) = (from / WORD % WORD, from % WORD);
        let here = (self.words[index] >> bit << bit) * (self.occupied >> index & 1);
        let later = self.occupied & (!1 << index);
        if here | later == 0 {
            return None;
        }
        // Selected rather than branched on: which of the two it is cannot be predicted.
        let next = later.trailing_zeros() as usize % WORD;
        let (index, word) =
            std::hint::select_unpredictable(here != 0, (index, here), (next, self.words[next]));
        Some(index * WORD + word.trailing_zeros() as usize)
    }

    pub fn count(&self) -> usize {
        bits(self.occupied).map(|index| self.words[index].count_ones() as usize).sum()
    }

    #[inline(always)]
    pub fn add(&mut self, index: usize, word: u64) {
        let old = self.words[index % WORD] * (self.occupied >> index & 1);
        self.words[index % WORD] = old | word;
        self.occupied |= u64::from(word != 0) << index;
    }

    pub fn merge(&mut self, other: &Self) {
        bits(other.occupied).for_each(|index| self.add(index, other.words[index]));
    }

    /// Each round takes one mark from every word that still has one. A loop over the marks of one
    /// word would mispredict its end for each word.
    #[inline(always)]
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let mut pending = std::mem::take(&mut self.occupied);
        let mut untested = self.words;
        while pending != 0 {
            for index in bits(pending) {
                let bit = untested[index].trailing_zeros() as usize % WORD;
                untested[index] &= untested[index].wrapping_sub(1);
                pending ^= u64::from(untested[index] == 0) << index;
                let is_kept = keep(index * WORD + bit);
                self.words[index] ^= u64::from(!is_kept) << bit;
                self.occupied |= u64::from(is_kept) << index;
            }
        }
    }

    /// Fills the first words from `marks`.
    #[inline(always)]
    pub fn fill(&mut self, marks: impl Iterator<Item = u64>) {
        let mut occupied = 0;
        for (index, (slot, word)) in self.words.iter_mut().zip(marks).enumerate() {
            *slot = word;
            occupied |= u64::from(word != 0) << index;
        }
        self.occupied = occupied;
    }
}

/// The indices of the set bits, lowest first.
#[inline(always)]
pub fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize % WORD);
        word &= word.wrapping_sub(1);
        lowest
    })
}

/// Bit `i` is set if an odd number of the bits up to `i` are.
#[cfg(feature = "search")]
#[inline(always)]
pub fn running_parity(mask: u64) -> u64 {
    [1, 2, 4, 8, 16, 32].into_iter().fold(mask, |parity, shift| parity ^ parity << shift)
}

/// Writes `base` plus the position of each bit, and returns their number. It writes `STEP` at a time,
/// whether or not there are so many, since a loop that stopped at the last would be mispredicted.
#[cfg(feature = "search")]
#[inline(always)]
pub fn write_positions<const STEP: usize>(
    mut mask: u64,
    base: usize,
    positions: &mut [usize; WORD],
) -> usize {
    let count = mask.count_ones() as usize;
    for several in positions.as_chunks_mut::<STEP>().0 {
        for position in several {
            *position = base + mask.trailing_zeros() as usize;
            mask &= mask.wrapping_sub(1);
        }
        if mask == 0 {
            break;
        }
    }
    count
}
