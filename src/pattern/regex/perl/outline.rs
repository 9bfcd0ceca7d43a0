//! Reads a Perl pattern as a tree that matches at least as much, to find its required strings.
//! Whatever could change the meaning of plain text, or is not known here, gives no tree at all.

use super::token::{Kind, Token};
use crate::locale::Locale;
use crate::pattern::regex::tree::{Count, Node};

/// `tokens` are those of a pattern that PCRE2 has accepted, and so are not deeply nested.
pub fn parse(tokens: &[Token], locale: Locale) -> Option<Node> {
    let mut reader = Reader { rest: tokens, locale };
    let tree = reader.alternatives()?;
    reader.rest.is_empty().then_some(tree)
}

struct Reader<'a> {
    rest: &'a [Token<'a>],
    locale: Locale,
}

impl Reader<'_> {
    /// Takes `text` if it comes next, unquoted.
    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest.len() >= text.len()
            && self.rest.iter().zip(text.bytes()).all(|(token, byte)| token.text == [byte]);
        if found {
            self.rest = &self.rest[text.len()..];
        }
        found
    }

    fn alternatives(&mut self) -> Option<Node> {
        let mut branches = Vec::new();
        let mut items = Vec::new();
        while self.rest.first().is_some_and(|token| token.text != b")") {
            if self.eat("|") {
                branches.push(Node::concat(std::mem::take(&mut items)));
            } else {
                let atom = self.atom()?;
                items.push(self.repeated(atom)?);
            }
        }
        branches.push(Node::concat(items));
        Some(Node::either(branches))
    }

    fn atom(&mut self) -> Option<Node> {
        let token = self.rest.split_off_first()?;
        Some(match (token.kind, token.text) {
            (Kind::Flags, b"(?:") => self.group()?,
            (Kind::Plain, b"(") if ["?=", "?!", "?<=", "?<!"].iter().any(|it| self.eat(it)) => {
                self.group()?;
                Node::EMPTY
            }
            (Kind::Plain, b"(") => self.group()?,
            (Kind::Plain, b"*" | b"+" | b"?" | b"{") => return None,
            (Kind::Plain, b"^" | b"$") => Node::EMPTY,
            (Kind::Plain, b".") => Node::Anything,
            (Kind::Plain, text) => Node::literal(text, self.locale),
            (Kind::ClassStart, _) => {
                let members = self.rest.iter().take_while(|token| token.in_class).count();
                let (class, rest) = self.rest.split_at(members);
                self.rest = rest;
                // PCRE2 skips `\E` and `\Q\E`, which changes which `]` ends the class.
                let is_quoting = |it: &Token| it.kind == Kind::Quoted || it.text == br"\E";
                (!class.iter().any(is_quoting)).then_some(Node::Anything)?
            }
            (Kind::Escape, [_, letter]) if b"AbBGKzZ".contains(letter) => Node::EMPTY,
            (Kind::Escape, [_, letter]) if b"dDhHsSvVwWRXaefnrt".contains(letter) => Node::Anything,
            (Kind::Escape, [_, b'p' | b'P' | b'x', b'{', ..]) => Node::Anything,
            (Kind::Escape, [_, sign]) if !sign.is_ascii_alphanumeric() => {
                Node::literal(&[*sign], self.locale)
            }
            _ => return None,
        })
    }

    fn group(&mut self) -> Option<Node> {
        let inner = self.alternatives()?;
        self.eat(")").then_some(inner)
    }

    fn repeated(&mut self, atom: Node) -> Option<Node> {
        let count = if let Some(operator) = ["*", "+", "?"].into_iter().find(|it| self.eat(it)) {
            Count::of_operator(operator.as_bytes()[0])
        } else if self.eat("{") {
            let min = self.number()?;
            let max = if self.eat(",") { self.number() } else { Some(min) };
            self.eat("}").then_some(Count { min, max })?
        } else {
            return Some(atom);
        };
        // A lazy or possessive repeat matches nothing that a greedy one could not.
        let _ = self.eat("?") || self.eat("+");
        Some(Node::Repeat(Box::new(atom), count))
    }

    fn number(&mut self) -> Option<u32> {
        let mut number = None;
        while let Some(&[digit @ b'0'..=b'9']) = self.rest.first().map(|token| token.text) {
            let tens = number.unwrap_or(0_u32).saturating_mul(10);
            number = Some(tens.saturating_add((digit - b'0').into()));
            self.rest = &self.rest[1..];
        }
        number
    }
}
