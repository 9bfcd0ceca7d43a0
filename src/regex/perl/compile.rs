//! Makes a matcher of a Perl pattern, with PCRE2 for just what needs it.

use std::borrow::Cow;

use anyhow::{Context, Result, bail, ensure};
use pcre2::bytes::RegexBuilder;

use super::many_lines::ManyLines;
use super::searcher::PerlSearcher;
use super::shared_work::SharedWork;
use super::token::{self, Kind, Token};
use super::translate::{Fidelity, Translation, translate};
use super::{escapes, multiline, rewrite};
use crate::locale::{Locale, Words};
use crate::matcher::Matcher;
use crate::matcher::Method;
use crate::matcher::by_line::ByLine;
use crate::matcher::line::LineMatcher;
use crate::matcher::{Boundary, Rules};
use crate::regex::automaton::Semantics;
use crate::regex::compile::{Compiled, name};
use crate::regex::edges::{Edges, MARK};
use crate::regex::lines::RegexMatcher;
use crate::regex::pcre;
use crate::regex::regular::Regular;
use crate::regex::smart_case::LiteralCase;
use crate::regex::strategy::Plans;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flavour {
    /// One pattern, whose classes are ASCII.
    Grep,
    /// Any number of patterns, whose classes are Unicode's unless the locale is not.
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

    pub fn literal_case(&self) -> LiteralCase {
        let mut case = LiteralCase::default();
        for token in self.patterns.iter().flat_map(|pattern| token::split(pattern, self.locale)) {
            case.add_string(token.literal_text());
        }
        case
    }

    pub fn compile(self, method: Method, plans: &Plans) -> Result<Compiled<'a>> {
        let patterns = &self.patterns[..];
        if self.flavour == Flavour::Grep {
            let pattern = match patterns {
                [first, others @ ..] if others.iter().all(|other| other == first) => *first,
                _ => bail!("the -P option only supports a single pattern"),
            };
            return compile_one(pattern, method, plans, true).with_context(|| name(pattern));
        }
        let groups = patterns.iter().map(|pattern| [b"(?:", *pattern, b")"].concat());
        let joined = match patterns {
            [only] => only.to_vec(),
            _ => groups.collect::<Vec<_>>().join(&b'|'),
        };
        let setting = if method.rules.locale == Locale::Utf8 { "(*UCP)" } else { "(?:)" };
        let source = [setting.as_bytes(), &joined].concat();
        let compiled = compile_one(&source, method, plans, false).with_context(|| name(&joined))?;
        let Compiled { matchers, group_names, ends_before_cr, .. } = compiled;
        Ok(Compiled { matchers, group_names, ends_before_cr, ..Compiled::default() })
    }
}

