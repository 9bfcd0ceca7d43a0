//! Makes the engines, which find the longest string at a place, find the first of a list instead.

use std::collections::HashSet;

use crate::matcher::{Boundary, Rules};

/// Leaves out each string that starts with an earlier one, and so could never be the match.
/// O(length of a string × lengths in the list) for each string.
pub fn drop_hidden(strings: &mut Vec<&[u8]>, rules: Rules) {
    let has_one_length = || strings.iter().all(|string| string.len() == strings[0].len());
    if rules.boundary == Boundary::Line || !rules.ignore_case && has_one_length() {
        return;
    }
    let mut earlier: HashSet<Vec<u8>> = HashSet::with_capacity(strings.len());
    let mut is_earlier_length: Vec<bool> = Vec::new();
    strings.retain(|string| {
        let folded = folded(string, rules);
        is_earlier_length.resize(is_earlier_length.len().max(folded.len() + 1), false);
        let is_hidden = (1..folded.len()).any(|len| {
            is_earlier_length[len]
                && rules.allow_end(&folded[..], len)
                && earlier.contains(&folded[..len])
        });
        is_earlier_length[folded.len()] = true;
        earlier.insert(folded);
        !is_hidden
    });
}

/// The same bytes for all the strings that match each other.
pub fn folded(string: &[u8], rules: Rules) -> Vec<u8> {
    if !rules.ignore_case {
        return string.to_vec();
    } else if string.is_ascii() {
        return string.to_ascii_uppercase();
    }
    let mut folded = Vec::new();
    for (symbol, bytes) in rules.locale.symbols(string) {
        match char::from_u32(rules.locale.case_variants(symbol)[0]) {
            Some(letter) => folded.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
            None => folded.extend(&string[bytes]),
        }
    }
    folded
}
