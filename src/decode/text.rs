//! Tells text from binary data.

/// Whether no text of one byte a character has this byte. Bells, backspaces, form feeds, escapes
/// and the separators of ASCII do occur.
pub fn is_binary(byte: u8) -> bool {
    matches!(byte, 0..=6 | 0x0e..=0x1a)
}

pub fn has_binary(bytes: &[u8]) -> bool {
    bytes.iter().copied().any(is_binary)
}

/// Whether `bytes` are UTF-8, but for a last character that may be cut.
pub fn starts_as_utf8(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).err().is_none_or(|error| error.error_len().is_none())
}
