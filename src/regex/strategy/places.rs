//! Has the vector filter test the classes at a match's first places, as it tests a string's bytes.
//! That suits a fixed layout, such as that of a UUID or a date, whose strings alone are too common.

use std::ops::Range;

use super::interface::{CandidateStarts, Strategy};
use crate::regex::automaton::{Automaton, Haystack};
use crate::simd::{Filter, Width};

/// Fewer places than this rule out little that a required string does not.
const MIN_PLACES: usize = 3;
const MAX_PLACES: usize = 32;
/// In cycles: the filter for 64 bytes, and finding one candidate.
const FILTER_COST: usize = 8;
const CANDIDATE_COST: usize = 30;

/// The bytes that can stand at each place. `None` unless every match starts with several characters
/// of one byte each.
pub fn of(automaton: &Automaton) -> Option<Vec<Vec<u8>>> {
    let (alphabet, mut sets) = (&automaton.alphabet, Vec::new());
    automaton.expr.add_places(&alphabet.sets, MAX_PLACES, &mut sets);
    let places: Vec<_> = sets.iter().map_while(|set| alphabet.bytes_of(set)).collect();
    (places.len() >= MIN_PLACES).then_some(places)
}

pub struct FirstPlaces {
    filter: Filter,
    work: usize,
}

impl FirstPlaces {
    pub fn new(places: &[Vec<u8>], width: Width) -> Self {
        Self { filter: Filter::of_places(width, places), work: 0 }
    }

    /// Chooses the places to test by their rate in `text`.
    pub fn tune(&mut self, text: &[u8]) {
        self.filter.tune(text);
    }
}

impl Strategy for FirstPlaces {
    fn begin(&mut self) {
        self.filter.begin_chunk();
    }

    #[inline]
    fn next(&mut self, haystack: &Haystack, from: usize) -> Option<CandidateStarts> {
        let at = self.filter.next_candidate(&haystack.bytes[..haystack.end], from);
        self.work += CANDIDATE_COST + (at - from) * FILTER_COST / 64;
        let starts = at..self.filter.resting_until().max(at + 1);
        (at < haystack.end).then_some(CandidateStarts { starts, is_certain: false })
    }

    fn nul_free(&self) -> Range<usize> {
        self.filter.nul_free()
    }

    fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    fn describe(&self) -> String {
        "places".to_owned()
    }
}
