//! Splits a Perl pattern just finely enough to tell operators from quoted text and classes.

use crate::locale::Locale;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One character, which outside a class may be an operator.
    Plain,
    /// A backslash and what belongs to it, or one of the word edges `[[:<:]]` and `[[:>:]]`.
    Escape,
    /// `\Q...\E`, whose end may be missing.
    Quoted,
    /// `[` or `[^`.
    ClassStart,
    /// `[:name:]` within a class.
    Named,
    /// `(?i)`, or the start of `(?i:...)`.
    Flags,
    /// `(*VERB)`.
    Verb,
    Comment,
}

pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a [u8],
    /// True from after a class's start up to and including its `]`.
    pub in_class: bool,
}

impl Token<'_> {
    /// The characters of this token that stand for themselves.
    pub fn literal_text(&self) -> &[u8] {
        match (self.kind, self.text) {
            (Kind::Plain, [sign]) if !sign.is_ascii_alphabetic() => b"",
            (Kind::Plain, text) => text,
            (Kind::Quoted, [_, _, text @ ..]) => text.strip_suffix(br"\E").unwrap_or(text),
            _ => b"",
        }
    }

    /// Whether this is a `Flags` token that turns `flag` on.
    pub fn sets(&self, flag: u8) -> bool {
        let mut turned_on = self.text.iter().take_while(|&&byte| byte != b'-');
        self.kind == Kind::Flags && turned_on.any(|&byte| byte == flag)
    }
}

/// The tokens, whose texts together are `pattern`.
pub fn split(pattern: &[u8], locale: Locale) -> Vec<Token<'_>> {
    let mut tokens: Vec<Token> = Vec::new();
    let mut rest = pattern;
    let mut in_class = false;
    // Whether `#` starts a comment, in each open group.
    let mut free_spacing = vec![false];
    while !rest.is_empty() {
        let has_comments = free_spacing.last() == Some(&true);
        let (kind, len) = first_token(rest, in_class, has_comments, locale);
        let token = Token { kind, text: &rest[..len], in_class };
        rest = &rest[len..];
        match (kind, token.text) {
            (Kind::ClassStart, _) => in_class = true,
            (Kind::Plain, b"]") => {
                in_class = tokens.last().is_some_and(|last| last.kind == Kind::ClassStart);
            }
            (Kind::Plain, b"(") if !in_class => free_spacing.push(has_comments),
            (Kind::Plain, b")") if !in_class => _ = free_spacing.pop(),
            (Kind::Flags, text) => {
                if text.ends_with(b")") {
                    free_spacing.pop();
                }
                let is_touched = text.contains(&b'x') || text.contains(&b'^');
                free_spacing.push(if is_touched { token.sets(b'x') } else { has_comments });
            }
            _ => {}
        }
        tokens.push(token);
    }
    tokens
}

fn first_token(rest: &[u8], in_class: bool, has_comments: bool, locale: Locale) -> (Kind, usize) {
    let through = |end: &[u8]| {
        rest.windows(end.len()).position(|it| it == end).map_or(rest.len(), |at| at + end.len())
    };
    // The offset of the first byte after the opening two that is no part of a name.
    let name_end = || {
        2 + rest[2..].iter().take_while(|b| b.is_ascii_lowercase() || b"^-JU".contains(b)).count()
    };
    match rest {
        [b'\\', b'Q', ..] => (Kind::Quoted, through(br"\E")),
        [b'\\', b'c', _, ..] => (Kind::Escape, 2 + locale.first_symbol(&rest[2..]).1),
        [b'\\', b'p' | b'P' | b'x', b'{', ..] => (Kind::Escape, through(b"}")),
        [b'\\', _, ..] => (Kind::Escape, 1 + locale.first_symbol(&rest[1..]).1),
        [b'[', b':', ..] if in_class && rest[name_end()..].starts_with(b":]") => {
            (Kind::Named, name_end() + 2)
        }
        _ if in_class => (Kind::Plain, locale.first_symbol(rest).1),
        [b'[', b'[', b':', b'<' | b'>', b':', b']', b']', ..] => (Kind::Escape, 7),
        [b'[', b'^', ..] => (Kind::ClassStart, 2),
        [b'[', ..] => (Kind::ClassStart, 1),
        [b'(', b'?', b'#', ..] => (Kind::Comment, through(b")")),
        [b'#', ..] if has_comments => (Kind::Comment, rest.len()),
        [b'(', b'*', b'A'..=b'Z' | b':', ..] => (Kind::Verb, through(b")")),
        [b'(', b'?', ..] if matches!(rest.get(name_end()), Some(b')' | b':')) => {
            (Kind::Flags, name_end() + 1)
        }
        _ => (Kind::Plain, locale.first_symbol(rest).1),
    }
}
