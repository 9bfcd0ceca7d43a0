//! Finds values in a line of JSON without checking the rest, which may be cut off.

use super::keys::string_end;
use super::prefix::STAMP_REACH;

/// Whether `text` starts as an object with a key does.
#[inline]
pub fn is_object(text: &[u8]) -> bool {
    text.strip_prefix(b"{").is_some_and(|rest| rest.trim_ascii_start().starts_with(b"\""))
}

/// Where the line's object starts, which may be after a prefix such as a container's name.
#[inline]
pub fn object_start(line: &[u8]) -> Option<usize> {
    let at = match line.first()? {
        b'{' => 0,
        b' ' | b'\t' => return None,
        _ => memchr::memchr(b'{', &line[..line.len().min(STAMP_REACH)])?,
    };
    is_object(&line[at..]).then_some(at)
}

/// Each key of the object at `start`, and where its value starts. Takes linear time.
pub fn members(line: &[u8], start: usize) -> impl Iterator<Item = (&[u8], usize)> {
    let (mut at, mut depth) = (start, 0_usize);
    let after_spaces = |at: usize| line.len() - line[at..].trim_ascii_start().len();
    std::iter::from_fn(move || {
        loop {
            let byte = *line.get(at)?;
            at += 1;
            match byte {
                b'{' | b'[' => depth += 1,
                b'}' | b']' => depth = depth.checked_sub(1).filter(|&depth| depth > 0)?,
                b'"' => {
                    let text = &line[at..string_end(line, at)?];
                    at = after_spaces(at + text.len() + 1);
                    if depth == 1 && line.get(at) == Some(&b':') {
                        at = after_spaces(at + 1);
                        return Some((text, at));
                    }
                }
                _ => {}
            }
        }
    })
}

/// Where the value of `path` starts in the object at `start`. `a.b` is a nested key, or one with a
/// dot.
#[inline]
pub fn value_of(line: &[u8], start: usize, path: &[u8]) -> Option<usize> {
    // Most logs put the time first.
    let first = line[start..].strip_prefix(b"{\"").and_then(|rest| rest.strip_prefix(path));
    if let Some([b'"', b':', b'"' | b'0'..=b'9', ..]) = first {
        return Some(start + path.len() + 4);
    }
    members(line, start).find_map(|(key, at)| match path.strip_prefix(key)? {
        [] => Some(at),
        [b'.', rest @ ..] if is_object(&line[at..]) => value_of(line, at, rest),
        _ => None,
    })
}
