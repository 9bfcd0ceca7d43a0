//! Expected values are GNU grep 3.8's, except where docs/patterns.md lists a difference.

mod matching;
mod perl;
mod properties;
mod reference;
mod syntax;

use std::ops::Range;

use super::*;
use crate::locale::Locale;
use crate::pattern::line::Line;
use crate::pattern::rules::Boundary;

/// The settings that grep's option letters stand for; `C` is the byte locale.
fn settings(flags: &str) -> (Syntax, Rules) {
    let syntaxes = [('E', Syntax::Extended), ('P', Syntax::Perl)];
    let boundaries = [('w', Boundary::Word), ('x', Boundary::Line)];
    let rules = Rules {
        locale: if flags.contains('C') { Locale::Bytes } else { Locale::Utf8 },
        ignore_case: flags.contains('i'),
        boundary: boundaries
            .iter()
            .find(|it| flags.contains(it.0))
            .map_or(Boundary::Anywhere, |it| it.1),
        null_data: flags.contains('z'),
    };
    (syntaxes.iter().find(|it| flags.contains(it.0)).map_or(Syntax::Basic, |it| it.1), rules)
}

fn split(patterns: &[u8]) -> Vec<&[u8]> {
    patterns.split(|&byte| byte == b'\n').collect()
}

fn compiled<'a>(flags: &str, patterns: &'a [u8]) -> Result<Compiled<'a>> {
    let (syntax, rules) = settings(flags);
    compile(&split(patterns), syntax, rules, &mut |_| {})
}

/// A line pattern, even for patterns that are fixed strings.
fn matcher(flags: &str, patterns: &[u8]) -> LinePattern {
    match compiled(flags, patterns).unwrap() {
        Compiled::Lines(pattern) => pattern,
        Compiled::Strings(strings) => {
            let names_mark = lines::holds_mark(patterns);
            line_pattern(Vec::new(), &strings, names_mark, settings(flags).1).unwrap()
        }
    }
}

fn error(flags: &str, pattern: &str) -> String {
    format!("{:#}", compiled(flags, pattern.as_bytes()).err().expect(pattern))
}

/// The non-empty matches, or `None` if the line does not match. Checks the rest of the contract.
fn spans(pattern: &mut LinePattern, rules: Rules, text: &[u8]) -> Option<Vec<Range<usize>>> {
    let mark_len = if text.starts_with("\u{FEFF}".as_bytes()) { 3 } else { 0 };
    let line = Line { text, mark_len, crlf: text.ends_with(b"\r") };
    pattern.matcher.start_matches(line);
    let mut spans: Vec<_> =
        std::iter::from_fn(|| pattern.matcher.next_match(line).unwrap()).collect();
    let matched = !spans.is_empty();
    spans.retain(|span| !span.is_empty());
    assert_eq!(pattern.matcher.is_match(line).unwrap(), matched, "is_match and find_all");
    if let Some(required) = pattern.required.as_ref().filter(|_| matched) {
        assert!(required.iter().all(|string| !string.is_empty()));
        let is_present = |string: &Vec<u8>| reference::contains(text, string, rules);
        assert!(required.iter().any(is_present), "none of {required:?} is in {text:?}");
    }
    matched.then_some(spans)
}

/// Stands for a line that does not match.
const NONE: &str = "(no match)";

/// Each case is the flags, the patterns, a line, and its matches with commas between.
#[track_caller]
fn check<T: AsRef<[u8]> + ?Sized>(cases: &[(&str, &T, &T, &T)]) {
    for (flags, patterns, text, expected) in cases {
        let (patterns, text) = (patterns.as_ref(), text.as_ref());
        let found = spans(&mut matcher(flags, patterns), settings(flags).1, text);
        let texts = found.map(|spans| spans.into_iter().map(|it| &text[it]).collect::<Vec<_>>());
        assert_eq!(
            texts.map_or(NONE.into(), |texts| texts.join(&b',')).escape_ascii().to_string(),
            expected.as_ref().escape_ascii().to_string(),
            "-{flags} {} on {}",
            patterns.escape_ascii(),
            text.escape_ascii()
        );
    }
}
