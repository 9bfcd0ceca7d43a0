use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::simd::Width;

type Span = (u64, u64);

fn brute_force(patterns: &[&[u8]], text: &[u8], fold: bool, overlapping: bool) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut start = 0;
    while start < text.len() {
        let equal = |pattern: &[u8]| {
            let window = text.get(start..start + pattern.len()).unwrap_or_default();
            if fold { window.eq_ignore_ascii_case(pattern) } else { window == pattern }
        };
        let mut ends: Vec<_> =
            patterns.iter().filter(|p| equal(p)).map(|p| start + p.len()).collect();
        ends.sort();
        ends.dedup();
        if !overlapping {
            ends.drain(..ends.len().saturating_sub(1));
        }
        spans.extend(ends.iter().map(|&end| (start as u64, end as u64)));
        start = ends.pop().filter(|_| !overlapping).unwrap_or(start + 1);
    }
    spans
}

/// Checks every engine, vector width and chunk size against `expected`.
fn check(patterns: &[&[u8]], text: &[u8], fold: bool, overlapping: bool, expected: &[Span]) {
    // A long string that is in no text makes Aho-Corasick use its automaton for large sets.
    let large_set = [patterns, &[&[b'~'; 5_000]]].concat();
    let sets = Engine::ALL.map(|engine| (engine, patterns));
    for (engine, patterns) in sets.into_iter().chain([(Engine::AhoCorasick, &large_set[..])]) {
        for width in Width::available().map(Some).chain([None]) {
            let searcher = Searcher::configured(engine, patterns, fold, width).unwrap();
            let searcher = searcher.overlapping(overlapping);
            for chunk_size in [1, 2, 3, 7, 97, 200, 1 << 20] {
                let mut spans = Vec::new();
                let mut report = |found: Match| {
                    let matched = &text[found.start as usize..found.end as usize];
                    assert!(matched.eq_ignore_ascii_case(patterns[found.pattern]));
                    spans.push((found.start, found.end));
                };
                let mut stream = searcher.stream();
                text.chunks(chunk_size).for_each(|chunk| stream.feed(chunk, &mut report));
                stream.finish(report);
                assert_eq!(spans, expected, "{engine}, {width:?}, chunks of {chunk_size}");
            }
        }
    }
}

