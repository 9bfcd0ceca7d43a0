//! Perl-compatible patterns, run by PCRE2 as GNU grep 3.8 runs them.

mod outline;
mod rewrite;
mod token;

use std::borrow::Cow;
use std::ops::Range;

use anyhow::{Context, Result, bail, ensure};
use pcre2::bytes::RegexBuilder;

use self::token::{Kind, Token};
use super::lines::{self, Edges, RegexMatcher, Searcher, Text};
use super::pcre::{self, Pcre};
use super::{Compiled, name, required};
use crate::locale::Locale;
use crate::pattern::line::LinePattern;
use crate::pattern::rules::{Boundary, Rules};

pub fn compile<'a>(patterns: &[&'a [u8]], rules: Rules) -> Result<Compiled<'a>> {
    let pattern = match patterns {
        [first, others @ ..] if others.iter().all(|other| other == first) => *first,
        _ => bail!("the -P option only supports a single pattern"),
    };
    compile_one(pattern, rules).with_context(|| name(pattern))
}

fn compile_one(pattern: &[u8], rules: Rules) -> Result<Compiled<'_>> {
    let is_utf8 = rules.locale == Locale::Utf8;
    ensure!(!is_utf8 || str::from_utf8(pattern).is_ok(), "UTF-8 error: illegal byte sequence");
    // Perl's words are ASCII in any locale, and those of the fixed-string search are not.
    let has_own_words = is_utf8 && rules.boundary == Boundary::Word;
    if !has_own_words && !pattern.iter().any(|byte| br"\^$.[|()?*+{".contains(byte)) {
        return Ok(Compiled::Strings(vec![Cow::Borrowed(pattern)]));
    }
    let tokens = token::split(pattern, rules.locale);
    let searcher = PerlSearcher::new(pattern, &tokens, rules)?;
    let has = |anchors: &[&[u8]]| {
        let is_anchor = |token: &Token| token.kind != Kind::Quoted && anchors.contains(&token.text);
        tokens.iter().any(|token| !token.in_class && is_anchor(token))
    };
    let (has_start, has_end) = (has(&[b"^", br"\A"]), has(&[b"$", br"\z", br"\Z"]));
    let edges = Edges::new(has_start, has_end, names_mark(pattern), rules.boundary);
    Ok(Compiled::Lines(LinePattern {
        matcher: Box::new(RegexMatcher::new(vec![Box::new(searcher)], edges, rules.locale)),
        required: outline::parse(&tokens, rules.locale)
            .and_then(|tree| required::strings(&[tree], rules)),
    }))
}

fn names_mark(pattern: &[u8]) -> bool {
    let lower = String::from_utf8_lossy(pattern).to_ascii_lowercase();
    let spellings = [r"\xef\xbb", r"\x{ef}\x{bb}", r"\357\273", "feff}"];
    lines::holds_mark(pattern) || spellings.iter().any(|spelling| lower.contains(spelling))
}

#[derive(Clone)]
struct PerlSearcher {
    general: Pcre,
    /// The same pattern without UTF-8 decoding, which is faster, for ASCII text.
    for_ascii: Option<Pcre>,
}

impl PerlSearcher {
    fn new(pattern: &[u8], tokens: &[Token], rules: Rules) -> Result<Self> {
        let mut builder = RegexBuilder::new();
        builder.caseless(rules.ignore_case);
        // Errors are to be about the pattern as it was typed, not as it is rewritten.
        let is_utf8 = rules.locale == Locale::Utf8;
        pcre::build(&rewrite::verbatim(tokens), builder.clone().utf(is_utf8))?;
        let bytewise = || Pcre::new(&rewrite::source(tokens, rules, false), builder.clone());
        if !is_utf8 {
            return Ok(Self { general: bytewise()?, for_ascii: None });
        }
        let for_ascii = pattern.is_ascii().then(bytewise).and_then(Result::ok);
        // The crate tolerates invalid UTF-8 only along with Unicode classes, which are undone.
        builder.ucp(true);
        Ok(Self { general: Pcre::new(&rewrite::source(tokens, rules, true), builder)?, for_ascii })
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

    fn fork(&self) -> Box<dyn Searcher> {
        Box::new(self.clone())
    }
}
