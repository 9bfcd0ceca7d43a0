//! The last resort: a match may start anywhere, so the DFA reads all the text, line ends included.

use super::interface::{CandidateStarts, Strategy};
use crate::matcher::Hits;
use crate::regex::automaton::{Haystack, Verifier};

/// The cycles for a byte when several lanes run at once.
pub const BYTE_COST: usize = 2;
/// Lines are judged about this much at a time, which bounds the hits that wait for an earlier lane.
const STRETCH: usize = 32 << 10;
/// Less text than this would not repay finding the lanes' first lines.
const MIN_STRETCH: usize = if cfg!(test) { 8 } else { 1 << 10 };

#[derive(Default)]
pub struct WholeTextDfa {
    work: usize,
}

impl Strategy for WholeTextDfa {
    fn next(&mut self, haystack: &Haystack, from: usize) -> Option<CandidateStarts> {
        Some(CandidateStarts { starts: from..haystack.end + 1, is_certain: false })
    }

    fn add_lines(
        &mut self,
        haystack: &Haystack,
        mut from: usize,
        verifier: &mut Verifier,
        hits: &mut Hits,
    ) -> usize {
        while from + MIN_STRETCH <= haystack.end && !hits.is_full() {
            let lines = haystack.lines(from, from + STRETCH);
            verifier.matching_lines(&lines, |hit| hits.add(hit));
            self.work += BYTE_COST * lines.len();
            from = lines.end + 1;
        }
        from
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    fn describe(&self) -> String {
        "dfa".to_owned()
    }
}
