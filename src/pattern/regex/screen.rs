//! Rejects lines ahead of the automaton, for a pattern that has classes but no string to find.
//!
//! Every match of `[0-9]{4}-[a-z]+` holds a run of six known classes. Shift-Or looks for such a
//! run in O(text), several times as fast as a DFA, whose every step waits for a load.

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use regex_syntax::hir::{ClassUnicode, Look};

use super::automaton::Automaton;
use super::classes;
use super::lines::{Searcher, Text};
use super::tree::Node;
use crate::locale::class_contains;
use crate::pattern::line::Rules;

/// The bytes read between two tests for a hit, and so the bits kept spare above the run.
const STRIDE: usize = 8;
const MAX_RUN: usize = u64::BITS as usize - STRIDE;
/// A run that random printable text is likelier to start than this would pass most lines.
const MAX_CHANCE: f64 = 0.02;

pub struct Screen {
    /// For each byte, the positions of the run that it does not fit.
    misfits: [u64; 256],
    len: usize,
    /// The run can also match characters that are not ASCII, which the table knows nothing of.
    judges_only_ascii: bool,
}

impl Screen {
    /// `None` if there is no telling run, or an anchor lets the automaton stop early anyway.
    pub fn new(tree: &Node, rules: Rules) -> Option<Self> {
        if tree.any(&|node| matches!(node, Node::Look(Look::Start | Look::End))) {
            return None;
        }
        let mut runs = vec![Vec::new()];
        collect_runs(tree, rules, &mut runs);
        let rated =
            runs.iter().map(|run| (run.iter().map(|set| chance(set)).product::<f64>(), run));
        let (_, run) = rated.filter(|it| it.0 <= MAX_CHANCE).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let misfits = std::array::from_fn(|byte| {
            let fits = |set| byte < 0x80 && class_contains(set, byte as u32);
            run.iter().rev().fold(0, |bits, set| bits << 1 | u64::from(!fits(set)))
        });
        let judges_only_ascii = run.iter().any(|set| !set.is_ascii());
        Some(Self { misfits, len: run.len(), judges_only_ascii })
    }

    fn admits(&self, text: &[u8]) -> bool {
        if self.judges_only_ascii && !text.is_ascii() {
            return true;
        }
        // Bit i is clear if the last i + 1 bytes fit the start of the run. A hit moves on up.
        let advance = |state: u64, bytes: &[u8]| {
            let shifted = |bits: u64, &byte: &u8| bits << 1 | self.misfits[usize::from(byte)];
            state << bytes.len() | bytes.iter().fold(0, shifted)
        };
        let has_hit = |state: u64| !state >> (self.len - 1) != 0;
        let (strides, rest) = text.as_chunks::<STRIDE>();
        let mut state = u64::MAX;
        for stride in strides {
            state = advance(state, stride);
            if has_hit(state) {
                return true;
            }
        }
        has_hit(advance(state, rest))
    }
}

/// Extends the last of `runs` with the sets that `node` must match one after another, and starts
/// a new run wherever the distance to the next is unknown.
fn collect_runs(node: &Node, rules: Rules, runs: &mut Vec<Vec<Arc<ClassUnicode>>>) {
    let (leaf, min, is_fixed) = match node {
        Node::Look(_) => return,
        Node::Group(..) | Node::Concat(_) => {
            return node.children().iter().for_each(|child| collect_runs(child, rules, runs));
        }
        Node::Repeat(inner, count) => (&**inner, count.min as usize, count.max == Some(count.min)),
        _ => (node, 1, true),
    };
    let set = match leaf {
        Node::Set(set) => Some(Arc::clone(set)),
        Node::Symbol(symbol) => {
            char::from_u32(*symbol).map(|letter| Arc::new(classes::of_letter(letter, rules)))
        }
        _ => None,
    };
    let Some(set) = set else { return runs.push(Vec::new()) };
    let copies = std::iter::repeat_n(set, min.min(MAX_RUN));
    if let Some(run) = runs.last_mut() {
        run.extend(copies.clone().take(MAX_RUN - run.len()));
    }
    if !is_fixed {
        runs.push(copies.collect());
    }
}

/// The share of printable ASCII that is in `set`.
fn chance(set: &ClassUnicode) -> f64 {
    let printable = 0x20..0x7F;
    let members = printable.clone().filter(|&byte| class_contains(set, byte)).count();
    members.max(1) as f64 / printable.len() as f64
}

pub struct Screened {
    pub screen: Arc<Screen>,
    pub automaton: Automaton,
}

impl Searcher for Screened {
    fn is_match(&mut self, text: &[u8]) -> Result<bool> {
        Ok(self.screen.admits(text) && self.automaton.is_match(text)?)
    }

    fn find(&mut self, text: Text, from: usize) -> Result<Option<Range<usize>>> {
        if from == 0 && !self.screen.admits(text.bytes) {
            return Ok(None);
        }
        self.automaton.find(text, from)
    }

    fn fork(&self) -> Box<dyn Searcher> {
        Box::new(Self { screen: Arc::clone(&self.screen), automaton: self.automaton.duplicate() })
    }
}
