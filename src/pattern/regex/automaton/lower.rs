//! ReorderBuffer a tree into the form that `regex-automata` compiles.

use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Dot, Hir, Repetition,
};

use crate::locale::Locale;
use crate::pattern::regex::classes;
use crate::pattern::regex::tree::{Count, Node, push_symbol};
use crate::pattern::rules::Rules;

/// How many times alternatives are split by their next item. A few splits leave a handful of
/// any list, and the bound keeps the recursion shallow.
const TRIE_DEPTH: usize = 8;

pub fn to_hir(node: &Node, rules: Rules) -> Hir {
    match node {
        Node::Symbol(_) => sequence(std::slice::from_ref(node), rules),
        Node::Set(set) => class(set.as_ref().clone(), rules.locale),
        Node::Look(look) => Hir::look(*look),
        Node::Anything | Node::Backref(_) => {
            repetition(Hir::dot(Dot::AnyByte), Count::of_operator(b'*'))
        }
        Node::Group(_, inner) => to_hir(inner, rules),
        Node::Repeat(inner, count) => repetition(to_hir(inner, rules), *count),
        Node::Concat(items) => sequence(items, rules),
        Node::Either(branches) => {
            let sequences = branches.iter().map(|branch| match branch {
                Node::Concat(items) => items,
                other => std::slice::from_ref(other),
            });
            trie(&mut sequences.collect::<Vec<_>>(), TRIE_DEPTH, rules)
        }
    }
}

fn repetition(inner: Hir, Count { min, max }: Count) -> Hir {
    Hir::repetition(Repetition { min, max, greedy: true, sub: Box::new(inner) })
}

fn class(set: ClassUnicode, locale: Locale) -> Hir {
    let as_bytes =
        |range: &ClassUnicodeRange| ClassBytesRange::new(range.start() as u8, range.end() as u8);
    Hir::class(match locale {
        Locale::Bytes => Class::Bytes(ClassBytes::new(set.iter().map(as_bytes))),
        Locale::Utf8 => Class::Unicode(set),
    })
}

fn sequence(items: &[Node], rules: Rules) -> Hir {
    let mut parts = Vec::new();
    let mut literal = Vec::new();
    for item in items {
        let part = match *item {
            Node::Symbol(symbol) => match all_cases(symbol, rules) {
                Some(cases) => class(cases, rules.locale),
                None => {
                    push_symbol(&mut literal, symbol);
                    continue;
                }
            },
            _ => to_hir(item, rules),
        };
        if !literal.is_empty() {
            parts.push(Hir::literal(std::mem::take(&mut literal)));
        }
        parts.push(part);
    }
    parts.push(Hir::literal(literal));
    Hir::concat(parts)
}

/// What `symbol` matches, if that may be more than itself.
fn all_cases(symbol: u32, rules: Rules) -> Option<ClassUnicode> {
    let may_fold = |letter: &char| letter.is_ascii_alphabetic() || !letter.is_ascii();
    let letter = char::from_u32(symbol).filter(|letter| rules.ignore_case && may_fold(letter))?;
    Some(classes::of_letter(letter, rules))
}

/// The alternation of `branches` with their common beginnings shared, in O(n log n) per level.
/// Otherwise every DFA state of a list of n patterns would hold n NFA states.
fn trie(branches: &mut [&[Node]], depth: usize, rules: Rules) -> Hir {
    branches.sort_by_key(|items| key(items.first()));
    let same_start = |a: &&[Node], b: &&[Node]| same_leaf(a.first(), b.first()) && depth > 0;
    let mut alternatives = Vec::new();
    for family in branches.chunk_by_mut(same_start) {
        let first = family[0];
        if family.len() == 1 {
            alternatives.push(sequence(first, rules));
            continue;
        }
        let is_common = |at: &usize| family.iter().all(|it| same_leaf(it.get(*at), first.get(*at)));
        let common = (0..first.len()).take_while(is_common).count();
        family.iter_mut().for_each(|items| *items = &items[common..]);
        let tails = trie(family, depth - 1, rules);
        alternatives.push(Hir::concat(vec![sequence(&first[..common], rules), tails]));
    }
    Hir::alternation(alternatives)
}

fn same_leaf(a: Option<&Node>, b: Option<&Node>) -> bool {
    key(a).is_some() && key(a) == key(b)
}

/// Equal only for equal leaves.
fn key(node: Option<&Node>) -> Option<(u8, usize)> {
    match node? {
        Node::Symbol(symbol) => Some((0, *symbol as usize)),
        Node::Look(look) => Some((1, look.as_repr() as usize)),
        Node::Set(set) => Some((2, std::sync::Arc::as_ptr(set).addr())),
        _ => None,
    }
}
