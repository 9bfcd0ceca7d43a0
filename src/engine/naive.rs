//! Compares the pattern at every position. Nothing to build, O(nm) to search.

use super::recent::{self, Joined, Sliding};
use super::{Needle, Scanner};

#[derive(Clone)]
struct Naive;

pub(super) fn scanner(needle: Needle) -> Box<dyn Scanner> {
    recent::scanner(Naive, needle)
}

impl Sliding for Naive {
    fn next_end(&mut self, _needle: &Needle, text: Joined) -> Option<usize> {
        text.fresh().map(|last| last + 1).find(|&end| text.has_needle_before(end))
    }
}
