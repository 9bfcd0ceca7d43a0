//! `@shape`: what is left of a message without its time and its numbers.

use std::ops::Range;

/// Appends `text` without the `stamp`, and with `*` for each word that holds a digit. It takes
/// linear time.
pub fn append_shape(text: &[u8], stamp: Option<Range<usize>>, shape: &mut Vec<u8>) {
    let Some(mut stamp) = stamp else { return append_words(text.trim_ascii(), shape) };
    if text[..stamp.start].ends_with(b"[") && text[stamp.end..].starts_with(b"]") {
        stamp = stamp.start - 1..stamp.end + 1;
    }
    let (before, after) =
        (text[..stamp.start].trim_ascii_start(), text[stamp.end..].trim_ascii_end());
    let is_apart = before.last().is_none_or(u8::is_ascii_whitespace);
    append_words(if after.is_empty() { before.trim_ascii_end() } else { before }, shape);
    append_words(if is_apart { after.trim_ascii_start() } else { after }, shape);
}

/// Blanks, quotes, brackets, `=`, `,` and `;` part words, so that the keys of pairs and of JSON stay.
/// An address, a path or a duration is one word.
fn append_words(text: &[u8], shape: &mut Vec<u8>) {
    let parts_words = |byte: u8| {
        byte <= b' '
            || matches!(
                byte,
                b'"' | b'\'' | b'(' | b')' | b'[' | b']' | b'{' | b'}' | b'=' | b',' | b';'
            )
    };
    let mut at = 0;
    while at < text.len() {
        // A colon between words stays too, but not one within a word.
        if parts_words(text[at]) || text[at] == b':' {
            shape.push(text[at]);
            at += 1;
            continue;
        }
        let rest = &text[at..];
        let mut word = &rest[..rest.iter().position(|&it| parts_words(it)).unwrap_or(rest.len())];
        word = word.strip_suffix(b":").unwrap_or(word);
        shape.extend_from_slice(if word.iter().any(u8::is_ascii_digit) { b"*" } else { word });
        at += word.len();
    }
}
