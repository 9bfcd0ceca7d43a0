use super::myers::{Myers, Start};
use super::*;
use crate::approximate::samples::*;

/// The last row of the edit-distance table, without its first cell.
fn last_row(pattern: &[u32], text: &[u32], start: Start) -> Vec<usize> {
    let mut row: Vec<usize> = (0..=text.len()).map(|column| column * start as usize).collect();
    for letter in pattern {
        let mut diagonal = row[0];
        row[0] += 1;
        for (at, other) in text.iter().enumerate() {
            let cell = (diagonal + usize::from(letter != other)).min(row[at].min(row[at + 1]) + 1);
            diagonal = std::mem::replace(&mut row[at + 1], cell);
        }
    }
    row.split_off(1)
}

#[test]
fn named_cases() {
    use Boundary::{Anywhere, Line, Word};
    let cases = [
        ("a deletion", "receive", 1, Anywhere, "to recive it", Some("recive")),
        ("the first letter", "receive", 1, Anywhere, "deceive", Some("deceive")),
        ("a swap is two edits", "receive", 1, Anywhere, "recieve", None),
        ("a swap within two edits", "receive", 2, Anywhere, "recieve", Some("recieve")),
        ("exact stays exact", "receive", 2, Anywhere, "receivreceived", Some("receiv|receive")),
        ("no needless space", "receive", 1, Anywhere, "a eceive receiv a", Some("eceive|receiv")),
        ("by character", "naive", 1, Anywhere, "naïve", Some("naïve")),
        ("the closer pattern", "abxd,bcde", 1, Anywhere, "abcde", Some("bcde")),
        ("whole words", "cat", 1, Word, "scatter cats", Some("cats")),
        ("mark and CR are no edits", "cat", 1, Line, "\u{feff}cut\r", Some("cut")),
        ("the CR is not text", "at\r", 0, Anywhere, "cat\r", None),
        ("an empty line", "ab", 1, Line, "", None),
    ];
    for (name, patterns, edits, boundary, text, expected) in cases {
        let patterns: Vec<&[u8]> = patterns.split(',').map(str::as_bytes).collect();
        let rules = bounded(boundary);
        let found = shown(&mut compile(&patterns, edits, rules).unwrap(), text, rules);
        assert_eq!(found.as_deref(), expected, "{name}");
    }
}

#[test]
fn too_many_edits_are_refused() {
    for (pattern, edits) in [("été", 3), ("", 0), ("a", usize::MAX)] {
        let error = compile(&[pattern.as_bytes()], edits, Rules::default()).err().unwrap();
        assert!(error.to_string().contains("must be below the length of the pattern"));
    }
}

#[test]
fn a_table_past_the_limit_is_refused() {
    let pattern: String = ('\u{10000}'..).take(40_000).collect();
    let error = compile(&[pattern.as_bytes()], 1, Rules::default()).err().unwrap();
    assert!(error.to_string().contains("limit of 256 MiB"));
}

#[test]
fn blocks_agree_with_the_table() {
    let mut rng = fastrand::Rng::with_seed(1);
    for len in [1, 63, 64, 65, 127, 128, 129, 200].into_iter().cycle().take(800) {
        let pattern: Vec<u32> = (0..len).map(|_| rng.u32(..3)).collect();
        let mut text = pattern.repeat(2);
        for _ in 0..rng.usize(..=len / 2) {
            let at = rng.usize(..text.len());
            text.splice(at..at + rng.usize(..2), (0..rng.usize(..3)).map(|_| rng.u32(..3)));
        }
        let start = if rng.bool() { Start::Anchored } else { Start::Anywhere };
        let max_edits = rng.usize(..len) >> rng.usize(..4);
        let cells = last_row(&pattern, &text, start).into_iter().enumerate();
        let expected: Vec<_> = cells.filter(|&(_, edits)| edits <= max_edits).collect();
        let myers = Myers::new(&pattern, 3);
        let found: Vec<_> = myers.ends(text.into_iter().zip(0..), start, max_edits).collect();
        assert_eq!(found, expected, "{len} letters, {max_edits} edits");
    }
}

#[test]
fn spans_agree_with_measuring_every_substring() {
    let mut rng = fastrand::Rng::with_seed(2);
    for alphabet in ALPHABETS.iter().cycle().take(4000) {
        let (rules, max_edits) = (random_rules(&mut rng), rng.usize(..4));
        let patterns: Vec<_> = (0..rng.usize(..3))
            .map(|_| random_text(&mut rng, alphabet, max_edits + 1..8))
            .collect();
        let patterns: Vec<&[u8]> = patterns.iter().map(Vec::as_slice).collect();
        let text = random_text(&mut rng, alphabet, 0..16);
        let context = format!("{patterns:?} {max_edits} {text:?} {rules:?}");

        let words: Vec<_> = patterns.iter().map(|pattern| folded(pattern, rules)).collect();
        let measure = |(span, part): (Range<usize>, Vec<u32>)| {
            let edits = words.iter().filter_map(|it| last_row(it, &part, Start::Anchored).pop());
            Some((span, edits.min().filter(|&edits| edits <= max_edits)?))
        };
        let matches: Vec<_> = substrings(&text, rules).into_iter().filter_map(measure).collect();

        let found = spans(&mut compile(&patterns, max_edits, rules).unwrap(), &text, rules);
        assert_eq!(found.is_some(), !matches.is_empty(), "{context}");
        let found = found.unwrap_or_default();
        assert!(found.is_sorted_by(|one, next| one.end <= next.start), "{context}");
        let reported: Vec<_> = matches.iter().filter(|it| found.contains(&it.0)).collect();
        assert_eq!(reported.len(), found.len(), "{context}");
        // A match is left out only for one that overlaps it and is at least as close.
        for (span, edits) in &matches {
            let mut rivals = reported.iter().filter(|it| it.1 <= *edits).map(|it| &it.0);
            assert!(rivals.any(|it| it.start < span.end && span.start < it.end), "{context}");
        }
    }
}
