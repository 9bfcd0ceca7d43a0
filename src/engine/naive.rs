//! Compares the pattern at every position. Nothing to build, O(nm) to search.

use super::needles::Needle;
use super::sliding::{self, Joined, Sliding};
use super::{Ending, Scanner};
use crate::simd::Width;

#[derive(Clone)]
struct Naive(Needle);

pub(super) fn scanner(needle: Needle, width: Option<Width>) -> Box<dyn Scanner> {
    sliding::scanner(Naive(needle.clone()), &[needle], width)
}

impl Sliding for Naive {
    fn next_end(&mut self, text: Joined) -> Option<usize> {
        text.fresh().map(|last| last + 1).find(|&end| text.has_before(end, &self.0))
    }

    fn ending(&self, _nth: usize) -> Ending {
        self.0.ending()
    }
}
