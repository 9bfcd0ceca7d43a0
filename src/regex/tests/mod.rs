//! Expected values are GNU grep 3.8's, except where docs/patterns.md lists a difference.

mod matching;
mod perl;
mod properties;
mod reference;
mod rust;
mod syntax;

use std::ops::Range;

use anyhow::Result;

use super::*;
use crate::engine::Engine;
use crate::frame::{Chunk, Layout, LineEnds};
use crate::locale::Locale;
use crate::matcher::{Boundary, Hits, Matcher, Method, Requirement, Rules, StrategyName};
use crate::pattern::{self, Query};
use crate::regex::perl::{Flavour, PerlPatterns};
use crate::simd::Width;

const STRATEGIES: [StrategyName; 4] =
    [StrategyName::Strings, StrategyName::Places, StrategyName::Bits, StrategyName::Dfa];

/// The settings that grep's option letters stand for; `C` is the byte locale.
fn settings(flags: &str) -> (pattern::Syntax, Rules) {
    let syntaxes = [
        ('E', pattern::Syntax::Extended),
        ('P', pattern::Syntax::Perl),
        ('R', pattern::Syntax::Rust),
    ];
    let boundaries = [('w', Boundary::Word), ('x', Boundary::Line)];
    let rules = Rules {
        locale: if flags.contains('C') { Locale::Bytes } else { Locale::Utf8 },
        ignore_case: flags.contains('i'),
        boundary: boundaries
            .iter()
            .find(|it| flags.contains(it.0))
            .map_or(Boundary::Anywhere, |it| it.1),
        null_data: flags.contains('z'),
        ..Rules::default()
    };
    (
        syntaxes.iter().find(|it| flags.contains(it.0)).map_or(pattern::Syntax::Basic, |it| it.1),
        rules,
    )
}

fn method(rules: Rules) -> Method {
    Method {
        engine: Engine::Auto,
        width: Some(Width::widest()),
        strategy: None,
        rules,
        ends: if rules.null_data { LineEnds::Nul } else { LineEnds::Newline },
        crlf: !rules.null_data,
        overlapping: false,
        captures: false,
        sizes: Default::default(),
        lists_empty_matches: false,
    }
}

fn split(patterns: &[u8]) -> Vec<&[u8]> {
    patterns.split(|&byte| byte == b'\n').collect()
}

fn compiled<'a>(flags: &str, patterns: &'a [u8]) -> Result<Compiled<'a>> {
    compiled_with(flags, patterns, &Plans::default())
}

fn compiled_with<'a>(flags: &str, patterns: &'a [u8], plans: &Plans) -> Result<Compiled<'a>> {
    let ((syntax, rules), patterns) = (settings(flags), &split(patterns));
    let posix =
        |syntax| PosixPatterns::parse(patterns, syntax, method(rules), false, &mut Vec::new());
    match syntax {
        pattern::Syntax::Perl => {
            PerlPatterns::new(patterns, Flavour::Grep, rules.locale).compile(method(rules), plans)
        }
        pattern::Syntax::Extended => posix(Syntax::Extended)?.compile(method(rules), plans),
        _ => posix(Syntax::Basic)?.compile(method(rules), plans),
    }
}

fn matcher_by(
    syntax: pattern::Syntax,
    patterns: &[u8],
    method: Method,
) -> Result<Box<dyn Matcher>> {
    Ok(Query { method, ..Query::new(&split(patterns), syntax) }.compile()?.matcher)
}

/// A matcher for each strategy.
fn matchers(flags: &str, patterns: &[u8]) -> [Box<dyn Matcher>; 4] {
    let (syntax, rules) = settings(flags);
    let forcing = |strategy| Method { strategy: Some(strategy), ..method(rules) };
    STRATEGIES.map(|strategy| matcher_by(syntax, patterns, forcing(strategy)).unwrap())
}

