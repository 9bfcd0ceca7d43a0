//! Narrows the candidates for several strings by a hash of their first bytes.

use super::Width;
use super::marks::Marks;
use super::vector::{Kernel, Vector, WORD};

/// The bytes read after a position.
pub const REACH: usize = 16;

const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
const CASE_BITS: u128 = u128::from_ne_bytes([0x20; 16]);

/// A Bloom filter over the strings' first bytes, as many as the shortest has. A key has two bits of
/// one word.
pub struct Prefixes {
    table: Box<[u64]>,
    /// Turns a hash into a word's index.
    shift: u32,
    /// The bits of sixteen loaded bytes that belong to the key.
    key_bits: u128,
}

impl Prefixes {
    pub fn new(strings: &[&[u8]], min_len: usize, ignore_case: bool) -> Self {
        // Under 2% false hits while the table fits a cache; never more than 2 MiB.
        let size = (strings.len() / 4).next_power_of_two().clamp(1 << 9, 1 << 18);
        let (len, case_bits) = (min_len.min(REACH), if ignore_case { CASE_BITS } else { 0 });
        let mut set = Self {
            table: vec![0; size].into(),
            shift: u64::BITS - size.ilog2(),
            key_bits: u128::MAX >> (128 - 8 * len) & !case_bits,
        };
        for string in strings {
            let mut padded = [0; REACH];
            padded[..len].copy_from_slice(&string[..len]);
            let (index, bits) = set.place_of(u128::from_le_bytes(padded) & set.key_bits);
            set.table[index] |= bits;
        }
        set
    }

    #[inline(always)]
    fn place_of(&self, key: u128) -> (usize, u64) {
        let mixed = key as u64 ^ ((key >> 64) as u64).wrapping_mul(MULTIPLIER).rotate_left(29);
        let hash = (mixed ^ mixed >> 32).wrapping_mul(MULTIPLIER);
        ((hash >> self.shift) as usize, 1 << (hash >> 40 & 63) | 1 << (hash >> 34 & 63))
    }

    /// Removes the marks at which no string starts, among the first `words * WORD` positions.
    pub fn narrow(&self, width: Width, text: &[u8], words: usize, marks: &mut Marks) {
        let is_within = marks.occupied.checked_shr(words as u32).is_none_or(|beyond| beyond == 0);
        assert!(is_within && words * WORD + REACH <= text.len());
        if marks.occupied != 0 {
            width.run(Narrow { prefixes: self, text, marks });
        }
    }
}

/// Scalar, but compiled for each CPU to gain its shifts. Made only by `Prefixes::narrow`.
struct Narrow<'a> {
    prefixes: &'a Prefixes,
    text: &'a [u8],
    marks: &'a mut Marks,
}

impl Kernel for Narrow<'_> {
    type Output = ();

    #[inline(always)]
    unsafe fn run<V: Vector>(self) {
        let Self { prefixes, text, marks } = self;
        let may_start = {
            #[inline(always)]
            |at: usize, key_bits: u128| {
                // SAFETY: `narrow` checked that `REACH` bytes follow every mark.
                let bytes = u128::from_le_bytes(unsafe { *text.as_ptr().add(at).cast() });
                let (index, bits) = prefixes.place_of(bytes & key_bits);
                // SAFETY: `shift` leaves as many bits as index the table.
                bits & !unsafe { *prefixes.table.get_unchecked(index) } == 0
            }
        };
        // For a key of up to eight bytes, the compiler can leave out half of the hash.
        match (u64::try_from(prefixes.key_bits), prefixes.key_bits) {
            (Ok(key_bits), _) => marks.retain(
                #[inline(always)]
                |at| may_start(at, key_bits.into()),
            ),
            (_, key_bits) => marks.retain(
                #[inline(always)]
                |at| may_start(at, key_bits),
            ),
        }
    }
}
