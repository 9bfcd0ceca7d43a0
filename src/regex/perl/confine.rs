//! Rewrites a pattern so that it matches in a text of many lines just as it does in each alone.
//!
//! That holds once no part of it can match a newline, not even inside a look-around, and all its
//! anchors are those of a line.

use super::escapes;
use super::token::{Token, TokenKind};
use crate::locale::Locale;
use crate::regex::classes;

/// The pattern to compile in multi-line mode, or `None` if it has a part that is not known to be safe.
pub fn to_one_line(mut tokens: &[Token]) -> Option<Vec<u8>> {
    if tokens.iter().any(|token| !token.text.is_ascii() || token.text.contains(&b'\n')) {
        return None;
    }
    let mut pattern = Vec::new();
    while let Some(token) = tokens.split_off_first() {
        let next = |distance: usize| tokens.get(distance).map_or(0, |token| token.text[0]);
        pattern.extend_from_slice(match (token.kind, token.text) {
            (TokenKind::ClassStart, _) => {
                let len = tokens.iter().take_while(|token| token.in_class).count();
                pattern.extend(class(token, tokens.split_off(..len)?)?);
                continue;
            }
            (
                TokenKind::Plain | TokenKind::Quoted | TokenKind::GroupStart | TokenKind::Reference,
                text,
            )
            | (TokenKind::Verb, text @ b"(*UCP)") => text,
            (TokenKind::Flags, text) if text.iter().all(|byte| b"(?-i:)".contains(byte)) => text,
            (TokenKind::Escape, br"\s") => br"[^\S\n]",
            (TokenKind::Escape, br"\D") => br"[^\d\n]",
            (TokenKind::Escape, br"\W") => br"[^\w\n]",
            (TokenKind::Escape, br"\A") => b"^",
            (TokenKind::Escape, br"\z" | br"\Z") => b"$",
            // With another digit it may be an octal newline.
            (TokenKind::Escape, text @ [_, b'1'..=b'9']) if !next(0).is_ascii_digit() => text,
            (TokenKind::Escape, text @ [_, sign])
                if !sign.is_ascii_alphanumeric() || b"bBdhKStrwgk".contains(sign) =>
            {
                text
            }
            _ => return None,
        });
    }
    Some(pattern)
}

/// `rest` runs from after the class's `start` to its `]`.
fn class(start: &Token, rest: &[Token]) -> Option<Vec<u8>> {
    if rest.iter().any(|token| {
        matches!(token.kind, TokenKind::Quoted | TokenKind::Unknown) || token.text == br"\E"
    }) {
        return None;
    }
    let (_, members) = rest.split_last()?;
    let text: Vec<u8> = rest.iter().flat_map(|token| token.text).copied().collect();
    let is_negated = start.text == b"[^";
    let lacks_newline =
        escapes::members(members, Locale::Bytes, false).is_some_and(|mut listed| {
            listed.intersect(&classes::range('\n', '\n'));
            listed.ranges().is_empty() != is_negated
        });
    Some(match text.first()? {
        _ if lacks_newline => [start.text, &text].concat(),
        // These two are literal only at the start of a class.
        first if is_negated && !b"]-".contains(first) => [br"[^\n", &text[..]].concat(),
        _ => [br"(?:(?!\n)", start.text, &text, b")"].concat(),
    })
}
