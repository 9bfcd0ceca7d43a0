//! Each function against its definition.

use std::collections::HashSet;

use super::suffix_array::suffix_array;
use super::*;

/// Short texts over one to three letters, the empty one among them.
fn random_texts() -> impl Iterator<Item = Vec<u8>> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..1500).map(move |_| {
        let last_letter = rng.u8(b'a'..=b'c');
        (0..rng.usize(..32)).map(|_| rng.u8(b'a'..=last_letter)).collect()
    })
}

#[test]
fn the_prefix_function_holds_the_longest_borders() {
    for text in random_texts() {
        let border = |end| (0..end).rfind(|&len| text[..end].ends_with(&text[..len]));
        let expected: Vec<usize> = (1..=text.len()).filter_map(border).collect();
        assert_eq!(prefix_function(&text), expected, "{text:?}");
    }
}

#[test]
fn the_z_array_holds_the_longest_copies_of_a_prefix() {
    for text in random_texts() {
        let copy =
            |at| (1..text.len()).rfind(|&len| at > 0 && text[at..].starts_with(&text[..len]));
        let expected: Vec<usize> = (0..text.len()).map(|at| copy(at).unwrap_or(0)).collect();
        assert_eq!(z_array(&text), expected, "{text:?}");
    }
}

#[test]
fn periods_and_rotations_agree_with_trying_every_shift() {
    for text in random_texts() {
        let shortest = (1..=text.len()).find(|&shift| text.starts_with(&text[shift..]));
        assert_eq!(period(&text), shortest.unwrap_or(0), "{text:?}");
        let equal = (0..text.len()).filter(|&by| [&text[by..], &text[..by]].concat() == text);
        assert_eq!(equal_rotations(&text), equal.count(), "{text:?}");
    }
}

#[test]
fn the_suffix_array_is_sorted() {
    // Fibonacci words drive the recursion deepest.
    let fibonacci = std::iter::successors(Some((b"a".to_vec(), b"b".to_vec())), |(word, last)| {
        Some(([&word[..], last].concat(), word.clone()))
    });
    for text in random_texts().chain(fibonacci.map(|(word, _)| word).take(16)) {
        let mut expected: Vec<usize> = (0..text.len()).collect();
        expected.sort_by_key(|&at| &text[at..]);
        assert_eq!(suffix_array(&text), expected, "{text:?}");
    }
}

#[test]
fn substring_figures_agree_with_listing_every_substring() {
    for text in random_texts() {
        let longest_first = || (1..=text.len()).rev().flat_map(|len| text.windows(len));
        let distinct: HashSet<&[u8]> = longest_first().collect();
        assert_eq!(distinct_substrings(&text), distinct.len() as u64, "{text:?}");
        let repeats = |part: &&[u8]| text.windows(part.len()).filter(|it| it == part).count() > 1;
        assert_eq!(longest_repeat(&text), longest_first().find(repeats).unwrap_or_default());
    }
}

#[test]
fn a_million_equal_letters_overlap_themselves() {
    let text = vec![b'a'; 1_000_000];
    assert_eq!(distinct_substrings(&text), 1_000_000);
    assert_eq!(longest_repeat(&text).len(), 999_999);
    assert_eq!(z_array(&text)[1], 999_999);
    assert_eq!(equal_rotations(&text), 1_000_000);
}

#[test]
fn the_count_of_substrings_outgrows_32_bits() {
    let text: Vec<u32> = (0..100_000).collect();
    assert_eq!(distinct_substrings(&text), 5_000_050_000);
}
