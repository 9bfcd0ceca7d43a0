//! PCRE2, set up to give a pattern the meaning that it has in GNU grep.

use std::ops::Range;

use anyhow::Result;
use pcre2::bytes::RegexBuilder;

use super::rewrite;
use super::token::Token;
use crate::locale::Locale;
use crate::matcher::Groups;
use crate::matcher::Rules;
use crate::regex::lines::{Searcher, Text};
use crate::regex::pcre::Pcre;

#[derive(Clone)]
pub struct PerlSearcher {
    general: Pcre,
    /// The same pattern without UTF-8 decoding, which is faster, for ASCII text.
    for_ascii: Option<Pcre>,
    has_hidden_start: bool,
}

impl PerlSearcher {
    pub fn new(pattern: &[u8], tokens: &[Token], rules: Rules) -> Result<Self> {
        let mut builder = RegexBuilder::new();
        builder.caseless(rules.ignore_case).multi_line(rules.multiline).dotall(rules.dot_all);
        let has_hidden_start = tokens.iter().any(|token| token.text == br"\K");
        let bytewise = || Pcre::new(&rewrite::source(tokens, rules, false), builder.clone());
        if rules.locale == Locale::Bytes {
            return Ok(Self { general: bytewise()?, for_ascii: None, has_hidden_start });
        }
        let for_ascii = pattern.is_ascii().then(bytewise).and_then(Result::ok);
        // The crate tolerates invalid UTF-8 only along with Unicode classes, which are undone.
        builder.ucp(true);
        Ok(Self {
            general: Pcre::new(&rewrite::source(tokens, rules, true), builder)?,
            for_ascii,
            has_hidden_start,
        })
    }
}

impl Searcher for PerlSearcher {
    fn is_match(&mut self, text: &[u8]) -> Result<bool> {
        let is_ascii = self.for_ascii.is_some() && text.is_ascii();
        Ok(self.find(Text { bytes: text, is_ascii }, 0)?.is_some())
    }

    fn find(&mut self, text: Text, from: usize) -> Result<Option<Range<usize>>> {
        let for_ascii = self.for_ascii.as_mut().filter(|_| text.is_ascii);
        for_ascii.unwrap_or(&mut self.general).find(text.bytes, from)
    }

    fn has_hidden_start(&self) -> bool {
        self.has_hidden_start
    }

    /// Groups are asked for after a search of text that is not known to be ASCII.
    fn groups(&self) -> Groups {
        self.general.groups()
    }

    fn fork(&self) -> Box<dyn Searcher> {
        Box::new(self.clone())
    }
}
