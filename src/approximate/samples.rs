//! Random lines and rules for the tests of matchers that work by character.

use std::ops::Range;

use fastrand::Rng;

use crate::locale::Locale;
use crate::matcher::line::{Line, LinePattern};
use crate::matcher::{Boundary, Rules};

/// Small, so that matches happen. The Kelvin sign is a `k` of three bytes.
pub const ALPHABETS: [&[&[u8]]; 5] = [
    &[b"a", b"b"],
    &[b"a", b"b", b" "],
    &[b"a", b"A", b"-"],
    &["é".as_bytes(), "É".as_bytes(), b"\xff"],
    &[b"k", "\u{212a}".as_bytes(), b" "],
];

pub fn random_text(rng: &mut Rng, alphabet: &[&[u8]], len: Range<usize>) -> Vec<u8> {
    (0..rng.usize(len)).flat_map(|_| alphabet[rng.usize(..alphabet.len())]).copied().collect()
}

pub fn random_rules(rng: &mut Rng) -> Rules {
    Rules {
        locale: if rng.u8(..4) == 0 { Locale::Bytes } else { Locale::Utf8 },
        ignore_case: rng.bool(),
        boundary: [Boundary::Anywhere, Boundary::Word, Boundary::Line][rng.usize(..3)],
        ..Rules::default()
    }
}

pub fn bounded(boundary: Boundary) -> Rules {
    Rules { boundary, ..Rules::default() }
}

pub fn line(text: &[u8]) -> Line<'_> {
    let mark_len = if text.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
    Line { text, mark_len, crlf: text.ends_with(b"\r") }
}

/// The symbols of `text`, equal wherever `rules` make them so.
pub fn folded(text: &[u8], rules: Rules) -> Vec<u32> {
    let fold = |it| if rules.ignore_case { rules.locale.case_variants(it)[0] } else { it };
    rules.locale.symbols(text).map(|(symbol, _)| fold(symbol)).collect()
}

/// Each non-empty substring that has the boundaries `rules` ask for, by start and then by length.
pub fn substrings(text: &[u8], rules: Rules) -> Vec<(Range<usize>, Vec<u32>)> {
    let characters: Vec<_> = rules.locale.symbols(text).map(|(_, bytes)| bytes).collect();
    let symbols = folded(text, rules);
    let mut all = Vec::new();
    for first in 0..characters.len() {
        for last in first..characters.len() {
            let span = characters[first].start..characters[last].end;
            let (before, after) = (&text[..span.start], &text[span.end..]);
            let in_word =
                rules.locale.ends_with_word(before) || rules.locale.starts_with_word(after);
            match rules.boundary {
                Boundary::Word if in_word => {}
                Boundary::Line if span.len() < text.len() => {}
                _ => all.push((span, symbols[first..=last].to_vec())),
            }
        }
    }
    all
}

/// The non-empty matches, or `None` if the line does not match. Checks on the way that
/// `is_match`, a fork and `required` agree with it.
pub fn spans(pattern: &mut LinePattern, text: &[u8], rules: Rules) -> Option<Vec<Range<usize>>> {
    pattern.matcher.start_matches(line(text));
    let mut found: Vec<_> =
        std::iter::from_fn(|| pattern.matcher.next_match(line(text)).unwrap()).collect();
    let matched = !found.is_empty();
    found.retain(|span| !span.is_empty());
    assert_eq!(pattern.matcher.is_match(line(text)).unwrap(), matched);
    assert_eq!(pattern.matcher.fork().is_match(line(text)).unwrap(), matched);
    if let Some(required) = pattern.required.as_ref().filter(|_| matched) {
        let symbols = folded(text, rules);
        let mut pieces = required.iter().map(|piece| folded(piece, rules));
        assert!(pieces.any(|piece| symbols.windows(piece.len()).any(|window| window == piece)));
    }
    matched.then_some(found)
}

/// The matches of `spans` as text, joined by `|`.
pub fn shown(pattern: &mut LinePattern, text: &str, rules: Rules) -> Option<String> {
    let found = spans(pattern, text.as_bytes(), rules)?;
    Some(found.into_iter().map(|span| &text[span]).collect::<Vec<_>>().join("|"))
}
