//! The `aho-corasick` crate's automaton, with every failure link resolved into a transition.

use std::sync::Arc;

use aho_corasick::Anchored;
use aho_corasick::automaton::{Automaton as _, StateID};
use aho_corasick::dfa::DFA;

use crate::engine::automaton::Automaton;
use crate::engine::{Ending, Error};

/// Stands for this depth and all greater ones.
const DEEP: u8 = u8::MAX;

pub struct Table {
    dfa: DFA,
    root: StateID,
    /// Each node's depth by its id, which the crate does not tell.
    depths: Vec<u8>,
}

impl Table {
    pub fn new(strings: &[&[u8]], ignore_case: bool) -> Result<Arc<Self>, Error> {
        let dfa =
            DFA::builder().prefilter(false).ascii_case_insensitive(ignore_case).build(strings);
        let dfa = dfa.map_err(Error::too_large)?;
        let root = dfa.start_state(Anchored::No).map_err(Error::too_large)?;
        // An id is an index into the automaton's table of 32-bit words.
        let mut depths = vec![0; dfa.memory_usage() / 4 + 1];
        for string in strings {
            let (mut node, mut depth) = (root, 0_u8);
            for &byte in *string {
                node = dfa.next_state(Anchored::No, node, byte);
                depth = depth.saturating_add(1);
                if let Some(slot) = depths.get_mut(node.as_usize()) {
                    *slot = depth;
                }
            }
        }
        Ok(Arc::new(Self { dfa, root, depths }))
    }
}

impl Automaton for Arc<Table> {
    type State = StateID;

    fn start(&self) -> StateID {
        self.root
    }

    #[inline(always)]
    fn step(&self, node: StateID, byte: u8) -> StateID {
        self.dfa.next_state(Anchored::No, node, byte)
    }

    #[inline(always)]
    fn depth(&self, node: StateID) -> usize {
        match self.depths.get(node.as_usize()) {
            None | Some(&DEEP) => self.dfa.max_pattern_len(),
            Some(&depth) => depth.into(),
        }
    }

    #[inline(always)]
    fn is_match(&self, node: StateID) -> bool {
        self.dfa.is_match(node)
    }

    fn ending_count(&self, node: StateID) -> usize {
        self.dfa.match_len(node)
    }

    /// A node lists its own string, then those along its failure links: longest first.
    fn ending(&self, node: StateID, nth: usize) -> Ending {
        let pattern = self.dfa.match_pattern(node, nth);
        Ending { needle: pattern.as_usize(), len: self.dfa.pattern_len(pattern) }
    }
}
