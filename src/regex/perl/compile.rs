//! Makes a matcher of a Perl pattern, with PCRE2 for just what needs it.

use std::borrow::Cow;

use anyhow::{Context, Result, ensure};

use super::escapes::{self, Escape};
use super::many_lines::ManyLines;
use super::multiline;
use super::searcher::{InnerString, PerlSearcher};
use super::shared_work::SharedWork;
use super::source::{PerlSource, grouped};
use super::token::{self, Token, TokenKind};
use super::translate::{Fidelity, Translation, translate};
use crate::locale::{Locale, Words};
use crate::matcher::by_line::ByLine;
use crate::matcher::line::LineMatcher;
use crate::matcher::{Boundary, Matcher, Method, Rules};
use crate::regex::automaton::Semantics;
use crate::regex::compile::{Compiled, name};
use crate::regex::edges::{Edges, MARK};
use crate::regex::lines::RegexMatcher;
use crate::regex::regular::Regular;
use crate::regex::smart_case::LiteralCase;
use crate::regex::strategy::Plans;
use crate::regex::{limits, required};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavour {
    /// Classes are ASCII, and `\n` also matches a CRLF.
    Grep,
    /// Classes are Unicode's unless the locale is not.
    Ripgrep,
}

/// A list of Perl patterns. PCRE2 has yet to accept them.
pub struct PerlPatterns<'a> {
    patterns: Vec<&'a [u8]>,
    flavour: Flavour,
    locale: Locale,
}

impl<'a> PerlPatterns<'a> {
    pub fn new(patterns: &[&'a [u8]], flavour: Flavour, locale: Locale) -> Self {
        Self { patterns: patterns.to_vec(), flavour, locale }
    }

    /// Only letters count, since the tokens do not tell other characters from operators.
    pub fn literal_case(&self) -> LiteralCase {
        let mut case = LiteralCase::default();
        for pattern in &self.patterns {
            let mut rest = &token::split(pattern, self.locale)[..];
            while let Some(token) = rest.split_off_first() {
                match (token.kind, token.text) {
                    (TokenKind::Plain, [sign]) if !sign.is_ascii_alphabetic() => {}
                    (TokenKind::Plain | TokenKind::Unknown, text) => case.add_string(text),
                    (TokenKind::Quoted, [_, _, text @ ..]) => {
                        case.add_string(text.strip_suffix(br"\E").unwrap_or(text));
                    }
                    (TokenKind::Escape, _) => {
                        let escape = escapes::read(token, &mut rest, self.locale, false);
                        if let Some(Escape::Character(letter)) = escape {
                            case.add(letter.into());
                        }
                    }
                    _ => {}
                }
            }
        }
        case
    }

    fn joined(&self) -> Cow<'a, [u8]> {
        if self.patterns.windows(2).all(|pair| pair[0] == pair[1]) {
            return self.patterns.first().copied().unwrap_or_default().into();
        }
        let joined = self.patterns.iter().map(|it| grouped(it)).collect::<Vec<_>>().join(&b'|');
        // Ripgrep numbers the groups on from pattern to pattern, even if that breaks a reference.
        let is_reference =
            |it: &[u8]| matches!(it, [b'\\', b'1'..=b'9' | b'g'] | [b'?', b'1'..=b'9' | b'(']);
        match self.flavour == Flavour::Grep && joined.windows(2).any(is_reference) {
            true => [b"(?|", &joined[..], b")"].concat().into(),
            false => joined.into(),
        }
    }

    pub fn compile(self, method: Method, plans: &Plans) -> Result<Compiled<'a>> {
        let (rules, flavour) = (method.rules, self.flavour);
        let is_utf8 = rules.locale == Locale::Utf8;
        // Perl's words are ASCII in any locale, and those of the fixed-string search are not.
        let has_own_words = is_utf8 && rules.boundary == Boundary::Word;
        let is_text = |text: &[u8]| !is_utf8 || str::from_utf8(text).is_ok();
        let is_plain = |text: &&[u8]| {
            is_text(text) && !text.iter().any(|byte| br"\^$.[|()?*+{".contains(byte))
        };
        if flavour == Flavour::Grep && !has_own_words && self.patterns.iter().all(is_plain) {
            let strings = self.patterns.into_iter().map(Cow::from).collect();
            return Ok(Compiled { strings, ..Compiled::default() });
        }
        let text = self.joined();
        let unicode_classes = is_utf8 && flavour == Flavour::Ripgrep;
        let source = PerlSource { text: &text, rules, unicode_classes };
        let compiled = || {
            ensure!(is_text(&text), "UTF-8 error: illegal byte sequence");
            let group_names = source.check()?;
            let tokens = token::split(&text, rules.locale);
            if rules.multiline {
                let matcher =
                    multiline::matcher(source, &tokens, method, plans, flavour == Flavour::Grep)?;
                return Ok(Compiled::of(matcher, group_names));
            }
            let edges = edges(source.text, &tokens, method);
            let matcher = within_lines(source, &tokens, edges, method, plans)?;
            Ok(Compiled { ends_before_cr: edges.skips_cr, ..Compiled::of(matcher, group_names) })
        };
        // Editors that run ripgrep look for these words, to show that the pattern is at fault.
        let kind = if flavour == Flavour::Ripgrep { "regex parse error: " } else { "" };
        compiled().with_context(|| format!("{kind}{}", name(&text)))
    }
}

