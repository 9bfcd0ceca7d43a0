//! Drives a byte-at-a-time algorithm through the text, behind the vector filter.

use super::{Ending, Scanner};
use crate::simd::{Filter, Width};

/// An algorithm that reads each byte once and never looks back.
pub(super) trait Automaton: Clone + Send + Sync + 'static {
    type State: Copy + Send + Sync;

    fn start(&self) -> Self::State;

    fn step(&self, state: Self::State, byte: u8) -> Self::State;

    /// How many of the last bytes, at most, belong to a partial match.
    fn depth(&self, state: Self::State) -> usize;

    fn is_match(&self, state: Self::State) -> bool;

    fn ending_count(&self, _state: Self::State) -> usize {
        1
    }

    fn ending(&self, state: Self::State, nth: usize) -> Ending;
}

pub(super) fn scanner<A: Automaton>(
    automaton: A,
    strings: &[&[u8]],
    ignore_case: bool,
    width: Option<Width>,
) -> Box<dyn Scanner> {
    let filter = width.map(|width| Filter::new(width, strings, ignore_case));
    Box::new(Driver { state: automaton.start(), automaton, filter })
}

#[derive(Clone)]
struct Driver<A: Automaton> {
    automaton: A,
    state: A::State,
    filter: Option<Filter>,
}

impl<A: Automaton> Scanner for Driver<A> {
    fn begin_chunk(&mut self) {
        self.filter.iter_mut().for_each(Filter::begin_chunk);
    }

    fn next_end(&mut self, chunk: &[u8], mut at: usize) -> Option<usize> {
        let automaton = &self.automaton;
        let mut state = self.state;
        let end = 'search: loop {
            let mut depth = automaton.depth(state);
            let mut bare_until = chunk.len();
            if let Some(filter) = &mut self.filter {
                // Asking from the partial match's start also frees the search from one that can
                // never complete, such as `aaa` of `aaab` in a run of `a`.
                if let Some(partial_start) = at.checked_sub(depth) {
                    let candidate = filter.next_candidate(chunk, partial_start);
                    if candidate >= at {
                        (at, state, depth) = (candidate, automaton.start(), 0);
                    }
                }
                bare_until = filter.resting_until();
            }
            // Step on while the filter rests, or else while the partial match grows.
            let resting = at < bare_until;
            let text = if resting { &chunk[..bare_until] } else { chunk };
            while let Some(&byte) = text.get(at) {
                state = automaton.step(state, byte);
                at += 1;
                if automaton.is_match(state) {
                    break 'search Some(at);
                }
                depth = depth.wrapping_add(1);
                if !resting && automaton.depth(state) != depth {
                    break;
                }
            }
            if at >= chunk.len() {
                break None;
            }
        };
        self.state = state;
        end
    }

    fn ending_count(&self) -> usize {
        self.automaton.ending_count(self.state)
    }

    fn ending(&self, nth: usize) -> Ending {
        self.automaton.ending(self.state, nth)
    }

    #[cfg(feature = "search")]
    fn nul_free(&self) -> std::ops::Range<usize> {
        self.filter.as_ref().map_or(0..0, Filter::nul_free)
    }

    fn reset(&mut self) {
        self.state = self.automaton.start();
    }

    fn fork(&self) -> Box<dyn Scanner> {
        Box::new(self.clone())
    }
}
