//! Compares text without regard to case.

/// `text` in one case. No other letter becomes one of ASCII, so the ASCII in two texts that fold
/// alike differs only in its own case.
pub fn folded<'a>(text: &[u8], buffer: &'a mut Vec<u8>) -> &'a [u8] {
    buffer.clear();
    if text.is_ascii() {
        buffer.extend(text.iter().map(u8::to_ascii_lowercase));
        return buffer;
    }
    // A mapped file can change while it is read, which a `str` must not.
    let text = text.to_vec();
    for chunk in text.utf8_chunks() {
        for letter in chunk.valid().chars() {
            let upper = only(letter.to_uppercase()).unwrap_or(letter);
            let lower = only(upper.to_lowercase()).filter(|it| it.is_ascii() == letter.is_ascii());
            buffer.extend_from_slice(lower.unwrap_or(letter).encode_utf8(&mut [0; 4]).as_bytes());
        }
        buffer.extend_from_slice(chunk.invalid());
    }
    buffer
}

fn only(mut letters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if letters.len() == 1 { letters.next() } else { None }
}
