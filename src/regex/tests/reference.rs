//! What a tree matches, by listing every way through it.

use std::collections::BTreeSet;
use std::ops::Range;

use regex_syntax::hir::Look;

use crate::locale::STRAY_BYTE;
use crate::matcher::Rules;
use crate::regex::tree::Node;

/// An offset, and the last span of each group that is referred to.
type Ways = BTreeSet<(usize, [Option<(usize, usize)>; 3])>;

/// What `-o` prints for the union of `trees`, which refer only to groups 1 and 2.
pub fn spans(trees: &[Node], text: &[u8], rules: Rules) -> Option<Vec<Range<usize>>> {
    let reference = Reference { text, rules };
    let mut spans: Option<Vec<_>> = None;
    let mut start = 0;
    while start <= text.len() {
        let ways = trees.iter().flat_map(|tree| reference.after(tree, [(start, [None; 3])].into()));
        let Some(end) = ways.map(|(end, _)| end).max() else {
            start += 1;
            continue;
        };
        spans.get_or_insert_default().extend((start < end).then_some(start..end));
        let next_character = rules.locale.symbols(&text[start..]).next().map_or(1, |it| it.1.end);
        start = if start < end { end } else { start + next_character };
    }
    spans
}

struct Reference<'a> {
    text: &'a [u8],
    rules: Rules,
}

impl Reference<'_> {
    fn after(&self, node: &Node, ways: Ways) -> Ways {
        match node {
            Node::Concat(items) => items.iter().fold(ways, |ways, item| self.after(item, ways)),
            Node::Either(branches) => {
                branches.iter().flat_map(|branch| self.after(branch, ways.clone())).collect()
            }
            Node::Group(number @ 1..=2, inner) => {
                let mut all = Ways::new();
                for way in ways {
                    for (end, mut groups) in self.after(inner, [way].into()) {
                        groups[*number] = Some((way.0, end));
                        all.insert((end, groups));
                    }
                }
                all
            }
            Node::Group(_, inner) => self.after(inner, ways),
            Node::Repeat(inner, count) => {
                let mut newest = (0..count.min).fold(ways, |ways, _| self.after(inner, ways));
                let mut all = newest.clone();
                for _ in count.min..count.max.unwrap_or(u32::MAX) {
                    newest = &self.after(inner, newest) - &all;
                    if newest.is_empty() {
                        break;
                    }
                    all.extend(&newest);
                }
                all
            }
            leaf => {
                let moved =
                    |(at, groups): (_, [_; 3])| Some((self.after_leaf(leaf, at, &groups)?, groups));
                ways.into_iter().filter_map(moved).collect()
            }
        }
    }

    fn after_leaf(
        &self,
        leaf: &Node,
        at: usize,
        groups: &[Option<(usize, usize)>],
    ) -> Option<usize> {
        match leaf {
            Node::Symbol(symbol) => self.after_symbol(*symbol, at),
            Node::Set(set) => {
                let (symbol, span) = self.rules.locale.symbols(&self.text[at..]).next()?;
                let is_byte = self.rules.locale == super::Locale::Bytes;
                let letter = if is_byte { self.text[at].into() } else { char::from_u32(symbol)? };
                let is_member = set.iter().any(|it| (it.start()..=it.end()).contains(&letter));
                is_member.then_some(at + span.end)
            }
            Node::Look(look) => self.holds(*look, at).then_some(at),
            Node::Backref(number) => {
                let (start, end) = groups[*number]?;
                self.after_string(&self.text[start..end], at)
            }
            _ => unreachable!("{leaf:?} is not a parsed leaf"),
        }
    }

    fn after_string(&self, string: &[u8], at: usize) -> Option<usize> {
        self.rules.locale.symbols(string).try_fold(at, |at, it| self.after_symbol(it.0, at))
    }

    fn after_symbol(&self, symbol: u32, at: usize) -> Option<usize> {
        if symbol >= STRAY_BYTE {
            return (STRAY_BYTE + u32::from(*self.text.get(at)?) == symbol).then_some(at + 1);
        }
        let (found, span) = self.rules.locale.symbols(&self.text[at..]).next()?;
        let folds =
            self.rules.ignore_case && self.rules.locale.case_variants(symbol).contains(&found);
        (found == symbol || folds).then_some(at + span.end)
    }

    fn holds(&self, look: Look, at: usize) -> bool {
        let locale = self.rules.locale;
        let is_inside = locale.symbols(self.text).any(|(_, span)| span.start < at && at < span.end);
        let sides =
            (locale.ends_with_word(&self.text[..at]), locale.starts_with_word(&self.text[at..]));
        !is_inside
            && match look {
                Look::StartLF => at == 0,
                Look::EndLF => at == self.text.len(),
                Look::WordAscii => sides.0 != sides.1,
                Look::WordAsciiNegate => sides.0 == sides.1,
                Look::WordStartAscii => sides == (false, true),
                Look::WordEndAscii => sides == (true, false),
                Look::WordStartHalfAscii => !sides.0,
                _ => !sides.1,
            }
    }
}
