//! What a character, a word and a letter's case are.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

/// The first symbol past Unicode; byte `b` outside valid UTF-8 is the symbol `STRAY_BYTE + b`.
pub const STRAY_BYTE: u32 = 0x11_0000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Locale {
    Bytes,
    #[default]
    Utf8,
}

impl Locale {
    /// Reads `LC_ALL`, `LC_CTYPE` and `LANG`; the first that is set decides.
    pub fn from_env() -> Self {
        let name = ["LC_ALL", "LC_CTYPE", "LANG"]
            .into_iter()
            .filter_map(std::env::var_os)
            .find(|name| !name.is_empty())
            .map(|name| name.to_string_lossy().to_ascii_lowercase().replace('-', ""));
        if name.is_some_and(|name| name.contains("utf8")) { Self::Utf8 } else { Self::Bytes }
    }

    /// The first character of non-empty `text`, as a symbol, and its length in bytes.
    #[inline]
    pub fn first_symbol(self, text: &[u8]) -> (u32, usize) {
        let lead = text[0];
        if lead.is_ascii() {
            return (lead.into(), 1);
        }
        let encoded = text.get(..lead.leading_ones() as usize).filter(|_| self == Self::Utf8);
        match encoded.and_then(|bytes| str::from_utf8(bytes).ok()?.chars().next()) {
            Some(letter) => (letter.into(), letter.len_utf8()),
            None => (STRAY_BYTE + u32::from(lead), 1),
        }
    }

    /// The last character of non-empty `text`, as a symbol, and its length in bytes.
    #[inline]
    pub fn last_symbol(self, text: &[u8]) -> (u32, usize) {
        let tail = text.iter().rev().take(3).take_while(|&&byte| is_continuation(byte)).count();
        match self.first_symbol(&text[text.len().saturating_sub(tail + 1)..]) {
            whole if whole.1 == tail + 1 => whole,
            _ => self.first_symbol(&text[text.len() - 1..]),
        }
    }

    /// Each character of `text`, as a symbol with the bytes that it covers.
    pub fn symbols(self, text: &[u8]) -> impl Iterator<Item = (u32, std::ops::Range<usize>)> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let (symbol, len) = self.first_symbol(text.get(at..).filter(|rest| !rest.is_empty())?);
            at += len;
            Some((symbol, at - len..at))
        })
    }

    #[inline]
    pub fn starts_with_word(self, text: &[u8]) -> bool {
        !text.is_empty() && is_word(self.first_symbol(text).0)
    }

    #[inline]
    pub fn ends_with_word(self, text: &[u8]) -> bool {
        !text.is_empty() && is_word(self.last_symbol(text).0)
    }

    /// Every symbol that equals `symbol` when case is ignored, itself included, in ascending order.
    pub fn case_variants(self, symbol: u32) -> Vec<u32> {
        let Some(letter) = char::from_u32(symbol) else { return vec![symbol] };
        let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
        class.case_fold_simple();
        let variants = class.iter().flat_map(|range| range.start()..=range.end());
        variants.filter(|other| self == Self::Utf8 || other.is_ascii()).map(u32::from).collect()
    }
}

/// Whether `byte` can only stand inside a UTF-8 character.
#[inline]
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Whether `symbol` is a letter, a digit or the underscore.
#[inline]
fn is_word(symbol: u32) -> bool {
    char::from_u32(symbol).is_some_and(|letter| letter == '_' || letter.is_alphanumeric())
}
