use std::cmp::Reverse;

use super::*;
use crate::approximate::samples::*;

#[test]
fn named_cases() {
    use Boundary::{Anywhere, Line, Word};
    let cases = [
        ("a rotation", "abcd", Anywhere, "xcdabx", Some("cdab")),
        ("not any permutation", "abcd", Anywhere, "xacbdx", None),
        ("by character", "aéb", Anywhere, "ébax", Some("éba")),
        ("leftmost, then longest", "ab,abc,ca", Anywhere, "abcba", Some("abc|ba")),
        ("a later word", "cat", Word, "atcs tca", Some("tca")),
        ("between mark and CR", "abc", Line, "\u{feff}bca\r", Some("bca")),
        ("a pattern that names the CR", "\rab", Line, "ab\r", Some("ab\r")),
        ("the empty pattern", "", Anywhere, "x", Some("")),
        ("the empty pattern among others", ",ab", Anywhere, "ba", Some("ba")),
        ("an empty line", "", Line, "\r", Some("")),
        ("a line that is not empty", "", Line, "x", None),
        ("an empty word", "", Word, "a  b", Some("")),
        ("no empty word", "", Word, "a b", None),
    ];
    for (name, patterns, boundary, text, expected) in cases {
        let patterns: Vec<&[u8]> = patterns.split(',').map(str::as_bytes).collect();
        let rules = bounded(boundary);
        let found = shown(&mut compile(&patterns, rules, false).unwrap(), text, rules);
        assert_eq!(found.as_deref(), expected, "{name}");
    }
}

#[test]
fn agrees_with_trying_every_rotation() {
    let mut rng = fastrand::Rng::with_seed(1);
    for alphabet in ALPHABETS.iter().cycle().take(5000) {
        let (rules, overlapping) = (random_rules(&mut rng), rng.bool());
        let patterns: Vec<_> =
            (0..rng.usize(..5)).map(|_| random_text(&mut rng, alphabet, 1..7)).collect();
        let text = random_text(&mut rng, alphabet, 0..32);

        let words: Vec<_> = patterns.iter().map(|pattern| folded(pattern, rules)).collect();
        let rotations: Vec<_> = (words.iter())
            .flat_map(|word| (0..word.len()).map(|by| [&word[by..], &word[..by]].concat()))
            .collect();
        let occurrences =
            substrings(&text, rules).into_iter().filter(|it| rotations.contains(&it.1));
        let mut expected: Vec<_> = occurrences.map(|(span, _)| span).collect();
        if !overlapping {
            expected.sort_by_key(|span| (span.start, Reverse(span.end)));
            expected.dedup_by(|next, kept| next.start < kept.end);
        }

        let patterns: Vec<&[u8]> = patterns.iter().map(Vec::as_slice).collect();
        let found = spans(&mut compile(&patterns, rules, overlapping).unwrap(), &text, rules);
        let expected = Some(expected).filter(|all| !all.is_empty());
        assert_eq!(found, expected, "{patterns:?} {text:?} {rules:?}");
    }
}

#[test]
fn a_long_run_of_one_letter() {
    let pattern = [vec![b'a'; 99_999], vec![b'b']].concat();
    let mut matcher = compile(&[&pattern], Rules::default(), true).unwrap().matcher;
    let mut text = vec![b'a'; 1_000_000];
    assert!(!matcher.is_match(line(&text)).unwrap());
    assert!(text.chunks(10).all(|short| !matcher.is_match(line(short)).unwrap()));
    text[500_000] = b'b';
    let mut count = 0;
    matcher.start_matches(line(&text));
    while matcher.next_match(line(&text)).unwrap().is_some() {
        count += 1;
    }
    assert_eq!(count, 100_000);
}

#[test]
fn patterns_past_the_limit_are_refused() {
    let error = compile(&[&vec![b'a'; MAX_PATTERN_BYTES], b"b"], Rules::default(), false).err();
    assert!(error.unwrap().to_string().contains("limit of 8 MiB"));
}
