//! `--smart-case`: case is ignored unless a pattern holds a capital letter.

/// Whether `patterns` spell some letter, and only in lower case. Unless they `are_fixed`, the
/// letters of escapes, flags, and the names of groups and classes do not count.
pub fn is_all_lower_case(patterns: &[&[u8]], are_fixed: bool) -> bool {
    let mut has_literal = false;
    for pattern in patterns.iter().map(|pattern| String::from_utf8_lossy(pattern)) {
        let mut rest = &*pattern;
        while let Some(letter) = rest.chars().next() {
            let skipped = if are_fixed { None } else { syntax_len(rest) };
            if skipped.is_none() && letter.is_uppercase() {
                return false;
            }
            has_literal |= skipped.is_none() && (letter.is_alphanumeric() || letter == '_');
            rest = rest.get(skipped.unwrap_or(letter.len_utf8())..).unwrap_or_default();
        }
    }
    has_literal
}

/// The length of the piece of syntax that `text` starts with, if it holds letters or digits.
fn syntax_len(text: &str) -> Option<usize> {
    let through = |ends: &[char]| text.find(ends).map(|at| at + 1);
    match text.as_bytes() {
        [b'\\', b'p' | b'P' | b'x' | b'u' | b'U' | b'b', b'{', ..]
        | [b'{', b'0'..=b'9' | b',', ..] => through(&['}']),
        [b'\\', b'p' | b'P', _, ..] => Some(3),
        [b'\\', b'x', _, _, ..] => Some(4),
        [b'\\', next, ..] if next.is_ascii() => Some(2),
        [b'(', b'?', b'=' | b'!', ..] | [b'(', b'?', b'<', b'=' | b'!', ..] => None,
        [b'(', b'?', ..] => through(&[':', ')', '>']),
        [b'[', b':', ..] => through(&[']']),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_literal_capitals_count() {
        for pattern in
            ["hit", r"a\W\S", r"é\p{Lu}\PL", "(?P<Name>a)", "(?U)a", "[[:upper:]]a", r"a\xFF"]
        {
            assert!(is_all_lower_case(&[pattern.as_bytes()], false), "{pattern}");
        }
        for pattern in ["Hit", "[A-Z]a", "aÉ", r"\\W", "(?<=A)b", r"\p{Ll}{2}", ""] {
            assert!(!is_all_lower_case(&[pattern.as_bytes()], false), "{pattern}");
        }
        assert!(!is_all_lower_case(&[br"a\W"], true));
    }
}
