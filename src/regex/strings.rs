//! Lists the strings that a pattern matches, when they are few.

use std::collections::BTreeSet;

use regex_syntax::hir::ClassUnicode;

use super::tree::{Count, Node, encoded, push_symbol};
use crate::locale::{Locale, STRAY_BYTE};
use crate::matcher::Rules;

pub type Strings = Vec<Vec<u8>>;

/// Past this many strings, a product is better left to an automaton.
const MAX_PRODUCT: usize = 64;
/// Admits the digits, and keeps out `[a-z]`, which would stop a vector filter everywhere.
const MAX_SET_MEMBERS: usize = 10;
/// Keeps nested counts from multiplying into huge strings.
const MAX_REPEATED_BYTES: usize = 1024;

/// All that `node` matches, up to case if that is ignored. Alternatives may be any number.
/// Takes time linear in the result for each level of the tree.
pub fn expand(node: &Node, rules: Rules) -> Option<Strings> {
    match node {
        Node::Symbol(symbol) => Some(vec![encoded(*symbol)]),
        Node::Set(set) => members(set, rules),
        Node::Look(_) | Node::Anything | Node::Backref(_) => None,
        Node::Group(_, inner) => expand(inner, rules),
        Node::Repeat(inner, count) => repeated(inner, *count, rules),
        Node::Concat(items) => items.iter().try_fold(vec![Vec::new()], |mut heads, item| {
            let Node::Symbol(symbol) = item else { return product(heads, &expand(item, rules)?) };
            heads.iter_mut().for_each(|head| push_symbol(head, *symbol));
            Some(heads)
        }),
        Node::Either(branches) => branches.iter().try_fold(Vec::new(), |mut all, branch| {
            all.extend(expand(branch, rules)?);
            Some(all)
        }),
    }
}

/// Each head followed by each tail, unless that is too many.
pub fn product(mut heads: Strings, tails: &[Vec<u8>]) -> Option<Strings> {
    if heads.len().saturating_mul(tails.len()) > MAX_PRODUCT {
        return None;
    }
    if let [tail] = tails {
        heads.iter_mut().for_each(|head| head.extend(tail));
        return Some(heads);
    }
    let pairs = heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail]));
    Some(pairs.map(|pair| pair.concat()).collect())
}

fn repeated(inner: &Node, count: Count, rules: Rules) -> Option<Strings> {
    let max = count.max?;
    let once = expand(inner, rules)?;
    let longest = once.iter().map(Vec::len).max().unwrap_or(0).max(1);
    if longest.saturating_mul(max as usize) > MAX_REPEATED_BYTES {
        return None;
    }
    let mut power = vec![Vec::new()];
    let mut all = if count.min == 0 { power.clone() } else { Vec::new() };
    for times in 1..=max {
        power = product(power, &once)?;
        if times >= count.min {
            all.extend_from_slice(&power);
        }
        if all.len() > MAX_PRODUCT {
            return None;
        }
    }
    Some(all)
}

fn members(set: &ClassUnicode, rules: Rules) -> Option<Strings> {
    // The search folds case itself, so one case of each letter will do. A letter has up to four.
    let most = if rules.ignore_case { 4 } else { 1 } * MAX_SET_MEMBERS;
    // The terminator may be among them, and does not count.
    (set.iter().take(most + 2).map(|range| range.len()).sum::<usize>() <= most + 1).then_some(())?;
    let can_match = |&letter: &char| rules.multiline || letter != rules.terminator();
    let letters = set.iter().flat_map(|range| range.start()..=range.end());
    let symbols = letters.filter(can_match).map(|letter| match rules.locale {
        Locale::Bytes if !letter.is_ascii() => STRAY_BYTE + u32::from(letter),
        _ => letter.into(),
    });
    let one_case =
        |symbol| if rules.ignore_case { rules.locale.case_variants(symbol)[0] } else { symbol };
    let distinct: BTreeSet<u32> = symbols.map(one_case).collect();
    (distinct.len() <= MAX_SET_MEMBERS).then(|| distinct.into_iter().map(encoded).collect())
}