fn error(flags: &str, pattern: &str) -> String {
    format!("{:#}", compiled(flags, pattern.as_bytes()).err().expect(pattern))
}

fn chunk(text: &[u8], rules: Rules) -> Chunk<'_> {
    let (Method { ends, crlf, .. }, has_mark) = (method(rules), text.starts_with(edges::MARK));
    Chunk::whole(text, Layout { ends, crlf, mark_end: if has_mark { 3 } else { 0 } })
}

/// The ends of the matching lines of `text`, and its non-empty matches. Checks on the way that all
/// means of asking agree.
fn search(matcher: &mut dyn Matcher, rules: Rules, text: &[u8]) -> (Vec<usize>, Vec<Range<usize>>) {
    let chunk = chunk(text, rules);
    matcher.start_matches(&chunk);
    let mut spans: Vec<_> =
        std::iter::from_fn(|| Some(matcher.next_match(&chunk).unwrap()?.span)).collect();
    let mut lines: Vec<_> = spans.iter().map(|span| chunk.line_end(span.start)).collect();
    lines.dedup();
    spans.retain(|span| !span.is_empty());

    let (mut hits, mut listed, mut from) = (Hits::default(), Vec::new(), 0);
    assert_eq!(matcher.scan(&chunk, &mut hits).unwrap(), text.len());
    assert_eq!(hits.count(), lines.len(), "lines counted in {}", text.escape_ascii());
    while from < text.len() {
        hits.reset(Some(3));
        from = matcher.scan(&chunk.lines(from..text.len()), &mut hits).unwrap();
        listed.extend(hits.ranges.iter().map(|hit| hit.end));
    }
    assert_eq!(listed, lines, "lines listed in {}", text.escape_ascii());
    let requirement = matcher.requirement();
    for line in lines.iter().map(|&end| &text[chunk.line_start(0, end)..end]) {
        assert!(is_met(&requirement, line), "{requirement:?} in {line:?}");
    }
    (lines, spans)
}

fn is_met(requirement: &Requirement, line: &[u8]) -> bool {
    match requirement {
        Requirement::Nothing => true,
        Requirement::OneOf(strings, _, crate::matcher::Case::Exact) => {
            strings.iter().any(|it| memchr::memmem::find(line, it).is_some())
        }
        Requirement::OneOf(strings, ..) => {
            let line = &line.to_ascii_lowercase();
            strings.iter().any(|it| memchr::memmem::find(line, &it.to_ascii_lowercase()).is_some())
        }
        Requirement::All(parts) => parts.iter().all(|part| is_met(part, line)),
        Requirement::Any(parts) => parts.iter().any(|part| is_met(part, line)),
    }
}

/// The non-empty matches in one line, or `None` if it does not match.
fn spans(matcher: &mut dyn Matcher, rules: Rules, line: &[u8]) -> Option<Vec<Range<usize>>> {
    let (lines, spans) =
        search(matcher, rules, &[line, &[method(rules).ends.terminator()]].concat());
    (!lines.is_empty()).then_some(spans)
}

/// Stands for a line that does not match.
const NONE: &str = "(no match)";

/// Each case is the flags, the patterns, a line, and its matches with commas between.
#[track_caller]
fn check<T: AsRef<[u8]> + ?Sized>(cases: &[(&str, &T, &T, &T)]) {
    for (flags, patterns, text, expected) in cases {
        let (patterns, text) = (patterns.as_ref(), text.as_ref());
        for mut matcher in matchers(flags, patterns) {
            let found = spans(&mut *matcher, settings(flags).1, text);
            let texts =
                found.map(|spans| spans.into_iter().map(|it| &text[it]).collect::<Vec<_>>());
            assert_eq!(
                texts.map_or(NONE.into(), |texts| texts.join(&b',')).escape_ascii().to_string(),
                expected.as_ref().escape_ascii().to_string(),
                "-{flags} {} on {}",
                patterns.escape_ascii(),
                text.escape_ascii()
            );
        }
    }
}
