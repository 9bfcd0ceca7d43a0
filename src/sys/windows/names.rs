//! Names are sequences of 16-bit units that need not be valid UTF-16. As bytes they are WTF-8: UTF-8 in
//! which a surrogate that has no partner is encoded as a character would be.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::os::windows::ffi::OsStringExt;

pub const SHELL_EXPANDS_WILDCARDS: bool = false;
pub const DEFAULT_LOCALE: &str = "C.UTF-8";

pub fn os_str(bytes: &[u8]) -> Cow<'_, OsStr> {
    match str::from_utf8(bytes) {
        Ok(text) => OsStr::new(text).into(),
        Err(_) => OsString::from_wide(&decode(bytes)).into(),
    }
}

pub fn os_string(bytes: Vec<u8>) -> OsString {
    String::from_utf8(bytes)
        .map_or_else(|error| OsString::from_wide(&decode(error.as_bytes())), OsString::from)
}

fn decode(mut bytes: &[u8]) -> Vec<u16> {
    let mut units = Vec::new();
    while let Some(chunk) = bytes.utf8_chunks().next() {
        units.extend(chunk.valid().encode_utf16());
        bytes = match &bytes[chunk.valid().len()..] {
            [] => break,
            [0xED, high @ 0xA0..=0xBF, low @ 0x80..=0xBF, rest @ ..] => {
                units.push(0xD000 | u16::from(high & 0x3F) << 6 | u16::from(low & 0x3F));
                rest
            }
            [_, rest @ ..] => {
                units.push(char::REPLACEMENT_CHARACTER as u16);
                rest
            }
        };
    }
    units
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_comes_back_from_its_bytes() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..1000 {
            let choices = [0x61, 0xE9, 0x20AC, 0xD7FF, 0xD800, 0xDBFF, 0xDC00, 0xDFFF];
            let units: Vec<_> = (0..rng.usize(..6)).filter_map(|_| rng.choice(choices)).collect();
            let name = OsString::from_wide(&units);
            assert_eq!(os_str(name.as_encoded_bytes()), name);
            assert_eq!(os_string(name.clone().into_encoded_bytes()), name);
        }
        assert_eq!(os_string(b"a\xff\xed\xa0".to_vec()), "a\u{FFFD}\u{FFFD}\u{FFFD}");
    }
}
