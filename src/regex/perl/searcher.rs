//! PCRE2, set up to give a pattern the meaning that it has in GNU grep.

use std::ops::Range;

use anyhow::Result;
use memchr::memmem::Finder;

use super::source::PerlSource;
use crate::locale::{Locale, is_continuation};
use crate::matcher::{Case, Groups, Lead, Requirement};
use crate::regex::lines::{BacktrackingSearcher, SearchedText};
use crate::regex::pcre::Pcre;

#[derive(Clone)]
pub struct PerlSearcher {
    general: Pcre,
    /// The same pattern without UTF-8 decoding, which is faster, for ASCII text.
    for_ascii: Option<Pcre>,
    inner_string: Option<InnerString>,
    has_hidden_start: bool,
}

/// A string that lies inside every match. PCRE2 skips ahead only to what a match starts with, and
/// would try each position on the way to this.
#[derive(Clone)]
pub struct InnerString {
    finder: Finder<'static>,
    /// What can stand between the start of a match and the string.
    lead: Lead,
}

impl InnerString {
    /// The longest that `requirement` names. A single byte is too common to be of use.
    pub fn of(requirement: &Requirement) -> Option<Self> {
        match requirement {
            Requirement::OneOf(strings, lead, Case::Exact) => match &strings[..] {
                [only] if only.len() > 1 && lead.max_len > 0 && *lead != Lead::ANY => {
                    Some(Self { finder: Finder::new(only).into_owned(), lead: *lead })
                }
                _ => None,
            },
            Requirement::All(parts) => {
                parts.iter().filter_map(Self::of).max_by_key(|it| it.finder.needle().len())
            }
            _ => None,
        }
    }

    /// A position from `from` on before which no match starts, or `None` if none does at all.
    #[inline]
    fn first_start(&self, text: &[u8], from: usize) -> Option<usize> {
        let string_start = from + self.finder.find(&text[from..])?;
        let floor = string_start.saturating_sub(self.lead.max_len).max(from);
        let before = text[floor..string_start].iter().rev();
        let mut start = string_start - before.take_while(|&&byte| self.lead.may_hold(byte)).count();
        while start > from && is_continuation(text[start]) {
            start -= 1;
        }
        Some(start)
    }
}

impl PerlSearcher {
    pub fn new(source: PerlSource, inner_string: Option<InnerString>) -> Result<Self> {
        let gains = source.rules.locale == Locale::Utf8 && source.text.is_ascii();
        Ok(Self {
            general: source.compile()?,
            for_ascii: gains.then(|| source.compile_for_ascii().ok()).flatten(),
            inner_string,
            has_hidden_start: source.text.windows(2).any(|pair| pair == br"\K"),
        })
    }
}

impl BacktrackingSearcher for PerlSearcher {
    fn is_match(&mut self, text: &[u8]) -> Result<bool> {
        let is_ascii = self.for_ascii.is_some() && text.is_ascii();
        Ok(self.find(SearchedText { bytes: text, is_ascii }, 0)?.is_some())
    }

    fn find(&mut self, text: SearchedText, from: usize) -> Result<Option<Range<usize>>> {
        let start =
            self.inner_string.as_ref().map_or(Some(from), |it| it.first_start(text.bytes, from));
        let Some(start) = start else { return Ok(None) };
        let for_ascii = self.for_ascii.as_mut().filter(|_| text.is_ascii);
        for_ascii.unwrap_or(&mut self.general).find(text.bytes, start)
    }

    fn has_hidden_start(&self) -> bool {
        self.has_hidden_start
    }

    /// Groups are asked for after a search of text that is not known to be ASCII.
    fn groups(&self) -> Groups {
        self.general.groups()
    }

    fn fork(&self) -> Box<dyn BacktrackingSearcher> {
        Box::new(self.clone())
    }
}
