use super::*;

fn random_text(rng: &mut fastrand::Rng, alphabet: &[u8], len: usize) -> Vec<u8> {
    (0..len).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

/// The positions that the filter does not skip.
fn candidates(filter: &mut Filter, text: &[u8]) -> Vec<usize> {
    filter.begin_chunk();
    let first = filter.next_candidate(text, 0);
    std::iter::successors(Some(first), |&at| {
        (at < text.len()).then(|| filter.next_candidate(text, at + 1))
    })
    .collect()
}

#[test]
fn the_filter_never_skips_an_occurrence() {
    let mut rng = fastrand::Rng::with_seed(1);
    let alphabets: [&[u8]; 4] = [b"ab", b"ACGT", b"abcdeABCDE\0\xE1\xC1 [{", b"0123456789abcdef"];
    for round in 0..64 {
        // Some texts are long enough for the filter to tune itself.
        let len = if round % 8 < 2 { 100_000 } else { rng.usize(50..9_000) };
        let text = random_text(&mut rng, alphabets[round / 8 % 4], len);
        let shortest = rng.usize(1..20);
        let mut strings: Vec<&[u8]> = (0..[1, 3, 20, 90][rng.usize(..4)])
            .map(|_| &text[rng.usize(..len - 40)..][..shortest + rng.usize(..6)])
            .collect();
        strings.sort();
        let fold = rng.bool();
        let occurs = |at: usize, string: &[u8]| {
            let window = text.get(at..at + string.len()).unwrap_or_default();
            if fold { window.eq_ignore_ascii_case(string) } else { window == string }
        };
        let starts: Vec<_> = (0..len).filter(|&at| strings.iter().any(|s| occurs(at, s))).collect();
        for width in Width::available() {
            let found = candidates(&mut Filter::new(width, &strings, fold), &text);
            let missed = starts.iter().find(|start| found.binary_search(start).is_err());
            assert_eq!(missed, None, "round {round}, {width:?}");
        }
    }
}

#[test]
fn tuning_finds_the_one_byte_that_tells() {
    let text = vec![b'a'; 1 << 20];
    let pattern = [&text[..7], b"e", &text[..40]].concat();
    for width in Width::available() {
        let found = candidates(&mut Filter::new(width, &[&pattern], false), &text);
        let late = found.iter().filter(|&&at| at > text.len() / 2).count();
        assert!(late < 100, "{width:?} left {late} candidates");
    }
}

#[test]
fn the_filter_rests_when_everything_is_a_candidate() {
    let text = vec![b'a'; 1 << 20];
    let mut filter = Filter::new(Width::widest(), &[b"aaa"], false);
    assert_eq!(filter.next_candidate(&text, 0), 0);
    assert!(filter.resting_until() > 10_000);
}

#[test]
fn counting_agrees_with_a_plain_loop() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..2_000 {
        let mut text = random_text(&mut rng, b"a\n\x8A\x80", 300);
        text[rng.usize(..300)] = 0;
        let start = rng.usize(..300);
        let range = start..rng.usize(start..=300);
        let part = &text[range.clone()];
        let expected = (part.iter().filter(|&&b| b == b'\n').count() as u64, part.contains(&0));
        for width in Width::available() {
            assert_eq!(width.count(&text, range.clone(), b'\n'), expected, "{width:?}");
        }
    }
}

#[test]
fn stops_agree_with_a_plain_loop() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut answers = 0;
    for line_len in [2, 50, 3_000] {
        let mut text = vec![b'a'; 40_000];
        for _ in 0..text.len() / line_len {
            text[rng.usize(..40_000)] = [b'\n', 0][rng.usize(..2)];
        }
        for width in Width::available() {
            let (mut stops, mut from) = (Stops::new(width, &text, [b'\n', 0]), 0);
            while from <= text.len() {
                if let found @ Some(_) = stops.first_from(from) {
                    assert_eq!(found, (from..text.len()).find(|&at| text[at] != b'a'));
                    answers += 1;
                }
                from += rng.usize(..200);
            }
        }
    }
    assert!(answers > 500);
}
