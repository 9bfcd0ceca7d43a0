//! Turns a tree into an `Expr`, and collects the different sets that it holds.

use std::sync::Arc;

use hashbrown::HashMap;
use regex_syntax::hir::ClassUnicode;
use regex_syntax::utf8::Utf8Sequences;

use super::alphabet::Ranges;
use super::expr::Expr;
use crate::locale::{Locale, STRAY_BYTE};
use crate::matcher::Rules;
use crate::regex::classes;
use crate::regex::tree::{Count, Node};

/// How many times alternatives are split by their next item. A few splits leave a handful of
/// any list, and the bound keeps the recursion shallow.
const TRIE_DEPTH: usize = 8;

pub struct Lowering {
    rules: Rules,
    /// How the text will be read. UTF-8 text is read as bytes for a pattern that holds a stray byte.
    reading: Locale,
    /// Whether alternatives may change places, as they may if the longest match wins.
    may_reorder: bool,
    keeps_groups: bool,
    pub sets: Vec<Ranges>,
    indices: HashMap<Ranges, usize>,
    /// Spares a long list of patterns most of the work for each leaf.
    leaves: HashMap<(u8, usize), Expr>,
}

impl Lowering {
    pub fn new(rules: Rules, reading: Locale, keeps_groups: bool) -> Self {
        let (sets, indices, leaves) = (Vec::new(), HashMap::new(), HashMap::new());
        Self { rules, reading, may_reorder: false, keeps_groups, sets, indices, leaves }
    }

    /// The results of several calls share their sets.
    pub fn lower_whole(&mut self, tree: &Node, may_reorder: bool) -> Expr {
        self.may_reorder = may_reorder;
        self.lower(tree)
    }

    fn lower(&mut self, node: &Node) -> Expr {
        match node {
            Node::Symbol(_) | Node::Set(_) => self.leaf(node),
            Node::Look(look) => Expr::Look(*look),
            Node::Anything | Node::Backref(_) => {
                Expr::Repeat(Box::new(self.set(vec![0..=u32::MAX])), Count::of_operator(b'*'))
            }
            Node::Group(number, inner) if self.keeps_groups => Expr::Concat(vec![
                Expr::Save(2 * number - 2),
                self.lower(inner),
                Expr::Save(2 * number - 1),
            ]),
            Node::Group(_, inner) => self.lower(inner),
            Node::Repeat(inner, count) => Expr::Repeat(Box::new(self.lower(inner)), *count),
            Node::Concat(items) => self.sequence(items),
            Node::Either(branches) if self.may_reorder => {
                let sequences = branches.iter().map(|branch| match branch {
                    Node::Concat(items) => items,
                    other => std::slice::from_ref(other),
                });
                self.trie(&mut sequences.collect::<Vec<_>>(), TRIE_DEPTH)
            }
            Node::Either(branches) => {
                Expr::Either(branches.iter().map(|it| self.lower(it)).collect())
            }
        }
    }

    fn sequence(&mut self, items: &[Node]) -> Expr {
        let items: Vec<_> = items.iter().map(|item| self.lower(item)).collect();
        <[_; 1]>::try_from(items).map_or_else(Expr::Concat, |[only]| only)
    }

    /// The alternation of `branches` with their common beginnings shared, in O(n log n) per level.
    /// Otherwise every DFA state of a list of n patterns would hold n NFA states.
    fn trie(&mut self, branches: &mut [&[Node]], depth: usize) -> Expr {
        branches.sort_by_key(|items| key(items.first()));
        let same_start = |a: &&[Node], b: &&[Node]| same_leaf(a.first(), b.first()) && depth > 0;
        let mut alternatives = Vec::new();
        for family in branches.chunk_by_mut(same_start) {
            let first = family[0];
            if family.len() == 1 {
                alternatives.push(self.sequence(first));
                continue;
            }
            let is_common =
                |at: &usize| family.iter().all(|it| same_leaf(it.get(*at), first.get(*at)));
            let common = (0..first.len()).take_while(is_common).count();
            family.iter_mut().for_each(|items| *items = &items[common..]);
            let (head, tails) = (self.sequence(&first[..common]), self.trie(family, depth - 1));
            alternatives.push(Expr::Concat(vec![head, tails]));
        }
        <[_; 1]>::try_from(alternatives).map_or_else(Expr::Either, |[only]| only)
    }

    fn leaf(&mut self, node: &Node) -> Expr {
        let key = key(Some(node)).unwrap_or_default();
        if let Some(known) = self.leaves.get(&key) {
            return known.clone();
        }
        let expr = match (node, char::from_u32(key.1 as u32)) {
            (Node::Set(set), _) => self.class(set),
            (_, Some(letter)) => self.class(&classes::of_letter(letter, self.rules)),
            (_, None) => self.set(vec![key.1 as u32 - STRAY_BYTE..=key.1 as u32 - STRAY_BYTE]),
        };
        self.leaves.insert(key, expr.clone());
        expr
    }

    fn class(&mut self, class: &ClassUnicode) -> Expr {
        if self.reading == self.rules.locale {
            return self.set(class.iter().map(|it| it.start().into()..=it.end().into()).collect());
        }
        let spellings =
            class.iter().flat_map(|range| Utf8Sequences::new(range.start(), range.end()));
        let spellings = spellings.map(|bytes| {
            let sets = bytes.into_iter().map(|it| self.set(vec![it.start.into()..=it.end.into()]));
            Expr::Concat(sets.collect())
        });
        Expr::Either(spellings.collect())
    }

    fn set(&mut self, ranges: Ranges) -> Expr {
        Expr::Set(*self.indices.entry(ranges).or_insert_with_key(|ranges| {
            self.sets.push(ranges.clone());
            self.sets.len() - 1
        }))
    }
}

fn same_leaf(a: Option<&Node>, b: Option<&Node>) -> bool {
    key(a).is_some() && key(a) == key(b)
}

/// Equal only for equal leaves.
fn key(node: Option<&Node>) -> Option<(u8, usize)> {
    match node? {
        Node::Symbol(symbol) => Some((0, *symbol as usize)),
        Node::Look(look) => Some((1, look.as_repr() as usize)),
        Node::Set(set) => Some((2, Arc::as_ptr(set).addr())),
        _ => None,
    }
}
