//! Tells operators from characters, which is most of what sets the two syntaxes apart.

use anyhow::{Result, ensure};
use regex_syntax::hir::Look;

use crate::matcher::Rules;

pub enum Token {
    Symbol(u32),
    Look(Look),
    /// `[`, `.`, or the letter of `\w`, `\W`, `\s` or `\S`.
    Set(u8),
    Backref(usize),
    /// `*`, `+`, `?` or the `{` of an interval.
    Repeat(u8),
    Or,
    Open,
    Close,
}

/// Takes the first token from non-empty `rest`.
pub fn next(rest: &mut &[u8], extended: bool, rules: Rules) -> Result<Token> {
    let escaped = rest[0] == b'\\';
    *rest = &rest[usize::from(escaped)..];
    ensure!(!rest.is_empty(), "Trailing backslash");
    let byte = rest[0];
    let (symbol, len) = rules.locale.first_symbol(rest);
    *rest = &rest[len..];
    let ends_branch = || matches!(**rest, [] | [b'\\', b')' | b'|', ..]);
    Ok(match (escaped, byte) {
        (_, b'+' | b'?' | b'{') if escaped != extended => Token::Repeat(byte),
        (_, b'|') if escaped != extended => Token::Or,
        (_, b'(') if escaped != extended => Token::Open,
        (_, b')') if escaped != extended => Token::Close,
        (false, b'*') => Token::Repeat(byte),
        (false, b'$') if extended || ends_branch() => Token::Look(Look::EndLF),
        (false, b'^') | (true, b'`') => Token::Look(Look::StartLF),
        (true, b'\'') => Token::Look(Look::EndLF),
        (true, b'<') => Token::Look(Look::WordStartAscii),
        (true, b'>') => Token::Look(Look::WordEndAscii),
        (true, b'b') => Token::Look(Look::WordAscii),
        (true, b'B') => Token::Look(Look::WordAsciiNegate),
        (false, b'[' | b'.') | (true, b'w' | b'W' | b's' | b'S') => Token::Set(byte),
        (true, b'1'..=b'9') => Token::Backref(usize::from(byte - b'0')),
        (true, b'n') if rules.multiline => Token::Symbol(b'\n'.into()),
        _ => Token::Symbol(symbol),
    })
}
