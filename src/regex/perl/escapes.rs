//! The characters that Perl's escapes and classes stand for.

use regex_syntax::hir::{Class, ClassUnicode, HirKind};

use super::token::{Token, TokenKind};
use crate::locale::{Locale, STRAY_BYTE};
use crate::regex::classes;

pub enum Escape {
    /// In the byte locale, the code points up to 255 stand for bytes.
    Character(char),
    Set(ClassUnicode),
    /// One character, of a set that is not known here.
    SomeSet,
}

/// The ASCII class that `\d`, `\S`, `[:alpha:]` and the like name, and whether it is negated.
pub fn ascii_class(token: &Token) -> Option<(ClassUnicode, bool)> {
    let (name, is_negated): (&[u8], bool) = match (token.kind, token.text) {
        (TokenKind::Escape, [_, letter @ (b'd' | b'D')]) => (b"digit", letter.is_ascii_uppercase()),
        (TokenKind::Escape, [_, letter @ (b's' | b'S')]) => (b"space", letter.is_ascii_uppercase()),
        (TokenKind::Escape, [_, letter @ (b'w' | b'W')]) => (b"word", letter.is_ascii_uppercase()),
        (TokenKind::NamedClass, [_, _, b'^', name @ .., _, _]) => (name, true),
        (TokenKind::NamedClass, [_, _, name @ .., _, _]) => (name, false),
        _ => return None,
    };
    let set = match name {
        b"word" => classes::word(Locale::Bytes),
        b"ascii" => classes::range('\0', '\x7F'),
        _ => classes::named(name, Locale::Bytes)?,
    };
    Some((set, is_negated))
}

/// What `token` matches. It takes from `rest` the digits or the letter that belong to it.
pub fn read(token: &Token, rest: &mut &[Token], locale: Locale, caseless: bool) -> Option<Escape> {
    if let Some((mut set, is_negated)) = ascii_class(token) {
        if caseless {
            classes::close_under_case(&mut set, Locale::Bytes);
        }
        return Some(Escape::Set(if is_negated { classes::complement(set, locale) } else { set }));
    }
    let code = match token.text.get(1..)? {
        [b'x', b'{', digits @ .., b'}'] => {
            u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?
        }
        b"x" => digits(rest, 16, 2)?,
        b"0" => digits(rest, 8, 2).unwrap_or(0),
        [b'c', letter] => u32::from(letter.to_ascii_uppercase() ^ 0x40),
        b"a" => 0x07,
        b"e" => 0x1B,
        b"f" => 0x0C,
        b"n" => 0x0A,
        b"r" => 0x0D,
        b"t" => 0x09,
        [sign @ (b'p' | b'P'), name @ ..] => {
            let name = if name.is_empty() {
                rest.split_off_first()?.text
            } else {
                name.get(1..name.len() - 1)?
            };
            let set = property(name).filter(|_| locale == Locale::Utf8 && !caseless);
            let set =
                set.map(|set| if *sign == b'P' { classes::complement(set, locale) } else { set });
            return Some(set.map_or(Escape::SomeSet, Escape::Set));
        }
        b"h" | b"H" | b"v" | b"V" => return Some(Escape::SomeSet),
        [sign] if sign.is_ascii() && !sign.is_ascii_alphanumeric() => u32::from(*sign),
        _ => return None,
    };
    char::from_u32(code).map(Escape::Character)
}

fn digits(rest: &mut &[Token], radix: u32, most: usize) -> Option<u32> {
    let digit = |token: &Token| char::from(*token.text.first()?).to_digit(radix);
    let digits: Vec<u32> = rest.iter().take(most).map_while(digit).collect();
    *rest = &rest[digits.len()..];
    digits.into_iter().reduce(|number, digit| number * radix + digit)
}

/// A general category such as `Lu`, or a script such as `Greek`.
fn property(name: &[u8]) -> Option<ClassUnicode> {
    let name =
        str::from_utf8(name).ok().filter(|name| name.bytes().all(|it| it.is_ascii_alphabetic()))?;
    let parsed = |source: String| match regex_syntax::parse(&source).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        _ => None,
    };
    // PCRE2 takes a script together with its extensions.
    parsed(if name.len() <= 2 {
        format!(r"\p{{gc={name}}}")
    } else {
        format!(r"[\p{{sc={name}}}\p{{scx={name}}}]")
    })
}

/// The characters that `tokens`, the inside of a class, list.
pub fn members(mut tokens: &[Token], locale: Locale, caseless: bool) -> Option<ClassUnicode> {
    let member = |tokens: &mut &[Token]| match tokens.split_off_first()? {
        Token { kind: TokenKind::Plain, text, .. } => {
            char::from_u32(locale.first_symbol(text).0 % STRAY_BYTE).map(Escape::Character)
        }
        token => read(token, tokens, locale, caseless),
    };
    // Case is ignored for the characters that are listed, and not for the named classes.
    let (mut listed, mut named) = (classes::none(), classes::none());
    while !tokens.is_empty() {
        match (member(&mut tokens)?, tokens) {
            (Escape::Character(first), [dash, after @ ..])
                if dash.text == b"-" && !after.is_empty() =>
            {
                tokens = after;
                let Escape::Character(last) = member(&mut tokens)? else { return None };
                listed.union(&classes::range(first, last));
            }
            (Escape::Character(one), _) => listed.union(&classes::range(one, one)),
            (Escape::Set(set), _) => named.union(&set),
            (Escape::SomeSet, _) => return None,
        }
    }
    if caseless {
        classes::close_under_case(&mut listed, locale);
    }
    listed.union(&named);
    Some(listed)
}

/// Whether the pattern spells the carriage return, by any of its escapes.
pub fn mentions_return(mut tokens: &[Token], locale: Locale) -> bool {
    while let Some(token) = tokens.split_off_first() {
        let spelled = |text: &str| {
            let following = tokens.iter().flat_map(|token| token.text);
            token.text.iter().chain(following).take(text.len()).eq(text.as_bytes())
        };
        if token.text.contains(&b'\r')
            || token.kind == TokenKind::Unknown && token.text.windows(2).any(|pair| pair == br"\r")
            || token.kind == TokenKind::Escape
                && ([r"\15", r"\o{15}", r"\o{015}", r"\N{U+D}", r"\N{U+0D}", r"\N{U+000D}"]
                    .into_iter()
                    .any(spelled)
                    || matches!(
                        read(token, &mut &*tokens, locale, false),
                        Some(Escape::Character('\r'))
                    ))
        {
            return true;
        }
    }
    false
}
