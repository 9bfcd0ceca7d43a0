//! Sets of characters: the named classes as glibc defines them, case closure and complement.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use crate::locale::{Locale, unicode_class};
use crate::matcher::Rules;

pub fn range(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(first, last)])
}

pub fn none() -> ClassUnicode {
    ClassUnicode::empty()
}

/// The class `[:name:]`.
pub fn named(name: &[u8], locale: Locale) -> Option<ClassUnicode> {
    let (ascii, unicode) = match name {
        b"alnum" => ("[[:alnum:]]", r"[\p{Alphabetic}\p{Nd}]"),
        b"alpha" => ("[[:alpha:]]", r"[\p{Alphabetic}\p{Nd}--0-9]"),
        b"blank" => ("[[:blank:]]", r"[\t\p{Zs}--\xA0\u2007\u202F]"),
        b"cntrl" => ("[[:cntrl:]]", r"[\p{Cc}\u2028\u2029]"),
        b"digit" => ("[[:digit:]]", "[[:digit:]]"),
        b"graph" => ("[[:graph:]]", r"[[^\p{Cn}\p{Cc}\p{Z}]\xA0\u2007\u202F]"),
        b"lower" => ("[[:lower:]]", r"[\p{Lowercase}\u01C5\u01C8\u01CB\u01F2]"),
        b"print" => ("[[:print:]]", r"[^\p{Cn}\p{Cc}\u2028\u2029]"),
        b"punct" => ("[[:punct:]]", r"[[^\p{Cn}\p{Cc}\p{Z}\p{Alphabetic}\p{Nd}]\xA0\u2007\u202F]"),
        b"space" => ("[[:space:]]", r"[\t-\r\p{Z}--\xA0\u2007\u202F]"),
        b"upper" => ("[[:upper:]]", r"[\p{Uppercase}\p{Lt}]"),
        b"xdigit" => ("[[:xdigit:]]", "[[:xdigit:]]"),
        _ => return None,
    };
    Some(unicode_class(if locale == Locale::Utf8 { unicode } else { ascii }))
}

pub fn word(locale: Locale) -> ClassUnicode {
    locale.words().class().clone()
}

/// `[[=a=]]` in a locale of a language: the letter in either case, with any accents.
pub fn equivalents(letter: char) -> ClassUnicode {
    /// Unicode gives no decomposition for a stroke through a letter.
    const STROKED: [(char, char); 6] =
        [('ø', 'o'), ('đ', 'd'), ('ð', 'd'), ('ħ', 'h'), ('ł', 'l'), ('ŧ', 't')];
    let base = |letter: char| {
        // Russian counts the short i as a letter of its own.
        if matches!(letter, 'й' | 'Й') {
            return Some('й');
        }
        let mut parts = [letter].into_iter().nfkd().filter(|part| !is_combining_mark(*part));
        let base = parts.next().filter(|_| parts.next().is_none())?.to_lowercase().next()?;
        Some(STROKED.iter().find(|it| it.0 == base).map_or(base, |it| it.1))
    };
    let Some(wanted) = base(letter).filter(|_| letter.is_alphabetic()) else {
        return range(letter, letter);
    };
    let members =
        ('\0'..'\u{1F200}').filter(|&other| other.is_alphabetic() && base(other) == Some(wanted));
    ClassUnicode::new(members.chain([letter]).map(|it| ClassUnicodeRange::new(it, it)))
}

pub fn complement(mut set: ClassUnicode, locale: Locale) -> ClassUnicode {
    set.negate();
    if locale == Locale::Bytes {
        set.intersect(&range('\0', '\u{FF}'));
    }
    set
}

/// Adds the other cases of each member.
pub fn close_under_case(set: &mut ClassUnicode, locale: Locale) {
    if locale == Locale::Utf8 {
        return set.case_fold_simple();
    }
    let ascii = range('\0', '\x7F');
    let mut letters = set.clone();
    letters.intersect(&ascii);
    letters.case_fold_simple();
    letters.intersect(&ascii);
    set.union(&letters);
}

/// What `letter` matches.
pub fn of_letter(letter: char, rules: Rules) -> ClassUnicode {
    let mut set = range(letter, letter);
    if rules.ignore_case {
        close_under_case(&mut set, rules.locale);
    }
    set
}
