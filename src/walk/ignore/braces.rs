//! The `{a,b}` of ripgrep's globs, which git's wildcards lack. A glob is expanded into plain ones.

/// Each pair of braces multiplies the number of globs.
const MAX_EXPANSIONS: usize = 1 << 14;

/// With `is_strict`, a `[` that is never closed is an error. Otherwise it stands for itself.
pub fn expand(glob: &[u8], is_strict: bool) -> Result<Vec<Vec<u8>>, &'static str> {
    // For each open brace: what came before it, and its finished alternatives.
    let mut open: Vec<[Vec<Vec<u8>>; 2]> = Vec::new();
    let (mut current, mut rest) = (vec![Vec::new()], glob);
    while let Some(&first) = rest.first() {
        let (mut len, mut text) = (1, &rest[..1]);
        match (first, open.last_mut()) {
            (b'\\', _) => (len, text) = (2, rest.get(..2).ok_or("it ends in a backslash")?),
            (b'[', _) => match set_len(rest) {
                Some(set) if has_reversed_range(&rest[..set]) => return Err("a range is reversed"),
                Some(set) => (len, text) = (set, &rest[..set]),
                None if is_strict => return Err("a '[' is never closed"),
                None => text = br"\[",
            },
            (b'{', _) => {
                open.push([std::mem::replace(&mut current, vec![Vec::new()]), Vec::new()]);
                text = b"";
            }
            (b',', Some([_, finished])) => {
                finished.append(&mut current);
                (current, text) = (vec![Vec::new()], b"");
            }
            (b'}', _) => {
                let [before, mut choices] = open.pop().ok_or("a '}' has no '{'")?;
                choices.append(&mut current);
                if before.len() * choices.len() > MAX_EXPANSIONS {
                    return Err("it has too many alternatives");
                }
                for start in &before {
                    current.extend(choices.iter().map(|choice| [&start[..], choice].concat()));
                }
                text = b"";
            }
            _ => {}
        }
        current.iter_mut().for_each(|glob| glob.extend_from_slice(text));
        rest = &rest[len..];
    }
    if open.is_empty() { Ok(current) } else { Err("a '{' is never closed") }
}

/// The length of the set that `text` starts with. Its first member may be a `]`.
fn set_len(text: &[u8]) -> Option<usize> {
    let second = 2 + usize::from(matches!(text.get(1), Some(b'!' | b'^')));
    Some(second + memchr::memchr(b']', text.get(second..)?)? + 1)
}

fn has_reversed_range(set: &[u8]) -> bool {
    let mut rest = &set[1 + usize::from(matches!(set[1], b'!' | b'^'))..set.len() - 1];
    loop {
        rest = match rest {
            [low, b'-', high, ..] if low > high && high.is_ascii() => return true,
            [_, b'-', _, others @ ..] | [_, others @ ..] => others,
            [] => return false,
        };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn expanded(glob: &str) -> Result<String, &'static str> {
        expand(glob.as_bytes(), false).map(|all| String::from_utf8(all.join(&b' ')).unwrap())
    }

    #[test]
    fn braces_nest_and_can_be_quoted() {
        assert_eq!(expanded("a{b,c{d,e}}.{x,y}").unwrap(), "ab.x ab.y acd.x acd.y ace.x ace.y");
        assert_eq!(expanded(r"\{a,[{]\}[").unwrap(), r"\{a,[{]\}\[");
        for malformed in ["{a", "a}", "a\\", "[z-a]", &"{a,b}".repeat(20)] {
            assert!(expanded(malformed).is_err(), "{malformed}");
        }
        assert!(expand(b"[]", true).is_err());
    }
}
