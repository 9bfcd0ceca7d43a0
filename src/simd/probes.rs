//! The vector kernel of the filter: tests a few bytes of the patterns at every position at once.

use std::ops::Range;

use super::Width;
use super::marks::Marks;
use super::vector::{Kernel, Vector, WORD};

/// Four-letter DNA needs six probes before false candidates cost less than one more probe.
pub const MAX_PROBES: usize = 6;

/// The hardware stops prefetching at each page's end; a page ahead bridges the gap.
pub const PREFETCH_DISTANCE: usize = 4096;

/// A test of the text byte that stands `offset` after a position.
pub trait Probe: Copy {
    /// The cost for one vector, in half cycles.
    const COST: usize;

    fn new(offset: usize, strings: &[&[u8]], ignore_case: bool) -> Self;

    fn offset(&self) -> usize;

    /// For each lane, bits that say why no string can be there.
    ///
    /// # Safety
    ///
    /// The CPU must have `V`'s features.
    unsafe fn objections<V: Vector>(&self, bytes: V) -> V;

    /// The lanes that survive the objections of all probes.
    ///
    /// # Safety
    ///
    /// The CPU must have `V`'s features.
    unsafe fn survivors<V: Vector>(objections: V) -> u64;
}

/// `byte`, and its other case where that counts.
fn spellings(byte: u8, ignore_case: bool) -> [u8; 2] {
    if ignore_case { [byte.to_ascii_lowercase(), byte.to_ascii_uppercase()] } else { [byte; 2] }
}

/// Compares the bits on which all the strings agree: the whole byte, for one string.
#[derive(Clone, Copy)]
pub struct ByteProbe {
    offset: usize,
    ignored_bits: u8,
    expected: u8,
}

impl ByteProbe {
    pub fn passing_bytes(self) -> impl Iterator<Item = u8> + use<> {
        (0..=u8::MAX).filter(move |byte| byte | self.ignored_bits == self.expected)
    }
}

impl Probe for ByteProbe {
    const COST: usize = 1;

    fn new(offset: usize, strings: &[&[u8]], ignore_case: bool) -> Self {
        // A string that ends before the offset allows every bit to be either.
        let at_offset =
            |string: &&[u8]| string.get(offset).map_or([0, !0], |&it| spellings(it, ignore_case));
        let bytes = strings.iter().flat_map(at_offset);
        let (in_any, in_all) = bytes.fold((0, !0), |(any, all), byte| (any | byte, all & byte));
        Self { offset, ignored_bits: in_any ^ in_all, expected: in_any }
    }

    #[inline(always)]
    fn offset(&self) -> usize {
        self.offset
    }

    #[inline(always)]
    unsafe fn objections<V: Vector>(&self, bytes: V) -> V {
        // SAFETY: the caller vouches for the CPU.
        unsafe { bytes.or(V::splat(self.ignored_bits)).xor(V::splat(self.expected)) }
    }

    #[inline(always)]
    unsafe fn survivors<V: Vector>(objections: V) -> u64 {
        // SAFETY: the caller vouches for the CPU.
        unsafe { objections.zero_lanes() }
    }
}

/// Deals the strings into eight buckets, and looks up which buckets a byte's low nibble rules out,
/// and with `HIGH` its high nibble too. The idea is that of Hyperscan's Teddy.
#[derive(Clone, Copy)]
pub struct BucketProbe<const HIGH: bool> {
    offset: usize,
    by_low_nibble: [u8; 16],
    by_high_nibble: [u8; 16],
}

impl<const HIGH: bool> Probe for BucketProbe<HIGH> {
    const COST: usize = if HIGH { 4 } else { 2 };

    fn new(offset: usize, strings: &[&[u8]], ignore_case: bool) -> Self {
        let mut probe = Self { offset, by_low_nibble: [!0; 16], by_high_nibble: [!0; 16] };
        for (rank, string) in strings.iter().enumerate() {
            // Neighbours in the order are alike, so sharing a bucket costs them least.
            let bucket = 1 << (rank * 8 / strings.len());
            let mut allow = |byte: u8| {
                probe.by_low_nibble[usize::from(byte & 15)] &= !bucket;
                probe.by_high_nibble[usize::from(byte >> 4)] &= !bucket;
            };
            match string.get(offset) {
                Some(&byte) => spellings(byte, ignore_case).into_iter().for_each(allow),
                None => (0..16).for_each(|nibble| allow(nibble * 0x11)),
            }
        }
        probe
    }

