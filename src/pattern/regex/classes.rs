//! Sets of characters: the named classes as glibc defines them, case closure and complement.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use crate::locale::{Locale, WORD_CLASS, unicode_class};
use crate::pattern::rules::Rules;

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
    match locale {
        Locale::Bytes => unicode_class("[[:word:]]"),
        Locale::Utf8 => WORD_CLASS.clone(),
    }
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
