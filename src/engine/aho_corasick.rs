//! Aho-Corasick, on that crate's automaton. O(total pattern length) to build, O(n) to search;
//! the state is a node of the trie.

use std::sync::Arc;

use aho_corasick::automaton::{self as theirs, StateID};
use aho_corasick::nfa::{contiguous, noncontiguous};
use aho_corasick::{Anchored, dfa};

use super::automaton::{self, Automaton};
use super::{Ending, Error, Needles, Scanner};
use crate::simd::Width;

/// A full transition table for more pattern bytes than this takes longer to build than it saves.
const MAX_DFA_BYTES: usize = 4096;
/// Stands for this depth and all greater ones.
const DEEP: u8 = u8::MAX;

struct Trie<T> {
    automaton: T,
    root: StateID,
    /// Each node's depth by its id, which the crate does not tell.
    depths: Vec<u8>,
}

pub(super) fn scanner(needles: &Needles, width: Option<Width>) -> Result<Box<dyn Scanner>, Error> {
    let strings: Vec<&[u8]> = needles.iter().collect();
    let fold = needles.ignores_case();
    let mut builder = noncontiguous::NFA::builder();
    let linked = builder.prefilter(false).ascii_case_insensitive(fold).build(&strings);
    let linked = linked.map_err(too_large)?;
    Ok(if strings.iter().map(|string| string.len()).sum::<usize>() <= MAX_DFA_BYTES {
        let table = dfa::DFA::builder().build_from_noncontiguous(&linked).map_err(too_large)?;
        automaton::scanner(Trie::new(table, &strings)?, &strings, fold, width)
    } else {
        let packed = contiguous::NFA::builder().build_from_noncontiguous(&linked);
        drop(linked);
        automaton::scanner(Trie::new(packed.map_err(too_large)?, &strings)?, &strings, fold, width)
    })
}

fn too_large(cause: impl std::error::Error) -> Error {
    Error::new(format!("the patterns do not fit one automaton: {cause}"))
}

impl<T: theirs::Automaton> Trie<T> {
    fn new(automaton: T, strings: &[&[u8]]) -> Result<Arc<Self>, Error> {
        let root = automaton.start_state(Anchored::No).map_err(too_large)?;
        // An id is an index into the automaton's table of 32-bit words.
        let mut depths = vec![0; automaton.memory_usage() / 4 + 1];
        for string in strings {
            let (mut node, mut depth) = (root, 0_u8);
            for &byte in *string {
                node = automaton.next_state(Anchored::No, node, byte);
                depth = depth.saturating_add(1);
                if let Some(slot) = depths.get_mut(node.as_usize()) {
                    *slot = depth;
                }
            }
        }
        Ok(Arc::new(Self { automaton, root, depths }))
    }
}

impl<T: theirs::Automaton + Send + Sync + 'static> Automaton for Arc<Trie<T>> {
    type State = StateID;

    fn start(&self) -> StateID {
        self.root
    }

    #[inline(always)]
    fn step(&self, node: StateID, byte: u8) -> StateID {
        self.automaton.next_state(Anchored::No, node, byte)
    }

    #[inline(always)]
    fn depth(&self, node: StateID) -> usize {
        match self.depths.get(node.as_usize()) {
            None | Some(&DEEP) => self.automaton.max_pattern_len(),
            Some(&depth) => depth.into(),
        }
    }

    #[inline(always)]
    fn is_match(&self, node: StateID) -> bool {
        self.automaton.is_match(node)
    }

    fn ending_count(&self, node: StateID) -> usize {
        self.automaton.match_len(node)
    }

    /// A node lists its own string, then those along its failure links: longest first.
    fn ending(&self, node: StateID, nth: usize) -> Ending {
        let pattern = self.automaton.match_pattern(node, nth);
        Ending { needle: pattern.as_usize(), len: self.automaton.pattern_len(pattern) }
    }
}
