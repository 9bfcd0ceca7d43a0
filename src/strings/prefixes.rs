//! Where a string's prefixes occur again.

/// For each position, the length of the longest proper prefix of `text` that ends there.
///
/// This is the Knuth–Morris–Pratt table, also called `lps` or the failure function.
/// O(n) time and memory: the border grows by at most one a step, and each fallback shrinks it.
///
/// ```
/// assert_eq!(zgrep::strings::prefix_function(b"abacaba"), [0, 0, 1, 0, 1, 2, 3]);
/// ```
pub fn prefix_function<T: PartialEq>(text: &[T]) -> Vec<usize> {
    let mut borders = vec![0; text.len()];
    let mut border = 0;
    for (at, symbol) in text.iter().enumerate().skip(1) {
        while border > 0 && text[border] != *symbol {
            border = borders[border - 1];
        }
        if text[border] == *symbol {
            border += 1;
        }
        borders[at] = border;
    }
    borders
}

/// For each position, the length of the longest prefix of `text` that starts there; 0 for the
/// first position.
///
/// O(n) time and memory: each successful comparison moves the end of the Z-box to the right.
///
/// ```
/// assert_eq!(zgrep::strings::z_array(b"abacaba"), [0, 0, 1, 0, 3, 0, 1]);
/// ```
pub fn z_array<T: PartialEq>(text: &[T]) -> Vec<usize> {
    let mut z = vec![0; text.len()];
    // Of the copies of a prefix found so far, the one that ends last.
    let mut z_box = 0..0;
    for at in 1..text.len() {
        let known = if at < z_box.end { z[at - z_box.start].min(z_box.end - at) } else { 0 };
        z[at] = known + longest_common_prefix(&text[known..], &text[at + known..]).len();
        if at + z[at] > z_box.end {
            z_box = at..at + z[at];
        }
    }
    z
}

/// The smallest shift after which `text` agrees with itself; 0 for an empty text.
///
/// The period need not divide the length. O(n) time and memory.
///
/// ```
/// use zgrep::strings::period;
///
/// assert_eq!(period(b"abcabcab"), 3);
/// assert_eq!(period(b"abcd"), 4);
/// ```
pub fn period<T: PartialEq>(text: &[T]) -> usize {
    prefix_function(text).last().map_or(0, |border| text.len() - border)
}

/// How many of the n rotations of `text` equal it, the rotation by 0 included; 0 for an empty text.
///
/// O(n) time and memory.
///
/// ```
/// use zgrep::strings::equal_rotations;
///
/// assert_eq!(equal_rotations(b"ababab"), 3);
/// assert_eq!(equal_rotations(b"ababa"), 1);
/// ```
pub fn equal_rotations<T: PartialEq>(text: &[T]) -> usize {
    match period(text) {
        0 => 0,
        period if text.len().is_multiple_of(period) => text.len() / period,
        _ => 1,
    }
}

/// The longest prefix of `first` that is also a prefix of `second`.
///
/// Time linear in the answer, and no memory.
///
/// ```
/// use zgrep::strings::longest_common_prefix;
///
/// assert_eq!(longest_common_prefix(b"flower", b"flow"), b"flow");
///
/// let words = ["flower", "flow", "flight"].map(str::as_bytes);
/// assert_eq!(words.into_iter().reduce(longest_common_prefix), Some(&b"fl"[..]));
/// ```
pub fn longest_common_prefix<'a, T: PartialEq>(first: &'a [T], second: &[T]) -> &'a [T] {
    &first[..first.iter().zip(second).take_while(|(one, other)| one == other).count()]
}
