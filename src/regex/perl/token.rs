//! Splits a Perl pattern just finely enough to tell operators from quoted text, names and classes.
//! It stops at the first thing that it does not know, since that could change how the rest is read.

use crate::locale::Locale;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// One character, which outside a class may be an operator.
    Plain,
    /// A backslash and what belongs to it, or one of the word edges `[[:<:]]` and `[[:>:]]`.
    Escape,
    /// `\Q...\E`, whose end may be missing.
    Quoted,
    /// `[` or `[^`.
    ClassStart,
    /// `[:name:]` within a class.
    NamedClass,
    /// `(?i)`, or the start of `(?i:...)`.
    Flags,
    /// The start of a group, with all that says which kind it is: `(`, `(?=`, `(?<name>`, `(?(1)`.
    GroupStart,
    /// A back-reference by name or in braces, or a call of a group.
    Reference,
    /// `(*VERB)`.
    Verb,
    Comment,
    /// All the rest of the pattern.
    Unknown,
}

pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a [u8],
    /// True from after a class's start up to and including its `]`.
    pub in_class: bool,
}

/// The tokens, whose texts together are `pattern`.
pub fn split(pattern: &[u8], locale: Locale) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token> = Vec::new();
    let (mut rest, mut in_class) = (pattern, false);
    // Whether `#` starts a comment, in each open group.
    let mut free_spacing = vec![false];
    while !rest.is_empty() {
        let has_comments = free_spacing.last() == Some(&true);
        let is_first_member = tokens.last().is_some_and(|last| last.kind == TokenKind::ClassStart);
        let found = match rest {
            // PCRE2 skips these, which changes which `]` ends the class.
            [b'\\', b'Q' | b'E', ..] if is_first_member => None,
            // A setting can change what ends a comment.
            [b'#', ..] if has_comments && !in_class && pattern.starts_with(b"(*") => None,
            [b'#', ..] if has_comments && !in_class => comment(rest),
            _ => first_token(rest, in_class, locale),
        };
        let (kind, len) = found.unwrap_or((TokenKind::Unknown, rest.len()));
        let text = &rest[..len];
        tokens.push(Token { kind, text, in_class });
        rest = &rest[len..];
        match (kind, text) {
            (TokenKind::ClassStart, _) => in_class = true,
            (TokenKind::Plain, b"]") => in_class = is_first_member,
            (TokenKind::GroupStart, _) => free_spacing.push(has_comments),
            (TokenKind::Plain, b")") if !in_class => _ = free_spacing.pop(),
            (TokenKind::Flags, _) => {
                if text.ends_with(b")") {
                    free_spacing.pop();
                }
                let mut parts = text.split(|&byte| byte == b'-').map(|it| it.contains(&b'x'));
                let (turns_on, turns_off) =
                    (parts.next() == Some(true), parts.next() == Some(true));
                free_spacing
                    .push(!turns_off && (turns_on || has_comments && !text.contains(&b'^')));
            }
            _ => {}
        }
    }
    tokens
}

/// A comment runs to the end of its line, which a CR may or may not be.
fn comment(rest: &[u8]) -> Option<(TokenKind, usize)> {
    let len = through(rest, b"\n").unwrap_or(rest.len());
    (!rest[..len].contains(&b'\r')).then_some((TokenKind::Comment, len))
}

fn first_token(rest: &[u8], in_class: bool, locale: Locale) -> Option<(TokenKind, usize)> {
    let symbol_len = |at: usize| at + locale.first_symbol(&rest[at..]).1;
    Some(match rest {
        [b'\\', b'Q', quoted @ ..] => {
            (TokenKind::Quoted, 2 + through(quoted, br"\E").unwrap_or(quoted.len()))
        }
        [b'\\', b'c', _, ..] => (TokenKind::Escape, symbol_len(2)),
        [b'\\', b'p' | b'P' | b'x' | b'o', b'{', ..] | [b'\\', b'N', b'{', b'U', ..] => {
            (TokenKind::Escape, through(rest, b"}")?)
        }
        [b'\\', b'g' | b'k', opening @ (b'{' | b'<' | b'\''), name @ ..] if !in_class => {
            (TokenKind::Reference, 3 + through(name, &[closing(*opening)])?)
        }
        [b'\\', _, ..] => (TokenKind::Escape, symbol_len(1)),
        [b'[', b':', name @ ..] if in_class => {
            let len = name.iter().take_while(|&&it| it.is_ascii_lowercase() || it == b'^').count();
            if name[len..].starts_with(b":]") {
                (TokenKind::NamedClass, len + 4)
            } else {
                (TokenKind::Plain, 1)
            }
        }
        _ if in_class => (TokenKind::Plain, symbol_len(0)),
        [b'[', b'[', b':', b'<' | b'>', b':', b']', b']', ..] => (TokenKind::Escape, 7),
        [b'[', b'^', ..] => (TokenKind::ClassStart, 2),
        [b'[', ..] => (TokenKind::ClassStart, 1),
        [b'(', b'*', b'A'..=b'Z' | b':', ..] => (TokenKind::Verb, through(rest, b")")?),
        [b'(', b'*', ..] => return None,
        [b'(', b'?', after @ ..] => {
            after_question_mark(after).map(|(kind, len)| (kind, 2 + len))?
        }
        [b'(', ..] => (TokenKind::GroupStart, 1),
        _ => (TokenKind::Plain, symbol_len(0)),
    })
}

/// What follows `(?`.
fn after_question_mark(rest: &[u8]) -> Option<(TokenKind, usize)> {
    Some(match rest {
        [b'#', ..] => (TokenKind::Comment, through(rest, b")")?),
        [b'=' | b'!' | b'>' | b'|', ..] => (TokenKind::GroupStart, 1),
        [b'<', b'=' | b'!', ..] => (TokenKind::GroupStart, 2),
        [b'<', b'*', ..] => return None,
        [b'<', ..] | [b'P', b'<', ..] => (TokenKind::GroupStart, through(rest, b">")?),
        [b'\'', name @ ..] => (TokenKind::GroupStart, 1 + through(name, b"'")?),
        // The condition is an assertion, which is a group of its own.
        [b'(', b'?' | b'*', ..] => (TokenKind::GroupStart, 0),
        [b'(', ..] => (TokenKind::GroupStart, through(rest, b")")?),
        [b'P', b'=' | b'>', ..]
        | [b'R' | b'&' | b'+' | b'0'..=b'9', ..]
        | [b'-', b'0'..=b'9', ..] => (TokenKind::Reference, through(rest, b")")?),
        _ => {
            let len = rest.iter().take_while(|byte| b"imnsxJU^-".contains(byte)).count();
            // `xx` changes how classes are read.
            let is_known = matches!(rest.get(len), Some(b')' | b':'))
                && rest[..len].iter().filter(|&&byte| byte == b'x').count() < 2;
            is_known.then_some((TokenKind::Flags, len + 1))?
        }
    })
}

fn closing(opening: u8) -> u8 {
    match opening {
        b'{' => b'}',
        b'<' => b'>',
        quote => quote,
    }
}

/// The length of `text` up to and including the first `end`.
fn through(text: &[u8], end: &[u8]) -> Option<usize> {
    text.windows(end.len()).position(|it| it == end).map(|at| at + end.len())
}
