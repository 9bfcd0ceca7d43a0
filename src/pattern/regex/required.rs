//! Finds strings of which every match holds one.
//!
//! A pattern is flattened into runs of adjacent pieces, each piece a few known strings. Any
//! stretch of a run, multiplied out, is a valid answer; a rough model of cost picks among them.

use super::strings::{Strings, expand, product};
use super::tree::{Count, Node};
use crate::locale::Locale;
use crate::pattern::rules::Rules;

/// The pieces multiplied out at once, and the copies taken of a repeated piece.
const MAX_STRETCH: usize = 8;

/// Costs, roughly in nanoseconds: the automaton on one byte, and confirming one candidate.
const UNFILTERED_COST: f64 = 2.0;
const CANDIDATE_COST: f64 = 100.0;

/// Non-empty strings of which each match of each tree holds one, if searching for them pays.
/// Takes O(nodes × height) time.
pub fn strings(trees: &[Node], rules: Rules) -> Option<Strings> {
    let mut strings = for_either(trees, rules)?;
    strings.sort_unstable();
    strings.dedup();
    (!strings.is_empty() && cost(&strings) < UNFILTERED_COST).then_some(strings)
}

fn for_either(branches: &[Node], rules: Rules) -> Option<Strings> {
    let mut all = Vec::new();
    for branch in branches {
        let mut finder = Finder { rules, run: Vec::new(), best: None };
        finder.visit(branch);
        finder.end_run();
        all.extend(finder.best?.1);
    }
    Some(all)
}

struct Finder {
    rules: Rules,
    run: Vec<Strings>,
    best: Option<(f64, Strings)>,
}

impl Finder {
    fn visit(&mut self, node: &Node) {
        match node {
            Node::Look(_) => {}
            Node::Group(..) | Node::Concat(_) => {
                node.children().iter().for_each(|child| self.visit(child));
            }
            _ => match (self.piece(node), node) {
                (Some(piece), _) => self.push(piece),
                (None, Node::Repeat(inner, count)) if count.min > 0 => self.repeat(inner, *count),
                (None, Node::Either(branches)) => {
                    self.end_run();
                    if let Some(strings) = for_either(branches, self.rules) {
                        self.consider(&strings);
                    }
                }
                (None, _) => self.end_run(),
            },
        }
    }

    fn piece(&self, node: &Node) -> Option<Strings> {
        // A stray byte matches inside a character too, where a search that folds case won't look.
        let needs_characters = self.rules.ignore_case && self.rules.locale == Locale::Utf8;
        expand(node, self.rules).filter(|strings| {
            !needs_characters || strings.iter().all(|string| str::from_utf8(string).is_ok())
        })
    }

    /// The least number of copies both follows what came before and precedes what comes next.
    fn repeat(&mut self, inner: &Node, count: Count) {
        let Some(piece) = self.piece(inner) else {
            self.end_run();
            self.visit(inner);
            return self.end_run();
        };
        let copies = std::iter::repeat_n(piece, MAX_STRETCH.min(count.min as usize));
        copies.clone().for_each(|copy| self.push(copy));
        self.end_run();
        copies.for_each(|copy| self.push(copy));
    }

    fn push(&mut self, piece: Strings) {
        match (self.run.last_mut().map(Vec::as_mut_slice), &piece[..]) {
            (Some([head]), [tail]) => head.extend(tail),
            _ => self.run.push(piece),
        }
    }

    fn end_run(&mut self) {
        let run = std::mem::take(&mut self.run);
        for (index, first) in run.iter().enumerate() {
            let mut stretch = first.clone();
            self.consider(&stretch);
            for piece in run[index + 1..].iter().take(MAX_STRETCH - 1) {
                let Some(longer) = product(stretch, piece) else { break };
                stretch = longer;
                self.consider(&stretch);
            }
        }
    }

    fn consider(&mut self, strings: &[Vec<u8>]) {
        let cost = cost(strings);
        let is_usable = strings.iter().all(|string| !string.is_empty());
        if is_usable && self.best.as_ref().is_none_or(|(best, _)| cost < *best) {
            self.best = Some((cost, strings.to_vec()));
        }
    }
}

/// The cost for each byte of text of searching for `strings` and confirming what is found.
fn cost(strings: &[Vec<u8>]) -> f64 {
    let scan = match strings.len() {
        0..=1 => 0.05,
        2..=8 => 0.15,
        9..=64 => 0.4,
        _ => 1.5,
    };
    let chance = |string: &Vec<u8>| string.iter().map(|&byte| frequency(byte)).product::<f64>();
    scan + CANDIDATE_COST * strings.iter().map(chance).sum::<f64>()
}

/// How likely `byte` is to come next in prose, code or logs; high, as neighbours are correlated.
fn frequency(byte: u8) -> f64 {
    match byte {
        b' ' => 0.2,
        b'j' | b'q' | b'x' | b'z' | b'A'..=b'Z' => 0.015,
        b'a'..=b'z' | b'0'..=b'9' => 0.1,
        b'.' | b',' | b'-' | b':' | b'/' | b'_' | b'=' | b'"' | b'\t' => 0.04,
        // The letters of one script share their first bytes.
        0xC0.. => 0.3,
        0x80.. => 0.05,
        _ => 0.01,
    }
}
