//! Marks the grams of a block, and folds the result to the size that they need.

use std::hint::black_box;
use std::ops::RangeInclusive;

use super::grams::{
    Grams, TRIGRAM_BITS, long_hash, number, short_hash, spread, trigram, word_mask,
};
use super::shape::{FilterShape, bit_of};
use crate::simd::Width;

/// With fewer bits for each gram, too many blocks would pass. More would rule out few more.
const BITS_PER_GRAM: RangeInclusive<f64> = 1.25..=6.0;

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
            Some(trigrams) => Width::widest().enable(
                #[inline(always)]
                || mark_long_grams(text, &mut self.marks, trigrams),
            ),
        };
        for [hash, _] in self.grams().hashes(rest, false) {
            mark(&mut self.marks, hash);
        }
    }

    /// The filter, which takes about `allowance` bytes if that suits the number of its grams.
    pub fn finish(&mut self, allowance: f64) -> (FilterShape, Vec<u8>) {
        memchr::memchr_iter(1, &self.trigrams)
            .for_each(|it| mark(&mut self.marks, spread(it as u32)));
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

/// Also returns the last few bytes. The order of the marks does not matter, so the grams that lie a
/// whole word apart are hashed together, which the compiler does with vectors.
#[inline(always)]
fn mark_long_grams<'t>(
    mut text: &'t [u8],
    marks: &mut [u8],
    trigrams: &mut [u8; 1 << TRIGRAM_BITS],
) -> &'t [u8] {
    const BATCH: usize = 256;
    let (mut long, mut short) = ([[0; BATCH / 8]; 8], [[0; BATCH / 4]; 4]);
    let bits = marks.len() as u32 as usize;
    while let Some(bytes) = text.first_chunk::<{ BATCH + 8 }>() {
        // Were `start` known, the compiler would put the eight starts in a vector, and gather words.
        for (start, long) in long.iter_mut().enumerate() {
            for (bit, &word) in
                long.iter_mut().zip(bytes[black_box(start)..][..BATCH].as_chunks().0)
            {
                *bit = bit_of(long_hash(u64::from_le_bytes(word)), bits) as u32;
            }
        }
        for (start, short) in short.iter_mut().enumerate() {
            for (slot, &word) in
                short.iter_mut().zip(bytes[black_box(start)..][..BATCH].as_chunks().0)
            {
                *slot = trigram(u32::from_le_bytes(word));
            }
        }
        let [long, short] = [long.as_flattened(), short.as_flattened()].map(<[_]>::as_chunks::<8>);
        for (long, short) in long.0.iter().zip(short.0) {
            for nth in 0..8 {
                marks[long[nth] as usize] = 1;
                trigrams[usize::from(short[nth] as u16)] = 1;
            }
        }
        text = &text[BATCH..];
    }
    text
}

/// An estimate: `n` random grams leave a share of `exp(-n / bits)` of the bits clear.
fn distinct_grams(filter: &[u8]) -> f64 {
    let words = filter.as_chunks().0.iter().copied().map(u64::from_le_bytes);
    let clear: u32 = words.map(u64::count_zeros).sum();
    let bits = filter.len() as f64 * 8.0;
    bits * logarithm(bits / f64::from(clear.max(1)))
}

/// The natural one, of a number from 1 on, to four digits. `f64::ln` would make every start of the
/// commands load the C library for mathematics.
fn logarithm(number: f64) -> f64 {
    let doublings = (number as u64).max(1).ilog2();
    let rest = number / (1_u64 << doublings) as f64;
    let ratio = (rest - 1.0) / (rest + 1.0);
    let series: f64 = [1, 3, 5, 7].map(|power| ratio.powi(power) / f64::from(power)).iter().sum();
    f64::from(doublings) * std::f64::consts::LN_2 + 2.0 * series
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

#[cfg(test)]
mod tests {
    #[test]
    fn the_logarithm_is_near_the_true_one() {
        for number in [1.0, 1.001, 1.5, 1.999, 2.0, 77.7, 4e9] {
            assert!((super::logarithm(number) - f64::ln(number)).abs() < 1e-4, "{number}");
        }
    }
}
