//! Runs a Thompson NFA over UTF-8 text, asking the locale what a word is. O(text × states).

use std::ops::Range;

use regex_automata::Input;
use regex_automata::nfa::thompson::{NFA, State};
use regex_automata::util::primitives::StateID;
use regex_syntax::hir::Look;

use crate::locale::Locale;
use crate::pattern::regex::tree::look_holds;

/// Scratch space, kept between searches.
#[derive(Default)]
pub struct Simulation {
    /// States with the offsets where their matches began, earliest first.
    threads: Vec<(StateID, usize)>,
    advanced: Vec<(StateID, usize)>,
    pending: Vec<StateID>,
    /// The last step at which each state was reached. Only the earliest start need go on from it.
    reached: Vec<u64>,
    step: u64,
}

impl Simulation {
    /// The leftmost-longest match, or any match if `input` asks for the earliest.
    pub fn find(&mut self, nfa: &NFA, input: &Input) -> Option<Range<usize>> {
        let text = input.haystack();
        let mut best: Option<Range<usize>> = None;
        self.reached.resize(nfa.states().len(), 0);
        self.threads.clear();
        for at in input.start()..=text.len() {
            self.step += 1;
            if best.is_none() {
                self.threads.push((nfa.start_anchored(), at));
            }
            for index in 0..self.threads.len() {
                let (state, start) = self.threads[index];
                let can_win = best.as_ref().is_none_or(|best| start <= best.start);
                if can_win && self.advance(nfa, state, start, text, at) {
                    best = Some(start..at);
                }
            }
            std::mem::swap(&mut self.threads, &mut self.advanced);
            self.advanced.clear();
            if best.is_some() && (self.threads.is_empty() || input.get_earliest()) {
                break;
            }
        }
        best
    }

    /// Moves one thread over the byte at `at`, and tells whether it matches before that byte.
    fn advance(&mut self, nfa: &NFA, state: StateID, start: usize, text: &[u8], at: usize) -> bool {
        let mut matched = false;
        let mut following = Some(state);
        while let Some(state) = following.take().or_else(|| self.pending.pop()) {
            if std::mem::replace(&mut self.reached[state.as_usize()], self.step) == self.step {
                continue;
            }
            let mut moved = None;
            match nfa.state(state) {
                State::ByteRange { trans } => moved = trans.matches(text, at).then_some(trans.next),
                State::Sparse(transitions) => moved = transitions.matches(text, at),
                State::Dense(transitions) => moved = transitions.matches(text, at),
                State::Look { look, next } => {
                    // The two crates number their assertions alike.
                    let holds = |look| look_holds(look, text, at, Locale::Utf8);
                    following = Look::from_repr(look.as_repr()).is_some_and(holds).then_some(*next);
                }
                State::Union { alternates } => self.pending.extend(alternates),
                State::BinaryUnion { alt1, alt2 } => {
                    following = Some(*alt1);
                    self.pending.push(*alt2);
                }
                State::Capture { next, .. } => following = Some(*next),
                State::Match { .. } => matched = true,
                State::Fail => {}
            }
            self.advanced.extend(moved.map(|state| (state, start)));
        }
        matched
    }
}
