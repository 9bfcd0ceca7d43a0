//! What the sorted suffixes of a string tell about its substrings.

use std::cmp::Reverse;
use std::ops::Range;

use super::suffix_array::{lcp_array, suffix_array};

/// The number of different non-empty substrings of `text`.
///
/// O(n log σ) time for σ different symbols, and O(n) memory, by a suffix array.
///
/// ```
/// // a, b, ab, ba, aba
/// assert_eq!(zgrep::strings::distinct_substrings(b"aba"), 5);
/// ```
pub fn distinct_substrings<T: Ord>(text: &[T]) -> u64 {
    Substrings::of(text).distinct
}

/// The longest substring that occurs in `text` at least twice; empty if no symbol repeats.
///
/// The occurrences may overlap. Of equally long repeats, this is the one that starts first.
/// O(n log σ) time for σ different symbols, and O(n) memory, by a suffix array.
///
/// ```
/// assert_eq!(zgrep::strings::longest_repeat(b"banana"), b"ana");
/// ```
pub fn longest_repeat<T: Ord>(text: &[T]) -> &[T] {
    &text[Substrings::of(text).longest_repeat]
}

/// Both figures, for the price of one suffix array.
pub(crate) struct Substrings {
    pub distinct: u64,
    /// The first occurrence.
    pub longest_repeat: Range<usize>,
}

impl Substrings {
    pub fn of<T: Ord>(text: &[T]) -> Self {
        let suffixes = suffix_array(text);
        let shared = lcp_array(text, &suffixes);

        // A suffix's prefixes are all new, but for those it shares with the suffix before it.
        let new_prefixes = suffixes.iter().zip(&shared).map(|(at, len)| text.len() - at - len);
        let distinct = new_prefixes.map(|count| count as u64).sum();

        // Suffixes that start with the same substring are next to each other.
        let repeats = (1..text.len()).map(|rank| {
            let start = suffixes[rank - 1].min(suffixes[rank]);
            start..start + shared[rank]
        });
        let longest = repeats.max_by_key(|repeat| (repeat.len(), Reverse(repeat.start)));
        Self { distinct, longest_repeat: longest.unwrap_or_default() }
    }
}
