//! Finds what the groups of a known match hold, by Pike's simulation of the NFA.
//! O(match × states × groups).

use std::ops::Range;

use super::alphabet::Alphabet;
use super::haystack::Haystack;
use super::nfa::{Nfa, State, StateId};
use crate::matcher::Groups;

/// A state, and where each group starts and ends on the way to it.
type Thread = (StateId, Vec<Option<usize>>);

/// Each group's span from number 1 on, by the most preferred way to match just `span`. `None` if
/// there is no way.
pub fn find(
    nfa: &Nfa,
    alphabet: &Alphabet,
    haystack: &Haystack,
    span: Range<usize>,
) -> Option<Groups> {
    let mut threads: Vec<Thread> = vec![(nfa.start, vec![None; 2 * nfa.groups])];
    let mut visited_at = vec![usize::MAX; nfa.states.len()];
    let (mut at, mut last) = (span.start, alphabet.before(haystack, span.start).0);
    while at <= span.end {
        let (letter, len) = alphabet.after(haystack, at);
        let mut pending: Vec<Thread> = threads.drain(..).rev().collect();
        while let Some((id, mut slots)) = pending.pop() {
            if std::mem::replace(&mut visited_at[id as usize], at) == at {
                continue;
            }
            match nfa.states[id as usize] {
                State::Set { set, next } if alphabet.sets[set as usize].contains(letter) => {
                    threads.push((next, slots))
                }
                State::Look { look, next }
                    if alphabet.kind(last).holds(look, alphabet.kind(letter)) =>
                {
                    pending.push((next, slots))
                }
                State::Split(first, second) => {
                    pending.extend([(second, slots.clone()), (first, slots)])
                }
                State::Save { slot, next } => {
                    slots[slot as usize] = Some(at);
                    pending.push((next, slots));
                }
                State::Match if at == span.end => {
                    return Some(slots.chunks(2).map(|ends| Some(ends[0]?..ends[1]?)).collect());
                }
                State::Set { .. } | State::Look { .. } | State::Match | State::Fail => {}
            }
        }
        (at, last) = (at + len, letter);
    }
    None
}
