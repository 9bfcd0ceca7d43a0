//! Searches for a long list of fixed strings that came along with some true regexes.
//!
//! A lazy DFA for such a list spends its time building states, so Aho-Corasick goes first.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use aho_corasick::AhoCorasick;
use anyhow::{Result, anyhow};

use super::automaton::Automaton;
use super::lines::{Searcher, Text};
use super::tree::{Node, push_symbol};
use crate::locale::Locale;
use crate::pattern::rules::{Boundary, Rules};

/// A DFA for fewer strings is soon built, and then one pass serves them and the regexes.
pub const MIN_STRINGS: usize = 1000;

pub struct ListSearcher {
    quick: AhoCorasick,
    shared: Arc<Shared>,
    exact: Option<Automaton>,
    rules: Rules,
}

/// The automaton is slow to build, and many searches never need it.
struct Shared {
    tree: Node,
    automaton: OnceLock<Result<Automaton>>,
}

impl ListSearcher {
    /// `tree` is the same `strings`, with their boundary.
    pub fn new(strings: &[impl AsRef<[u8]>], tree: Node, rules: Rules) -> Result<Self> {
        let spellings = strings.iter().map(|string| ascii_where_possible(string.as_ref(), rules));
        let quick =
            AhoCorasick::builder().ascii_case_insensitive(rules.ignore_case).build(spellings)?;
        let shared = Arc::new(Shared { tree, automaton: OnceLock::new() });
        Ok(Self { quick, shared, exact: None, rules })
    }

    fn exact(&mut self) -> Result<&mut Automaton> {
        match &mut self.exact {
            Some(exact) => Ok(exact),
            unset => {
                let Shared { tree, automaton } = &*self.shared;
                let built = automaton.get_or_init(|| Automaton::new(tree.clone(), self.rules));
                Ok(unset.insert(built.as_ref().map_err(|error| anyhow!("{error}"))?.duplicate()))
            }
        }
    }

    /// Whether some string occurs, or `None` if that takes more than ASCII case folding.
    fn occurs(&self, text: Text, from: usize) -> Option<bool> {
        let is_sure =
            !self.rules.ignore_case || self.rules.locale == Locale::Bytes || text.is_ascii;
        is_sure.then(|| self.quick.is_match(&text.bytes[from..]))
    }
}

/// When case is ignored, the Kelvin sign and the long s match ASCII text.
fn ascii_where_possible(string: &[u8], rules: Rules) -> Vec<u8> {
    if !rules.ignore_case || string.is_ascii() {
        return string.to_vec();
    }
    let mut spelling = Vec::new();
    for (symbol, _) in rules.locale.symbols(string) {
        push_symbol(&mut spelling, rules.locale.case_variants(symbol)[0]);
    }
    spelling
}

impl Searcher for ListSearcher {
    fn is_match(&mut self, text: &[u8]) -> Result<bool> {
        match self.occurs(Text::new(text), 0) {
            Some(occurs) if !occurs || self.rules.boundary == Boundary::Anywhere => Ok(occurs),
            _ => self.exact()?.is_match(text),
        }
    }

    fn find(&mut self, text: Text, from: usize) -> Result<Option<Range<usize>>> {
        if self.occurs(text, from) == Some(false) {
            Ok(None)
        } else {
            self.exact()?.find(text, from)
        }
    }

    fn fork(&self) -> Box<dyn Searcher> {
        Box::new(Self {
            quick: self.quick.clone(),
            shared: Arc::clone(&self.shared),
            exact: None,
            ..*self
        })
    }
}
