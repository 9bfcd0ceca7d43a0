//! Recognises UTF-16 that has no byte-order mark, for a hint to the user.

use crate::decode::text::is_binary;

/// Enough to tell, and little enough to cost nothing.
const SAMPLE: usize = 4096;

/// The label to suggest if `head`, the start of an input, reads as UTF-16 text.
///
/// It must be almost all characters that writing uses, in one byte order more than the other,
/// and not be just as plausible as text of one byte a character.
pub fn looks_like_utf16(head: &[u8]) -> Option<&'static str> {
    let head = &head[..head.len().min(SAMPLE)];
    // Pairs of ASCII letters read as Chinese, but 8-bit text has no such bytes as these.
    let controls = head.iter().filter(|&&byte| is_binary(byte)).count();
    if head.len() < 4 || controls * 100 < head.len() {
        return None;
    }
    let (little, big) = (score(head, u16::from_le_bytes), score(head, u16::from_be_bytes));
    match little.cmp(&big) {
        std::cmp::Ordering::Greater => Some("utf-16le"),
        std::cmp::Ordering::Less => Some("utf-16be"),
        std::cmp::Ordering::Equal => None,
    }
}

/// How much like text the bytes are in one byte order, or `None` if they are not text.
fn score(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<usize> {
    let units = bytes.as_chunks().0;
    let (mut alphabetic, mut ideographic, mut separators, mut odd) = (0, 0, 0, 0);
    for character in char::decode_utf16(units.iter().copied().map(unit)) {
        match character.map_or(0xfffd, u32::from) {
            0 => return None,
            // Spaces, line ends, and the commas and stops of East Asia.
            0x09..=0x0d | 0x20 | 0x3000..=0x3002 | 0xff0c => separators += 1,
            // Gurmukhi and Gujarati, or else a byte and the newline of 8-bit text.
            0x0a00..=0x0aff if units.len() < 8 => odd += 1,
            // From Latin to Thai and Georgian; more Latin and Greek; punctuation, symbols, kana.
            0x1b | 0x21..=0x7e | 0xa0..=0x10ff | 0x1e00..=0x27bf | 0x3003..=0x30ff => {
                alphabetic += 1
            }
            // Han, Hangul, full-width forms and emoji.
            0x4e00..=0x9fff | 0xac00..=0xd7a3 | 0xff00..=0xffef | 0x1f000..=0x1faff => {
                ideographic += 1;
            }
            _ => odd += 1,
        }
    }
    let is_text = odd <= units.len() / 50 && (separators > 0 || ideographic == 0);
    is_text.then_some(4 * separators + 2 * alphabetic + ideographic)
}
