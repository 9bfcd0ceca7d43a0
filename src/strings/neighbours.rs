//! An order of a string's characters that keeps alphabet neighbours apart.

/// All the code points of `text`, ordered so that no two side by side are neighbours in the
/// alphabet from `a` to `z`; `None` if there is no such order.
///
/// Case is ignored, `a` and `z` are not neighbours, and any other character has no neighbour.
///
/// Letters in odd places of the alphabet can all stand together, and so can those in even places.
/// Any order has a seam between the two groups, so one exists exactly if some seam is allowed.
/// O(n log n) time, for sorting.
pub fn without_neighbours(text: &[u32]) -> Option<Vec<u32>> {
    let [mut odd, others, mut even] = [Some(1), None, Some(0)].map(|parity| {
        let in_group = |&symbol: &u32| place(symbol).map(|place| place % 2) == parity;
        let mut group: Vec<u32> = text.iter().copied().filter(in_group).collect();
        group.sort_unstable_by_key(|&symbol| (place(symbol), symbol));
        group
    });
    if others.is_empty() && !odd.is_empty() && !even.is_empty() {
        // The two letters farthest apart are the first of one group and the last of the other.
        if are_neighbours(odd[odd.len() - 1], even[0]) {
            odd.reverse();
            even.reverse();
        }
        if are_neighbours(odd[odd.len() - 1], even[0]) {
            return None;
        }
    }
    Some([odd, others, even].concat())
}

/// The place of a letter in the alphabet, from 1.
fn place(symbol: u32) -> Option<u8> {
    let letter = u8::try_from(symbol).ok().filter(u8::is_ascii_alphabetic)?;
    Some(letter.to_ascii_lowercase() - b'a' + 1)
}

fn are_neighbours(one: u32, other: u32) -> bool {
    place(one).zip(place(other)).is_some_and(|(one, other)| one.abs_diff(other) == 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn order(text: &str) -> Option<String> {
        let symbols: Vec<u32> = text.chars().map(u32::from).collect();
        Some(without_neighbours(&symbols)?.into_iter().filter_map(char::from_u32).collect())
    }

    fn some_order_exists(last: u32, rest: &[u32]) -> bool {
        rest.is_empty()
            || (0..rest.len()).any(|next| {
                !are_neighbours(last, rest[next])
                    && some_order_exists(rest[next], &[&rest[..next], &rest[next + 1..]].concat())
            })
    }

    #[test]
    fn named_cases() {
        assert_eq!(order("abcd").as_deref(), Some("cadb"));
        assert_eq!(order("za").as_deref(), Some("az"));
        assert_eq!(order("ab1").as_deref(), Some("a1b"));
        assert_eq!(order("").as_deref(), Some(""));
        assert_eq!(order("aabccb"), None);
        assert_eq!(order("aB"), None);
    }

    #[test]
    fn finds_an_order_whenever_one_exists() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let alphabet = &b"bcaBdeC-"[..rng.usize(2..=8)];
            let mut text: Vec<u32> =
                (0..rng.usize(..7)).map(|_| alphabet[rng.usize(..alphabet.len())].into()).collect();
            let Some(mut found) = without_neighbours(&text) else {
                assert!(!some_order_exists(0, &text), "{text:?}");
                continue;
            };
            assert!(!found.windows(2).any(|pair| are_neighbours(pair[0], pair[1])), "{found:?}");
            found.sort_unstable();
            text.sort_unstable();
            assert_eq!(found, text);
        }
    }
}
