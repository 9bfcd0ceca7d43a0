//! Rabin-Karp, for a set of strings in one pass. O(total length) to build; O(n) expected to search,
//! plus O(m) to verify each string whose last bytes occur.
//!
//! The window is as long as the shortest string, and each string is known by the hash of that many
//! of its last bytes. The hash is a polynomial in a random base modulo a prime, so no fixed text
//! can force collisions: two different windows collide with probability below m / 2^61.

use std::cmp::Reverse;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;

use super::needles::Needle;
use super::sliding::{self, Joined, Sliding};
use super::{Ending, Needles, Scanner};
use crate::simd::Width;

const PRIME: u64 = (1 << 61) - 1;

/// The strings with their hashes, longest first, by the low bits of the hash.
type Buckets = [Vec<(u64, Needle)>];

#[derive(Clone)]
struct RabinKarp {
    buckets: Arc<Buckets>,
    window_len: usize,
    base: u64,
    /// `-base^m`: multiplied by the byte that leaves the window, it cancels that byte.
    leaving_weight: u64,
    window_hash: u64,
    endings: Vec<Ending>,
}

pub(super) fn scanner(needles: &Needles, width: Option<Width>) -> Box<dyn Scanner> {
    with_base(needles, width, RandomState::new().hash_one(0) % PRIME)
}

pub(super) fn with_base(needles: &Needles, width: Option<Width>, base: u64) -> Box<dyn Scanner> {
    let needles: Vec<Needle> = needles.singles().collect();
    let window_len = needles.iter().map(|needle| needle.bytes.len()).min().unwrap_or(1);
    let mut buckets = vec![Vec::new(); (4 * needles.len()).next_power_of_two().max(256)];
    let mut longest_first = needles.clone();
    longest_first.sort_by_key(|needle| Reverse(needle.bytes.len()));
    for needle in longest_first {
        let window = needle.bytes[needle.bytes.len() - window_len..].iter();
        let hash = window.fold(0, |hash, &byte| multiply_add(hash, base, byte.into()));
        let bucket = bucket_of(hash, &buckets);
        buckets[bucket].push((hash, needle));
    }
    let algorithm = RabinKarp {
        buckets: buckets.into(),
        window_len,
        base,
        leaving_weight: (0..window_len).fold(PRIME - 1, |weight, _| multiply_add(weight, base, 0)),
        window_hash: 0,
        endings: Vec::new(),
    };
    sliding::scanner(algorithm, &needles, width)
}

#[inline(always)]
fn bucket_of(hash: u64, buckets: &Buckets) -> usize {
    hash as usize & (buckets.len() - 1)
}

/// `(a * b + c) % PRIME`. As 2^61 is 1 modulo this prime, the high bits are simply added.
#[inline(always)]
fn multiply_add(a: u64, b: u64, c: u64) -> u64 {
    let wide = u128::from(a) * u128::from(b) + u128::from(c);
    let sum = (wide as u64 & PRIME) + (wide >> 61) as u64;
    if sum >= PRIME { sum - PRIME } else { sum }
}

impl Sliding for RabinKarp {
    fn next_end(&mut self, text: Joined) -> Option<usize> {
        self.endings.clear();
        for entering in text.fresh() {
            let leaving = entering.checked_sub(self.window_len).map_or(0, |at| text.byte(at));
            let change =
                multiply_add(leaving.into(), self.leaving_weight, text.byte(entering).into());
            self.window_hash = multiply_add(self.window_hash, self.base, change);
            for (hash, needle) in &self.buckets[bucket_of(self.window_hash, &self.buckets)] {
                if *hash == self.window_hash && text.has_before(entering + 1, needle) {
                    self.endings.push(needle.ending());
                }
            }
            if !self.endings.is_empty() {
                return Some(entering + 1);
            }
        }
        None
    }

    fn ending_count(&self) -> usize {
        self.endings.len()
    }

    fn ending(&self, nth: usize) -> Ending {
        self.endings[nth]
    }

    fn reset(&mut self) {
        self.window_hash = 0;
    }
}
