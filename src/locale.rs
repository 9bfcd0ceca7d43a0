//! What a character, a word and a letter's case are.

use std::sync::OnceLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// The first symbol past Unicode; byte `b` outside valid UTF-8 is the symbol `STRAY_BYTE + b`.
pub const STRAY_BYTE: u32 = 0x11_0000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Locale {
    Bytes,
    #[default]
    Utf8,
}

impl Locale {
    pub fn from_env() -> Self {
        if name_of("LC_CTYPE").contains("utf8") { Self::Utf8 } else { Self::Bytes }
    }

    /// The first character of non-empty `text`, as a symbol, and its length in bytes.
    #[inline]
    pub fn first_symbol(self, text: &[u8]) -> (u32, usize) {
        let lead = text[0];
        if lead.is_ascii() {
            return (lead.into(), 1);
        }
        let decoded = if self == Self::Utf8 { decode(lead, &text[1..]) } else { None };
        decoded.unwrap_or((STRAY_BYTE + u32::from(lead), 1))
    }

    /// Where to look for the next match: after `span`, or a character later if that is empty.
    #[inline]
    pub fn after_match(self, text: &[u8], span: &std::ops::Range<usize>) -> usize {
        match &text[span.end..] {
            _ if !span.is_empty() => span.end,
            [] => span.end + 1,
            rest => span.end + self.first_symbol(rest).1,
        }
    }

