//! Rabin-Karp. O(m) to build; O(n) expected to search, plus O(m) to verify each match.
//!
//! The hash is a polynomial in a random base modulo a prime, so no fixed text can force
//! collisions: two different windows collide with probability below m / 2^61.

use std::hash::{BuildHasher, RandomState};

use super::recent::{self, Joined, Sliding};
use super::{Needle, Scanner};

const PRIME: u64 = (1 << 61) - 1;

#[derive(Clone)]
struct RabinKarp {
    base: u64,
    /// `-base^m`: multiplied by the byte that leaves the window, it cancels that byte.
    leaving_weight: u64,
    needle_hash: u64,
    window_hash: u64,
}

pub(super) fn scanner(needle: Needle) -> Box<dyn Scanner> {
    with_base(needle, RandomState::new().hash_one(0) % PRIME)
}

pub(super) fn with_base(needle: Needle, base: u64) -> Box<dyn Scanner> {
    let bytes = needle.bytes.iter();
    let algorithm = RabinKarp {
        base,
        leaving_weight: bytes.clone().fold(PRIME - 1, |weight, _| multiply_add(weight, base, 0)),
        needle_hash: bytes.fold(0, |hash, &byte| multiply_add(hash, base, byte.into())),
        window_hash: 0,
    };
    recent::scanner(algorithm, needle)
}

/// `(a * b + c) % PRIME`. As 2^61 is 1 modulo this prime, the high bits are simply added.
#[inline(always)]
fn multiply_add(a: u64, b: u64, c: u64) -> u64 {
    let wide = u128::from(a) * u128::from(b) + u128::from(c);
    let sum = (wide as u64 & PRIME) + (wide >> 61) as u64;
    if sum >= PRIME { sum - PRIME } else { sum }
}

impl Sliding for RabinKarp {
    fn next_end(&mut self, needle: &Needle, text: Joined) -> Option<usize> {
        text.fresh().find_map(|entering| {
            let leaving = entering.checked_sub(needle.bytes.len()).map_or(0, |at| text.byte(at));
            let change =
                multiply_add(leaving.into(), self.leaving_weight, text.byte(entering).into());
            self.window_hash = multiply_add(self.window_hash, self.base, change);
            let end = entering + 1;
            (self.window_hash == self.needle_hash && text.has_needle_before(end)).then_some(end)
        })
    }

    fn reset(&mut self) {
        self.window_hash = 0;
    }
}
