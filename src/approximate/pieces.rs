//! Cuts patterns into pieces that an engine can look for.

use crate::locale::Locale;

/// Each pattern cut between characters into `count` pieces of nearly equal length, or into
/// single characters if it has fewer. `None` if there is no pattern, or an empty one.
pub fn cut(patterns: &[&[u8]], count: usize, locale: Locale) -> Option<Vec<Vec<u8>>> {
    if patterns.is_empty() || patterns.iter().any(|pattern| pattern.is_empty()) {
        return None;
    }
    let mut pieces = Vec::new();
    for pattern in patterns {
        let starts = locale.symbols(pattern).map(|(_, bytes)| bytes.start);
        let edges: Vec<usize> = starts.chain([pattern.len()]).collect();
        let characters = edges.len() - 1;
        let count = count.min(characters);
        let edge = |nth: usize| edges[nth * characters / count];
        pieces.extend((0..count).map(|nth| pattern[edge(nth)..edge(nth + 1)].to_vec()));
    }
    pieces.sort_unstable();
    pieces.dedup();
    Some(pieces)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_are_whole_characters_and_never_empty() {
        let pieces = cut(&["abcdefg".as_bytes(), "éa".as_bytes()], 3, Locale::Utf8).unwrap();
        assert_eq!(pieces, ["a", "ab", "cd", "efg", "é"].map(str::as_bytes));
        assert_eq!(cut(&[b"ab", b""], 2, Locale::Utf8), None);
    }
}