fn within_lines(
    source: PerlSource,
    tokens: &[Token],
    edges: Edges,
    method: Method,
    plans: &Plans,
) -> Result<Box<dyn Matcher>> {
    let pcre = |inner_string| line_matcher(source, inner_string, edges);
    let many_lines =
        |slow, prefilter| ManyLines::around(slow, prefilter, source, tokens, edges, method);
    let Some(translation) = translate(tokens, source) else {
        return Ok(decided_by_pcre(pcre(None)?, None, many_lines));
    };
    let Translation { ref tree, rules, trim, fidelity } = translation;
    let semantics = Semantics { prefers_first: true, words: Words::Ascii, spans_lines: false };
    let captures = method.captures || trim.up_to_group;
    let regular =
        |tree| Regular::new(&tree, semantics, Method { rules, captures, ..method }, plans);
    let tree = tree.clone().bounded(rules.boundary);
    // To PCRE2 no line starts after a CR that ends the text, and to the automata one does.
    let has_own_line_starts = edges.skips_mark && (edges.names_mark || rules.cr_ends_line);
    if fidelity == Fidelity::MoreLines || has_own_line_starts {
        let prefilter = Box::new(regular(edges.loosened(&tree))?);
        return Ok(match inner_string(&translation, tokens)? {
            Some(string) => Box::new(ByLine::new(pcre(Some(string))?, Some(prefilter))),
            None => decided_by_pcre(pcre(None)?, Some(prefilter), many_lines),
        });
    }
    let mut quick = Box::new(regular(match edges.skips_cr {
        true if rules.cr_ends_line => tree.with_crlf_ends(),
        true => tree.ending_before_cr(),
        false => tree,
    })?);
    (quick.trim, quick.skips_mark) = (trim, edges.skips_mark);
    if fidelity == Fidelity::SameMatches && !method.captures && quick.trims_quickly() {
        return Ok(quick);
    }
    let pcre = pcre(inner_string(&translation, tokens)?)?;
    Ok(Box::new(SharedWork {
        for_matches: Box::new(ByLine::new(pcre, Some(quick.fork()))),
        for_lines: quick,
    }))
}

fn inner_string(translation: &Translation, tokens: &[Token]) -> Result<Option<InnerString>> {
    let Translation { tree, rules, trim, .. } = translation;
    // `\G` depends on where the search starts, and a look-behind's strings may lie before that.
    if trim.looks_behind || tokens.iter().any(|token| token.text == br"\G") {
        return Ok(None);
    }
    limits::with_stack_for(tree.height(), || Ok(InnerString::of(&required::of(tree, *rules))))
}

/// What the automata are tested against.
#[cfg(test)]
pub fn with_pcre_alone(pattern: &[u8], method: Method) -> Result<Box<dyn Matcher>> {
    let tokens = token::split(pattern, method.rules.locale);
    let source = PerlSource { text: pattern, rules: method.rules, unicode_classes: false };
    Ok(Box::new(ByLine::new(line_matcher(source, None, edges(pattern, &tokens, method))?, None)))
}

fn line_matcher(
    source: PerlSource,
    inner_string: Option<InnerString>,
    edges: Edges,
) -> Result<Box<dyn LineMatcher>> {
    Ok(Box::new(RegexMatcher::new(Box::new(PerlSearcher::new(source, inner_string)?), edges)))
}

/// `many_lines` wraps a finder of lines in a `ManyLines`.
fn decided_by_pcre(
    pcre: Box<dyn LineMatcher>,
    prefilter: Option<Box<dyn Matcher>>,
    many_lines: impl Fn(Box<dyn Matcher>, Option<Box<dyn Matcher>>) -> Box<dyn Matcher>,
) -> Box<dyn Matcher> {
    let copy = || prefilter.as_ref().map(|prefilter| prefilter.fork());
    let for_lines = many_lines(Box::new(ByLine::new(pcre.fork(), copy())), copy());
    let candidates = copy().map(|prefilter| many_lines(prefilter, copy()));
    Box::new(SharedWork { for_lines, for_matches: Box::new(ByLine::new(pcre, candidates)) })
}

fn edges(pattern: &[u8], tokens: &[Token], Method { rules, crlf, .. }: Method) -> Edges {
    let has = |anchors: &[&[u8]]| {
        let has_anchor = |token: &Token| match token.kind {
            TokenKind::Unknown => {
                anchors.iter().any(|it| memchr::memmem::find(token.text, it).is_some())
            }
            kind => kind != TokenKind::Quoted && !token.in_class && anchors.contains(&token.text),
        };
        rules.boundary == Boundary::Line || tokens.iter().any(has_anchor)
    };
    let Rules { locale, cr_ends_line, .. } = rules;
    Edges {
        skips_mark: has(&[b"^", br"\A"]),
        names_mark: names_mark(pattern),
        skips_cr: crlf
            && has(&[b"$", br"\z", br"\Z"])
            && (cr_ends_line || !escapes::mentions_return(tokens, locale)),
        locale,
    }
}

fn names_mark(pattern: &[u8]) -> bool {
    let lower = String::from_utf8_lossy(pattern).to_ascii_lowercase();
    let spellings = [r"\xef\xbb", r"\x{ef}\x{bb}", r"\357\273", "feff}"];
    pattern.windows(MARK.len()).any(|bytes| bytes == MARK)
        || spellings.iter().any(|spelling| lower.contains(spelling))
}
