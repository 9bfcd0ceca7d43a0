//! Knuth-Morris-Pratt. O(m) to build, O(n) to search; the state is the matched length.

use std::sync::Arc;

use super::automaton::{self, Automaton};
use super::needles::Needle;
use super::{Ending, Scanner};
use crate::simd::Width;
use crate::strings::prefix_function;

#[derive(Clone)]
struct Kmp {
    needle: Needle,
    /// `borders[i]` is the length of the longest proper border of the first `i + 1` bytes.
    borders: Arc<[usize]>,
}

pub(super) fn scanner(needle: Needle, width: Option<Width>) -> Box<dyn Scanner> {
    let kmp = Kmp { borders: prefix_function(&needle.bytes).into(), needle: needle.clone() };
    automaton::scanner(kmp, &[&needle.bytes], needle.ignores_case(), width)
}

impl Automaton for Kmp {
    type State = usize;

    fn start(&self) -> usize {
        0
    }

    /// Each fall to a border undoes at least one earlier advance, so a step is O(1) amortised.
    #[inline(always)]
    fn step(&self, mut matched: usize, byte: u8) -> usize {
        let byte = self.needle.fold(byte);
        while self.needle.bytes.get(matched) != Some(&byte) {
            if matched == 0 {
                return 0;
            }
            matched = self.borders[matched - 1];
        }
        matched + 1
    }

    fn depth(&self, matched: usize) -> usize {
        matched
    }

    fn is_match(&self, matched: usize) -> bool {
        matched == self.needle.bytes.len()
    }

    fn ending(&self, _matched: usize, _nth: usize) -> Ending {
        self.needle.ending()
    }
}
