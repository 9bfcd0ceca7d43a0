//! Searches for one pattern that has back-references.
//!
//! It sees only the lines that the `loosened` pattern matches. Where a byte is a character, PCRE2's
//! JIT finds whether and where a match starts. `backtrack` finds its longest end, which PCRE2
//! cannot, and does the whole search where PCRE2 does not apply or gives up.

mod backtrack;
mod program;
mod translate;

use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;
use regex_syntax::hir::Look;

use self::backtrack::Backtracker;
use self::program::Program;
use super::limits;
use super::lines::{BacktrackingSearcher, SearchedText};
use super::pcre::{Pcre, PcreOptions};
use super::tree::Node;
use crate::locale::Locale;
use crate::matcher::Groups;
use crate::matcher::Rules;

pub struct BackrefSearcher {
    /// `None` if PCRE2 would misread the pattern, refuses it, or has once given up on it.
    pcre: Option<Pcre>,
    backtracker: Backtracker,
    locale: Locale,
}

impl BackrefSearcher {
    pub fn new(tree: &Node, rules: Rules, captures: bool) -> Self {
        let options = PcreOptions { ignore_case: rules.ignore_case, ..PcreOptions::default() };
        // PCRE2 leaves a loop after an empty turn, and so misses what later turns would match.
        let is_idle_loop =
            |node: &Node| matches!(node, Node::Repeat(inner, _) if inner.can_be_empty());
        let source = (!tree.any(&is_idle_loop)).then(|| translate::to_pcre(tree, rules));
        Self {
            pcre: source.and_then(|source| Pcre::new(source.as_bytes(), options).ok()),
            backtracker: Backtracker::new(Arc::new(Program::new(tree, rules, captures))),
            locale: rules.locale,
        }
    }

    /// PCRE2's answer, if it has one.
    fn ask_pcre(&mut self, text: SearchedText, from: usize) -> Option<Option<Range<usize>>> {
        let pcre = self.pcre.as_mut().filter(|_| text.is_ascii || self.locale == Locale::Bytes)?;
        let answer = pcre.find(text.bytes, from).ok();
        if answer.is_none() {
            self.pcre = None;
        }
        answer
    }
}

impl BacktrackingSearcher for BackrefSearcher {
    fn is_match(&mut self, text: &[u8]) -> Result<bool> {
        match self.ask_pcre(SearchedText::new(text), 0) {
            Some(answer) => Ok(answer.is_some()),
            None => self.backtracker.is_match(text),
        }
    }

    fn find(&mut self, text: SearchedText, from: usize) -> Result<Option<Range<usize>>> {
        match self.ask_pcre(text, from) {
            Some(None) => Ok(None),
            Some(Some(first)) => self.backtracker.find(text.bytes, first.start),
            None => self.backtracker.find(text.bytes, from),
        }
    }

    fn groups(&self) -> Groups {
        self.backtracker.groups()
    }

    fn fork(&self) -> Box<dyn BacktrackingSearcher> {
        Box::new(Self {
            pcre: self.pcre.clone(),
            backtracker: self.backtracker.duplicate(),
            locale: self.locale,
        })
    }
}

/// A regular pattern that matches all that `tree` does: each back-reference becomes a copy of
/// its group, or where the copies would be large, any text.
pub fn loosened(tree: &Node) -> Node {
    const MAX_COPY_STATES: usize = 2 << 10;
    const MAX_TOTAL_STATES: usize = 128 << 10;
    let copies: [Node; 10] = std::array::from_fn(|number| {
        let small =
            group(tree, number).filter(|it| limits::estimated_states(it) <= MAX_COPY_STATES);
        small.filter(|it| it.height() < 32).map_or(Node::Anything, |it| it.without_looks(|_| true))
    });
    let budget = std::cell::Cell::new(MAX_TOTAL_STATES);
    let loose = tree.map_leaves(&|leaf| match *leaf {
        Node::Backref(number) if budget.get() > 0 => {
            budget.set(budget.get().saturating_sub(limits::estimated_states(&copies[number])));
            copies[number].clone()
        }
        ref other => other.clone(),
    });
    let loose =
        if limits::estimated_states(&loose) <= MAX_TOTAL_STATES { loose } else { tree.clone() };
    // An automaton that reads bytes, as a stray byte needs, cannot tell what a word is.
    let reads_bytes = loose.has_stray_byte();
    loose.without_looks(|look| reads_bytes && !matches!(look, Look::StartLF | Look::EndLF))
}

fn group(node: &Node, number: usize) -> Option<&Node> {
    match node {
        Node::Group(found, inner) if *found == number => Some(inner),
        _ => node.children().iter().find_map(|child| group(child, number)),
    }
}
