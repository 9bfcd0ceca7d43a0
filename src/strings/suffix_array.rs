//! The suffix array by induced sorting (SA-IS), and its LCP array by Kasai's algorithm.

use std::collections::BTreeMap;

use super::longest_common_prefix;

/// A slot of the suffix array that is not filled yet.
const VACANT: usize = usize::MAX;

/// The starts of the suffixes of `text`, in sorted order.
///
/// O(n log σ) time to number the σ different symbols, then O(n).
pub fn suffix_array<T: Ord>(text: &[T]) -> Vec<usize> {
    let mut ranks = BTreeMap::new();
    for symbol in text {
        ranks.insert(symbol, 0);
    }
    for (rank, slot) in ranks.values_mut().enumerate() {
        *slot = rank;
    }
    let ranked: Vec<usize> = text.iter().map(|symbol| ranks[symbol]).collect();
    sort_suffixes(&ranked, ranks.len())
}

/// For each of the sorted `suffixes`, how long a prefix it shares with the one before it.
///
/// O(n): going by position in the text, that length drops by at most one a step.
pub fn lcp_array<T: PartialEq>(text: &[T], suffixes: &[usize]) -> Vec<usize> {
    let mut ranks = vec![0; text.len()];
    for (rank, &at) in suffixes.iter().enumerate() {
        ranks[at] = rank;
    }
    let mut shared = vec![0; text.len()];
    let mut known = 0;
    for (at, &rank) in ranks.iter().enumerate() {
        if rank > 0 {
            let before = suffixes[rank - 1];
            let more = longest_common_prefix(&text[at + known..], &text[before + known..]);
            shared[rank] = known + more.len();
        }
        known = shared[rank].saturating_sub(1);
    }
    shared
}

/// SA-IS, for symbols in `0..alphabet_len`.
///
/// O(n): at most every second suffix is an LMS suffix, so each recursion halves the text.
fn sort_suffixes(text: &[usize], alphabet_len: usize) -> Vec<usize> {
    if text.is_empty() {
        return Vec::new();
    }
    let sorter = InducedSorter::new(text, alphabet_len);
    let lms: Vec<usize> = (0..text.len()).filter(|&at| sorter.is_lms(at)).collect();

    // Inducing from any order sorts the LMS substrings. Equal ones get the same name.
    let mut sorted_lms = sorter.induce(&lms);
    sorted_lms.retain(|&at| sorter.is_lms(at));
    let mut names = vec![0; text.len().div_ceil(2)];
    let mut last_name = 0;
    for pair in sorted_lms.windows(2) {
        last_name += usize::from(sorter.lms_substring(pair[0]) != sorter.lms_substring(pair[1]));
        names[pair[1] / 2] = last_name;
    }

    // Ties are broken by what follows, which is to sort the suffixes of the string of names.
    if last_name + 1 < lms.len() {
        let reduced: Vec<usize> = lms.iter().map(|at| names[at / 2]).collect();
        sorted_lms = sort_suffixes(&reduced, last_name + 1).iter().map(|&nth| lms[nth]).collect();
    }
    sorter.induce(&sorted_lms)
}

/// A non-empty text with the type of each suffix: S if smaller than the next one, L if larger.
struct InducedSorter<'a> {
    text: &'a [usize],
    is_s_type: Vec<bool>,
    /// The suffixes that start with symbol `c` go to the slots `buckets[c]..buckets[c + 1]`.
    buckets: Vec<usize>,
}

impl<'a> InducedSorter<'a> {
    fn new(text: &'a [usize], alphabet_len: usize) -> Self {
        let mut is_s_type = vec![false; text.len()];
        for at in (0..text.len() - 1).rev() {
            is_s_type[at] =
                text[at] < text[at + 1] || (text[at] == text[at + 1] && is_s_type[at + 1]);
        }
        let mut buckets = vec![0; alphabet_len + 1];
        for &symbol in text {
            buckets[symbol + 1] += 1;
        }
        for symbol in 0..alphabet_len {
            buckets[symbol + 1] += buckets[symbol];
        }
        Self { text, is_s_type, buckets }
    }

    /// Whether the suffix at `at` is the leftmost of a run of S-type suffixes that follows an L.
    fn is_lms(&self, at: usize) -> bool {
        at > 0 && self.is_s_type[at] && !self.is_s_type[at - 1]
    }

    /// The text from one LMS position to the next; `None` for the last, which equals no other.
    fn lms_substring(&self, start: usize) -> Option<&[usize]> {
        let end = (start + 1..self.text.len()).find(|&at| self.is_lms(at))?;
        Some(&self.text[start..=end])
    }

    /// Derives the order of all suffixes from that of the LMS suffixes.
    fn induce(&self, lms: &[usize]) -> Vec<usize> {
        let text = self.text;
        let mut suffixes = vec![VACANT; text.len()];
        let mut tails = self.buckets[1..].to_vec();
        for &at in lms.iter().rev() {
            tails[text[at]] -= 1;
            suffixes[tails[text[at]]] = at;
        }

        // An L-type suffix sorts after the one that follows it. The empty suffix goes first.
        let mut heads = self.buckets.clone();
        for slot in 0..=text.len() {
            let next = if slot == 0 { text.len() } else { suffixes[slot - 1] };
            if next != VACANT && next > 0 && !self.is_s_type[next - 1] {
                suffixes[heads[text[next - 1]]] = next - 1;
                heads[text[next - 1]] += 1;
            }
        }

        // An S-type suffix sorts before the one that follows it.
        tails.copy_from_slice(&self.buckets[1..]);
        for slot in (0..text.len()).rev() {
            let next = suffixes[slot];
            if next != VACANT && next > 0 && self.is_s_type[next - 1] {
                tails[text[next - 1]] -= 1;
                suffixes[tails[text[next - 1]]] = next - 1;
            }
        }
        suffixes
    }
}
