//! Rejects lines ahead of the automaton, by the classes that stand in a row in every match.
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
use crate::pattern::rules::Rules;

/// The bytes read between two tests for a hit, and so the bits kept spare above the run.
const STRIDE: usize = 8;
const MAX_RUN: usize = u64::BITS as usize - STRIDE;
/// A run that random printable text is likelier to start than this would pass most lines.
const MAX_CHANCE: f64 = 0.02;

pub struct Screen {
    /// For each byte, the positions of the run that it does not fit.
    misfits: [u64; 256],
    len: usize,
    /// Every match starts with the run.
    leads: bool,
    /// The run can also match characters that are not ASCII, which the table knows nothing of.
    judges_only_ascii: bool,
    /// Whether the run says more than a search for strings can.
    pub has_classes: bool,
}

impl Screen {
    /// `None` if there is no telling run, or an anchor lets the automaton stop early anyway.
    pub fn new(tree: &Node, rules: Rules) -> Option<Self> {
        if tree.any(&|node| matches!(node, Node::Look(Look::Start | Look::End))) {
            return None;
        }
        let mut runs = vec![Vec::new()];
        collect_runs(tree, rules, &mut runs);
        let chances = runs.iter().map(|run| run.iter().map(|set| chance(set)).product::<f64>());
        let telling = chances.enumerate().filter(|&(_, chance)| chance <= MAX_CHANCE);
        let (best, _) = telling.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let run = &runs[best];
        let misfits = std::array::from_fn(|byte| {
            let fits = |set| byte < 0x80 && class_contains(set, byte as u32);
            run.iter().rev().fold(0, |bits, set| bits << 1 | u64::from(!fits(set)))
        });
        let judges_only_ascii = run.iter().any(|set| !set.is_ascii());
        // A letter has up to three cases.
        let has_classes =
            run.iter().any(|set| set.iter().map(|range| range.len()).sum::<usize>() > 3);
        Some(Self { misfits, len: run.len(), leads: best == 0, judges_only_ascii, has_classes })
    }

    /// A position that no match starts before, or `None` if there is no match.
    fn earliest_start(&self, text: &[u8], is_ascii: impl FnOnce() -> bool) -> Option<usize> {
        if self.judges_only_ascii && !is_ascii() {
            return Some(0);
        }
        // Bit i is clear if the last i + 1 bytes fit the start of the run. A hit moves on up.
        let advance = |state: u64, bytes: &[u8]| {
            let shifted = |bits: u64, &byte: &u8| bits << 1 | self.misfits[usize::from(byte)];
            state << bytes.len() | bytes.iter().fold(0, shifted)
        };
        let has_hit = |state: u64| !state >> (self.len - 1) != 0;
        let start = |state: u64, read: usize| {
            if self.leads { read - 1 - (!state).ilog2() as usize } else { 0 }
        };
        let (strides, rest) = text.as_chunks::<STRIDE>();
        let mut state = u64::MAX;
        for (nth, stride) in strides.iter().enumerate() {
            state = advance(state, stride);
            if has_hit(state) {
                return Some(start(state, (nth + 1) * STRIDE));
            }
        }
        state = advance(state, rest);
        has_hit(state).then(|| start(state, text.len()))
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
        let start = self.screen.earliest_start(text, || text.is_ascii());
        start.map_or(Ok(false), |start| self.automaton.matches_from(text, start))
    }

    fn find(&mut self, text: Text, from: usize) -> Result<Option<Range<usize>>> {
        let skipped = self.screen.earliest_start(&text.bytes[from..], || text.is_ascii);
        skipped.map_or(Ok(None), |skipped| self.automaton.find(text, from + skipped))
    }

    fn fork(&self) -> Box<dyn Searcher> {
        Box::new(Self { screen: Arc::clone(&self.screen), automaton: self.automaton.duplicate() })
    }
}
