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
fn the_filter_vouches_for_most_bytes_before_a_nul_and_never_for_the_nul() {
    let mut rng = fastrand::Rng::with_seed(6);
    let mut filters: Vec<_> = Width::available()
        .flat_map(|width| {
            [&[&b"abcde"[..]][..], &[b"abcde", b"bcdef"]].map(|it| Filter::new(width, it, false))
        })
        .collect();
    let mut text = random_text(&mut rng, b"abcdef\x80", 30_000);
    for _ in 0..100 {
        let nul = rng.usize(..text.len());
        let replaced = std::mem::take(&mut text[nul]);
        for (nth, filter) in filters.iter_mut().enumerate() {
            filter.begin_chunk();
            let mut at = rng.usize(..100);
            while at < text.len() {
                at = filter.next_candidate(&text, at) + rng.usize(1..3_000);
            }
            let nul_free = filter.nul_free();
            assert!(!nul_free.contains(&nul), "{nul} in {nul_free:?}");
            let has_one_string = nth % 2 == 0;
            assert!(!has_one_string || nul_free.len() + 8_000 > nul, "{nul}, {nul_free:?}");
        }
        text[nul] = replaced;
    }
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
            assert_eq!(width.count(&text, range.clone(), b'\n', 0), expected, "{width:?}");
            assert_eq!(width.has_nul(&text, range.clone(), 0), expected.1, "{width:?}");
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

fn bit(stream: &[u64], at: usize) -> bool {
    stream[at / 64] >> (at % 64) & 1 != 0
}

#[test]
fn classes_agree_with_a_plain_loop() {
    let mut rng = fastrand::Rng::with_seed(4);
    let text: [[u8; 64]; 4] =
        std::array::from_fn(|row| std::array::from_fn(|at| (row * 64 + at) as u8));
    for round in 0..200 {
        // One range, two, and more than two tables of nibbles can hold.
        let edges: Vec<u8> = (0..[2, 4, 9, 200][round % 4]).map(|_| rng.u8(..)).collect();
        let is_member =
            |byte| edges.iter().filter(|&&edge| edge <= byte).count() % 2 == round / 4 % 2;
        let class = ByteClass::new(|byte| Some(is_member(byte)));
        for width in Width::available() {
            let mut members = [0; 4];
            width.classify::<1>(&class, &text, &mut members, &[]);
            assert!(
                (0..=255).all(|byte| bit(&members, byte.into()) == is_member(byte)),
                "{width:?}"
            );
            assert!(class.cost(width) > 0);
            let rest = &text.as_flattened()[rng.usize(..=256)..];
            let most = rng.usize(..=rest.len());
            let leading = rest[..most].iter().take_while(|&&byte| is_member(byte)).count();
            assert_eq!(width.leading_members(&class, rest, most), leading, "{width:?}");
        }
    }
}

#[test]
fn stream_operations_agree_with_plain_loops() {
    use streams::{LEAD, MAX_SHIFT};
    let mut rng = fastrand::Rng::with_seed(5);
    let positions = LEAD * 64..(LEAD + 20) * 64;
    for width in Width::available().flat_map(|width| [width; 20]) {
        let mut random = |word: fn(&mut fastrand::Rng) -> u64| -> Vec<u64> {
            (0..LEAD + 20).map(|index| if index < LEAD { 0 } else { word(&mut rng) }).collect()
        };
        let from = random(|rng| rng.u64(..) & rng.u64(..) & rng.u64(..));
        let mask = random(|rng| if rng.bool() { !0 } else { rng.u64(..) | rng.u64(..) });
        let (shift, mut to) = (rng.usize(1..=MAX_SHIFT), vec![0; LEAD + 20]);
        let check = |to: &[u64], expected: &dyn Fn(usize) -> bool| {
            let wrong =
                (positions.start..positions.end - 64).find(|&at| bit(to, at) != expected(at));
            assert_eq!(wrong, None, "{width:?}");
        };
        width.advance(&from, shift, &mask, None, &mut to);
        check(&to, &|at| bit(&from, at - shift) && bit(&mask, at));
        width.combine(&from, &mask, &mut to, |a, b| a ^ b);
        check(&to, &|at| bit(&from, at) != bit(&mask, at));
        width.with_bit_above(&mask, [[false, true], [false, false]], &mut to);
        check(&to, &|at| !bit(&mask, at) && bit(&mask, at + 1));
        width.fill(&from, &mask, false, &mut to);
        check(&to, &|at| {
            (0..=at).rev().take_while(|&it| bit(&mask, it)).any(|it| bit(&from, it - 1))
        });

        let first_above = |at: usize| (at + 1..positions.end).find(|&it| bit(&mask, it));
        let mut ends: Vec<_> =
            positions.clone().filter(|&at| bit(&from, at)).filter_map(first_above).collect();
        ends.dedup();
        assert_eq!(width.count_first_above(&from, &mask), ends.len());

        let text: [[u8; 64]; 2] = std::array::from_fn(|_| std::array::from_fn(|_| rng.u8(..129)));
        let mut reversed = [[0; 64]; 2];
        assert_eq!(width.reverse(&text, &mut reversed), text.as_flattened().is_ascii());
        assert!(reversed.as_flattened().iter().eq(text.as_flattened().iter().rev()));
    }
}