/// `widens_newline` lets `\n` match a CRLF, in a text whose CRLFs are line ends.
fn compile_one<'a>(
    pattern: &'a [u8],
    method: Method,
    plans: &Plans,
    widens_newline: bool,
) -> Result<Compiled<'a>> {
    let rules = method.rules;
    let is_utf8 = rules.locale == Locale::Utf8;
    ensure!(!is_utf8 || str::from_utf8(pattern).is_ok(), "UTF-8 error: illegal byte sequence");
    // Perl's words are ASCII in any locale, and those of the fixed-string search are not.
    let has_own_words = is_utf8 && rules.boundary == Boundary::Word;
    if !has_own_words && !pattern.iter().any(|byte| br"\^$.[|()?*+{".contains(byte)) {
        return Ok(Compiled { strings: vec![Cow::Borrowed(pattern)], ..Compiled::default() });
    }
    let tokens = token::split(pattern, rules.locale);
    // Errors are to be about the pattern as it was typed, not as it is rewritten.
    let checked = pcre::build(
        &rewrite::verbatim(&tokens),
        RegexBuilder::new().caseless(rules.ignore_case).utf(is_utf8),
    )?;
    let names = checked.capture_names().iter().enumerate();
    let group_names = names.filter_map(|(number, name)| Some((name.clone()?, number))).collect();
    if rules.multiline {
        let matcher = multiline::matcher(&tokens, method, plans, widens_newline)?;
        return Ok(Compiled::of(matcher, group_names));
    }
    let edges = edges(pattern, &tokens, method);
    let ends_before_cr = edges.skips_cr;
    let pcre = || line_matcher(pattern, &tokens, edges, rules);
    let decided_by_pcre = |prefilter| {
        let many_lines =
            |slow, prefilter| ManyLines::around(slow, prefilter, &tokens, edges, method);
        anyhow::Ok(with_prefilter(pcre()?, prefilter, many_lines))
    };
    let Some(Translation { tree, rules, trim, fidelity }) = translate(&tokens, rules) else {
        return Ok(Compiled {
            ends_before_cr,
            ..Compiled::of(decided_by_pcre(None)?, group_names)
        });
    };
    let semantics = Semantics { prefers_first: true, words: Words::Ascii, spans_lines: false };
    let captures = method.captures || trim.up_to_group;
    let regular =
        |tree| Regular::new(&tree, semantics, Method { rules, captures, ..method }, plans);
    let tree = tree.bounded(rules.boundary);
    let matcher = if fidelity == Fidelity::MoreLines || edges.skips_mark && edges.names_mark {
        decided_by_pcre(Some(Box::new(regular(edges.loosened(&tree))?)))?
    } else {
        let mut quick =
            Box::new(regular(if edges.skips_cr { tree.ending_before_cr() } else { tree })?);
        (quick.trim, quick.skips_mark) = (trim, edges.skips_mark);
        match fidelity {
            Fidelity::SameMatches if !method.captures && quick.trims_quickly() => {
                quick as Box<dyn Matcher>
            }
            _ => Box::new(SharedWork {
                for_matches: Box::new(ByLine::new(pcre()?, Some(quick.fork()))),
                for_lines: quick,
            }),
        }
    };
    Ok(Compiled { ends_before_cr, ..Compiled::of(matcher, group_names) })
}

/// What the automata are tested against.
#[cfg(test)]
pub fn with_pcre_alone(pattern: &[u8], method: Method) -> Result<Box<dyn Matcher>> {
    let tokens = token::split(pattern, method.rules.locale);
    let pcre = line_matcher(pattern, &tokens, edges(pattern, &tokens, method), method.rules)?;
    Ok(Box::new(ByLine::new(pcre, None)))
}

fn line_matcher(
    pattern: &[u8],
    tokens: &[Token],
    edges: Edges,
    rules: Rules,
) -> Result<Box<dyn LineMatcher>> {
    Ok(Box::new(RegexMatcher::new(Box::new(PerlSearcher::new(pattern, tokens, rules)?), edges)))
}

/// `many_lines` wraps a finder of lines in a `ManyLines`.
fn with_prefilter(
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
        let is_anchor = |token: &Token| token.kind != Kind::Quoted && anchors.contains(&token.text);
        rules.boundary == Boundary::Line
            || tokens.iter().any(|token| !token.in_class && is_anchor(token))
    };
    Edges {
        skips_mark: has(&[b"^", br"\A"]),
        names_mark: names_mark(pattern),
        skips_cr: crlf
            && has(&[b"$", br"\z", br"\Z"])
            && !escapes::mentions_return(tokens, rules.locale),
        locale: rules.locale,
    }
}

fn names_mark(pattern: &[u8]) -> bool {
    let lower = String::from_utf8_lossy(pattern).to_ascii_lowercase();
    let spellings = [r"\xef\xbb", r"\x{ef}\x{bb}", r"\357\273", "feff}"];
    pattern.windows(MARK.len()).any(|bytes| bytes == MARK)
        || spellings.iter().any(|spelling| lower.contains(spelling))
}