    /// Whether `at` lies between two bytes of one character.
    #[inline]
    pub fn splits_character(self, text: &[u8], at: usize) -> bool {
        text.get(at).is_some_and(|&byte| is_continuation(byte))
            && (1..=at.min(3)).any(|back| self.first_symbol(&text[at - back..]).1 > back)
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
    pub fn words(self) -> Words {
        if self == Self::Utf8 { Words::Glibc } else { Words::Ascii }
    }

    #[inline]
    pub fn starts_with_word(self, text: &[u8]) -> bool {
        self.words().starts(text)
    }

    #[inline]
    pub fn ends_with_word(self, text: &[u8]) -> bool {
        self.words().ends(text)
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

/// Whether the environment's locale is that of a language, in which accents do not change a letter.
pub fn collates() -> bool {
    let name = name_of("LC_COLLATE");
    !matches!(name.split('.').next(), Some("" | "c" | "posix"))
}

/// Reads `LC_ALL`, `category` and `LANG`; the first that is set decides.
fn name_of(category: &str) -> String {
    let mut names = ["LC_ALL", category, "LANG"].into_iter().filter_map(std::env::var_os);
    let name = names.find(|name| !name.is_empty()).unwrap_or(crate::sys::DEFAULT_LOCALE.into());
    name.to_string_lossy().to_ascii_lowercase().replace('-', "")
}

/// The code point and length of the UTF-8 character that starts with the non-ASCII `lead`.
#[inline]
fn decode(lead: u8, rest: &[u8]) -> Option<(u32, usize)> {
    let (len, least) = match lead {
        0xC2..=0xDF => (2, 0x80),
        0xE0..=0xEF => (3, 0x800),
        0xF0..=0xF4 => (4, 0x1_0000),
        _ => return None,
    };
    let append = |bits: u32, &byte| is_continuation(byte).then(|| bits << 6 | u32::from(byte & 63));
    let code = rest.get(..len - 1)?.iter().try_fold(u32::from(lead & 0x7F >> len), append)?;
    (code >= least && char::from_u32(code).is_some()).then_some((code, len))
}

/// Whether `byte` can only stand inside a UTF-8 character.
#[inline]
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Which characters words are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Words {
    Ascii,
    /// Those of glibc's C.UTF-8: letters, decimal digits and the underscore.
    Glibc,
    /// Those of Unicode's regular expressions, which add marks and connecting punctuation.
    Unicode,
}

impl Words {
    pub fn class(self) -> &'static ClassUnicode {
        static CLASSES: [OnceLock<ClassUnicode>; 3] = [const { OnceLock::new() }; 3];
        let sources = ["[[:word:]]", r"[\p{Alphabetic}\p{Nd}_]", r"\w"];
        CLASSES[self as usize].get_or_init(|| unicode_class(sources[self as usize]))
    }

    /// Whether `text` starts with a word character.
    #[inline]
    pub fn starts(self, text: &[u8]) -> bool {
        !text.is_empty() && self.holds(Locale::Utf8.first_symbol(text).0)
    }

    /// Whether `text` ends with a word character.
    #[inline]
    pub fn ends(self, text: &[u8]) -> bool {
        !text.is_empty() && self.holds(Locale::Utf8.last_symbol(text).0)
    }

    #[inline]
    fn holds(self, symbol: u32) -> bool {
        match u8::try_from(symbol) {
            Ok(byte) if byte.is_ascii() => byte == b'_' || byte.is_ascii_alphanumeric(),
            _ => self != Self::Ascii && class_contains(self.class(), symbol),
        }
    }
}

/// The characters of a class of several members, written in the syntax of `regex-syntax`.
pub fn unicode_class(source: &'static str) -> ClassUnicode {
    match regex_syntax::parse(source).map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => class,
        _ => unreachable!("{source} is a class"),
    }
}

/// Whether `class` holds the code point, in O(log ranges).
pub fn class_contains(class: &ClassUnicode, code_point: u32) -> bool {
    let ranges = class.ranges();
    let index = ranges.partition_point(|range| u32::from(range.end()) < code_point);
    ranges.get(index).is_some_and(|range| u32::from(range.start()) <= code_point)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_letters_decimal_digits_and_the_underscore() {
        for word in ["a", "Z", "7", "_", "é", "ª", "ж", "中", "٣", "Ⅷ", "𝒜"] {
            assert!(Locale::Utf8.starts_with_word(word.as_bytes()), "{word}");
            assert!(Locale::Utf8.ends_with_word(word.as_bytes()), "{word}");
        }
        for other in ["", " ", "-", "²", "½", "①", "×", "‿", "\u{301}", "\u{FEFF}", "😀"] {
            assert!(!Locale::Utf8.starts_with_word(other.as_bytes()), "{other}");
            assert!(!Locale::Utf8.ends_with_word(other.as_bytes()), "{other}");
        }
    }

    #[test]
    fn stray_bytes_are_not_words() {
        assert!(!Locale::Utf8.starts_with_word(b"\xE9a"));
        assert!(!Locale::Utf8.ends_with_word(b"\xC3\xA9\xA9"));
        assert!(!Locale::Bytes.starts_with_word("é".as_bytes()));
    }

    #[test]
    fn text_splits_the_same_way_from_both_ends() {
        // A cut-off character, a surrogate, an overlong form and a spare continuation byte.
        let text = b"a\xC3\xA9\xE4\xB8\xF0\x9F\x98\x80\xED\xA0\x80\xC0\x80\xE4\xB8\xAD\xAD";
        let lengths: Vec<_> = Locale::Utf8.symbols(text).map(|(_, span)| span.len()).collect();
        assert_eq!(lengths, [1, 2, 1, 1, 4, 1, 1, 1, 1, 1, 3, 1]);
        for (symbol, span) in Locale::Utf8.symbols(text) {
            assert_eq!(Locale::Utf8.last_symbol(&text[..span.end]), (symbol, span.len()));
        }
    }

    #[test]
    fn only_ascii_folds_in_the_byte_locale() {
        assert_eq!(Locale::Utf8.case_variants('k'.into()), [0x4B, 0x6B, 0x212A]);
        assert_eq!(Locale::Bytes.case_variants('k'.into()), [0x4B, 0x6B]);
        assert_eq!(Locale::Bytes.case_variants(STRAY_BYTE + 0xE9), [STRAY_BYTE + 0xE9]);
    }
}
