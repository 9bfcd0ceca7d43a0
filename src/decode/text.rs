//! Tells text from binary data.

/// Whether no text of one byte a character has this byte. Bells, backspaces, form feeds, escapes
/// and the separators of ASCII do occur.
pub fn is_binary(byte: u8) -> bool {
    (byte <= 6) | (0x0e..=0x1a).contains(&byte)
}

pub fn has_binary(bytes: &[u8]) -> bool {
    // A block without an early exit becomes vector code.
    let has_one = |block: &[u8]| block.iter().fold(false, |any, &byte| any | is_binary(byte));
    let (blocks, rest) = bytes.as_chunks::<32>();
    blocks.iter().any(|block| has_one(block)) || has_one(rest)
}

/// Whether `bytes` are UTF-8, but for a last character that may be cut.
pub fn starts_as_utf8(bytes: &[u8]) -> bool {
    str::from_utf8(bytes).err().is_none_or(|error| error.error_len().is_none())
}
