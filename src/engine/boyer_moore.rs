//! Boyer-Moore with the bad-character rule, the strong good-suffix rule and Galil's rule.
//! O(m) to build; O(n) to search at worst, and about n/m comparisons at best.

use std::sync::Arc;

use super::needles::Needle;
use super::sliding::{self, Joined, Sliding};
use super::{Ending, Scanner};
use crate::simd::Width;
use crate::strings::{period, z_array};

struct Shifts {
    /// For each byte, one more than its last index in the pattern; 0 if it is absent.
    after_last: [usize; 256],
    /// The shift after a mismatch at each index.
    good_suffix: Vec<usize>,
    period: usize,
}

#[derive(Clone)]
struct BoyerMoore {
    needle: Needle,
    shifts: Arc<Shifts>,
    /// How many more bytes complete the next window.
    missing: usize,
    /// Galil's rule: this much of the window's start is known to match.
    known: usize,
}

pub(super) fn scanner(needle: Needle, width: Option<Width>) -> Box<dyn Scanner> {
    let pattern = &*needle.bytes;
    let mut after_last = [0; 256];
    for (index, &byte) in pattern.iter().enumerate() {
        after_last[usize::from(byte)] = index + 1;
    }
    let shifts = Shifts { after_last, good_suffix: good_suffix(pattern), period: period(pattern) };
    let (shifts, missing) = (Arc::new(shifts), pattern.len());
    sliding::scanner(
        BoyerMoore { needle: needle.clone(), shifts, missing, known: 0 },
        &[needle],
        width,
    )
}

/// The least shift that keeps the matched suffix matching and changes the mismatched byte.
fn good_suffix(pattern: &[u8]) -> Vec<usize> {
    let len = pattern.len();
    // Shifted by `s`, the pattern agrees with itself on its last `agreement[s]` bytes.
    let agreement = z_array(&pattern.iter().rev().collect::<Vec<_>>());
    let mut shifts = vec![len; len];
    // A period suits every mismatch that it moves the pattern's start past.
    let mut least_period = len;
    for shift in (1..len).rev() {
        if agreement[shift] == len - shift {
            least_period = shift;
        }
        shifts[shift - 1] = least_period;
    }
    // Any other shift suits the one mismatch at which its agreement ends.
    for (shift, agreed) in agreement.into_iter().enumerate().skip(1) {
        let mismatch = len - 1 - agreed;
        shifts[mismatch] = shifts[mismatch].min(shift);
    }
    shifts
}

impl Sliding for BoyerMoore {
    fn next_end(&mut self, text: Joined) -> Option<usize> {
        let (pattern, shifts) = (&*self.needle.bytes, &*self.shifts);
        let mut end = text.fresh().start + self.missing;
        while end <= text.fresh().end {
            let start = end - pattern.len();
            let mut unknown = self.known..pattern.len();
            let Some(mismatch) = unknown.rfind(|&i| text.byte(start + i) != pattern[i]) else {
                (self.missing, self.known) = (shifts.period, pattern.len() - shifts.period);
                return Some(end);
            };
            let after_last = shifts.after_last[usize::from(text.byte(start + mismatch))];
            let bad_character = (mismatch + 1).saturating_sub(after_last);
            end += bad_character.max(shifts.good_suffix[mismatch]);
            self.known = 0;
        }
        self.missing = end - text.fresh().end;
        None
    }

    fn ending(&self, _nth: usize) -> Ending {
        self.needle.ending()
    }

    fn reset(&mut self) {
        (self.missing, self.known) = (self.shifts.good_suffix.len(), 0);
    }
}