/// Name, patterns, text, the matches, and the matches with overlaps.
type Case = (&'static str, &'static [&'static str], &'static str, &'static [Span], &'static [Span]);

const CASES: &[Case] = &[
    ("no pattern", &[], "abc", &[], &[]),
    ("empty text", &["a"], "", &[], &[]),
    ("pattern longer than text", &["abcd"], "abc", &[], &[]),
    ("whole text", &["abc"], "abc", &[(0, 3)], &[(0, 3)]),
    ("self-overlap", &["aba"], "ababa", &[(0, 3)], &[(0, 3), (2, 5)]),
    ("run", &["aa"], "aaaa", &[(0, 2), (2, 4)], &[(0, 2), (1, 3), (2, 4)]),
    ("false start", &["aab"], "aaaab", &[(2, 5)], &[(2, 5)]),
    ("no byte is a separator", &["a#\0"], "a#a#\0#", &[(2, 5)], &[(2, 5)]),
    ("repeated pattern", &["ab", "ab"], "ab", &[(0, 2)], &[(0, 2)]),
    ("longest wins", &["ab", "abc"], "abc", &[(0, 3)], &[(0, 2), (0, 3)]),
    ("leftmost ends later", &["bc", "abcd"], "abcd", &[(0, 4)], &[(0, 4), (1, 3)]),
    ("long one fails", &["a", "c", "abcd"], "abce", &[(0, 1), (2, 3)], &[(0, 1), (2, 3)]),
    ("ushers", &["hers", "he", "she"], "ushers", &[(1, 4)], &[(1, 4), (2, 4), (2, 6)]),
];

#[test]
fn named_cases() {
    for &(name, patterns, text, apart, overlapping) in CASES {
        println!("{name}");
        let patterns: Vec<_> = patterns.iter().map(|pattern| pattern.as_bytes()).collect();
        // Padding moves the case from the scalar edges into the vector kernels.
        for padding in [0, 61, 4090] {
            let dots = ".".repeat(padding);
            let text = format!("{dots}{text}{dots}");
            let moved = |spans: &[Span]| -> Vec<Span> {
                spans.iter().map(|(a, b)| (a + padding as u64, b + padding as u64)).collect()
            };
            check(&patterns, text.as_bytes(), false, false, &moved(apart));
            check(&patterns, text.as_bytes(), false, true, &moved(overlapping));
        }
    }
}

fn letters(len: std::ops::Range<usize>, alphabet: &'static [u8]) -> impl Strategy<Value = Vec<u8>> {
    vec(proptest::sample::select(alphabet), len)
}

fn searches() -> impl Strategy<Value = (Vec<Vec<u8>>, Vec<u8>)> {
    proptest::sample::select(vec![&b"ab"[..], b"abc", b"aAb", b"aaaaab"]).prop_flat_map(|set| {
        let patterns = prop_oneof![vec(letters(1..12, set), 1), vec(letters(1..8, set), 2..6)];
        (patterns, letters(0..500, set))
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn engines_agree_with_brute_force((patterns, text) in searches(), fold: bool, overlap: bool) {
        let patterns: Vec<_> = patterns.iter().map(Vec::as_slice).collect();
        check(&patterns, &text, fold, overlap, &brute_force(&patterns, &text, fold, overlap));
    }
}

#[test]
fn many_and_long_strings_agree_with_brute_force() {
    let mut rng = fastrand::Rng::with_seed(3);
    let text: Vec<u8> = (0..3_000).map(|_| b"abc"[rng.usize(..3)]).collect();
    for (count, lengths) in [(80, 1..9), (70, 9..12), (20, 250..600)] {
        let patterns: Vec<_> =
            (0..count).map(|_| &text[rng.usize(..2_400)..][..rng.usize(lengths.clone())]).collect();
        for overlap in [false, true] {
            check(&patterns, &text, false, overlap, &brute_force(&patterns, &text, false, overlap));
        }
    }
}

#[test]
fn nodes_with_many_children_agree_with_brute_force() {
    let mut rng = fastrand::Rng::with_seed(5);
    let text: Vec<u8> = (0..1_500).map(|at| if at % 2 == 0 { 0 } else { rng.u8(..) }).collect();
    let patterns: Vec<_> =
        (0..100).map(|_| &text[rng.usize(..1_400)..][..rng.usize(1..6)]).collect();
    check(&patterns, &text, true, true, &brute_force(&patterns, &text, true, true));
}

#[test]
fn a_reset_forgets_the_text_before_it() {
    let mut rng = fastrand::Rng::with_seed(4);
    let text: Vec<u8> = (0..2_000).map(|_| b"ab"[rng.usize(..2)]).collect();
    for patterns in [&[&b"abab"[..]][..], &[b"aab", b"bbabb", b"ba"]] {
        for engine in Engine::ALL {
            let needles = Needles::new(patterns.iter().copied(), false);
            let mut scanner = engine.scanner(&needles, Some(Width::widest())).unwrap();
            let mut at = 0;
            scanner.begin_chunk();
            while at < text.len() {
                let ends_at = |end: usize| patterns.iter().any(|p| text[at..end].ends_with(p));
                let expected = (at..=text.len()).find(|&end| ends_at(end));
                assert_eq!(scanner.next_end(&text, at), expected, "{engine} from {at}");
                at = expected.unwrap_or(text.len()) + rng.usize(..5);
                scanner.reset();
            }
        }
    }
}

#[test]
fn rabin_karp_verifies_a_hash_collision() {
    // In base 1 the hash is the sum of the bytes, so "ba" collides with "ab".
    let needles = Needles::new([&b"ab"[..]], false);
    assert_eq!(rabin_karp::with_base(&needles, None, 1).next_end(b"ba.ab", 0), Some(5));
}

#[test]
fn a_failing_reader_loses_no_match() {
    use std::io::{self, Read};
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("broken"))
        }
    }
    let mut starts = Vec::new();
    let searcher = Searcher::new(Engine::Auto, ["b", "bcd"]).unwrap();
    let outcome = searcher.search_reader(b"abc".chain(Broken), |found| starts.push(found.start));
    assert_eq!((outcome.unwrap_err().to_string().as_str(), starts), ("broken", vec![1]));
}