    #[inline(always)]
    fn offset(&self) -> usize {
        self.offset
    }

    #[inline(always)]
    unsafe fn objections<V: Vector>(&self, bytes: V) -> V {
        let (low, high) = (&self.by_low_nibble, &self.by_high_nibble);
        // SAFETY: the caller vouches for the CPU.
        unsafe { if HIGH { bytes.look_up_nibbles(low, high) } else { bytes.look_up_low(low) } }
    }

    #[inline(always)]
    unsafe fn survivors<V: Vector>(objections: V) -> u64 {
        // SAFETY: the caller vouches for the CPU.
        unsafe { objections.xor(V::splat(!0)).other_lanes() }
    }
}

/// How many bytes after a position `probes` read.
pub fn reach<P: Probe>(probes: &[P]) -> usize {
    probes.iter().map(P::offset).max().unwrap_or(0)
}

/// Marks those of the first `words * WORD` positions of `text` that pass all `probes`. Returns
/// the bytes that the first probe has read, unless one of them is a NUL.
pub fn mark<P: Probe>(
    width: Width,
    probes: &[P],
    text: &[u8],
    words: usize,
    marks: &mut Marks,
) -> Option<Range<usize>> {
    assert!(words <= WORD && words * WORD + reach(probes) <= text.len());
    // A constant number of probes lets each keep its operands in registers.
    match *probes {
        [a] => width.run(MarkByProbes { probes: [a], text, words, marks }),
        [a, b] => width.run(MarkByProbes { probes: [a, b], text, words, marks }),
        [a, b, c] => width.run(MarkByProbes { probes: [a, b, c], text, words, marks }),
        [a, b, c, d] => width.run(MarkByProbes { probes: [a, b, c, d], text, words, marks }),
        [a, b, c, d, e] => width.run(MarkByProbes { probes: [a, b, c, d, e], text, words, marks }),
        [a, b, c, d, e, f] => {
            width.run(MarkByProbes { probes: [a, b, c, d, e, f], text, words, marks })
        }
        _ => unreachable!("a sieve has 1 to {MAX_PROBES} probes"),
    }
}

/// Made only by `mark`, which checks that every probe stays inside `text`.
struct MarkByProbes<'a, P, const N: usize> {
    probes: [P; N],
    text: &'a [u8],
    words: usize,
    marks: &'a mut Marks,
}

impl<P: Probe, const N: usize> Kernel for MarkByProbes<'_, P, N> {
    type Output = Option<Range<usize>>;

    #[inline(always)]
    unsafe fn run<V: Vector>(self) -> Self::Output {
        // SAFETY: the caller vouches for the CPU.
        let (mut occupied, mut least) = (0, unsafe { V::splat(!0) });
        for (index, slot) in self.marks.words[..self.words].iter_mut().enumerate() {
            let start = self.text.as_ptr().wrapping_add(index * WORD);
            V::prefetch(start.wrapping_add(PREFETCH_DISTANCE));
            let mut word = 0;
            for lane in (0..WORD).step_by(V::LANES) {
                // SAFETY: the caller vouches for the CPU, and `mark` for the bounds.
                unsafe {
                    let mut objections = V::splat(0);
                    for (nth, probe) in self.probes.iter().enumerate() {
                        let bytes = V::load(start.add(lane + probe.offset()));
                        objections = objections.or(probe.objections(bytes));
                        if nth == 0 {
                            least = least.min(bytes);
                        }
                    }
                    word |= P::survivors(objections) << lane;
                }
            }
            *slot = word;
            occupied |= u64::from(word != 0) << index;
        }
        self.marks.occupied = occupied;
        // SAFETY: the caller vouches for the CPU.
        let (nuls, first) = (unsafe { least.zero_lanes() }, self.probes[0].offset());
        (nuls == 0).then_some(first..first + self.words * WORD)
    }
}
