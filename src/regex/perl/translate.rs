//! Reads a Perl pattern as a tree, so that the automata can search for it.
//!
//! Most patterns are regular, and the tree then matches just what they do. Otherwise it matches in
//! at least the same lines, and PCRE2 decides those. What could change the meaning of plain text, or
//! is not known here, gives no tree at all.

use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, Look};

use super::escapes::{self, Escape};
use super::source::PerlSource;
use super::token::{Token, TokenKind};
use crate::locale::{Locale, STRAY_BYTE};
use crate::matcher::{Boundary, Rules};
use crate::regex::regular::Trim;
use crate::regex::tree::{Count, Node};
use crate::regex::{classes, limits};

/// How much of what the pattern does the tree does too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fidelity {
    MoreLines,
    SameLines,
    SameMatches,
}

pub struct Translation {
    pub tree: Node,
    /// The rules that the tree is to be read under.
    pub rules: Rules,
    pub trim: Trim,
    pub fidelity: Fidelity,
}

/// `tokens` are those of a pattern that PCRE2 has accepted, and so are not deeply nested.
pub fn translate(mut tokens: &[Token], source: PerlSource) -> Option<Translation> {
    let asks_for_unicode = tokens.first().is_some_and(|first| first.text == b"(*UCP)");
    let (is_unicode, mut rules) = (asks_for_unicode || source.unicode_classes, source.rules);
    tokens = &tokens[usize::from(asks_for_unicode)..];
    // PCRE2 then gives the bytes beyond ASCII the cases that they have in Latin-1.
    (!is_unicode || rules.locale == Locale::Utf8).then_some(())?;
    if tokens.first().is_some_and(|first| first.text == b"(?i)") {
        (tokens, rules.ignore_case) = (&tokens[1..], true);
    }
    let flags = Flags { caseless: rules.ignore_case, dot_all: rules.dot_all };
    let mut reader = TokenReader {
        rest: tokens,
        rules,
        flags,
        is_unicode,
        groups: Vec::new(),
        fidelity: Fidelity::SameMatches,
    };
    let branches = reader.alternatives()?;
    reader.rest.is_empty().then_some(())?;
    let (tree, trim) = match <[_; 1]>::try_from(branches) {
        Ok([items]) if rules.boundary == Boundary::Anywhere => reader.with_ends(items),
        Ok(branches) => (reader.either(branches.into()), Trim::default()),
        Err(branches) => (reader.either(branches), Trim::default()),
    };
    if is_unicode && rules.boundary == Boundary::Word {
        (rules.boundary, reader.fidelity) = (Boundary::Anywhere, Fidelity::MoreLines);
    }
    limits::check_states(limits::estimated_states(&tree)).ok()?;
    Some(Translation { tree, rules, trim, fidelity: reader.fidelity })
}

#[derive(Clone, Copy)]
struct Flags {
    caseless: bool,
    dot_all: bool,
}

/// A part of a branch. All but the first are regular only at the pattern's very start or end.
enum BranchItem {
    Node(Node),
    Behind(Node),
    Ahead(Node),
    /// `\K`.
    Keep,
}

struct TokenReader<'a> {
    rest: &'a [Token<'a>],
    rules: Rules,
    flags: Flags,
    /// Whether classes and words are those of PCRE2's Unicode tables, which are not known here.
    is_unicode: bool,
    /// For each group so far, a tree that matches all that it can hold.
    groups: Vec<Node>,
    fidelity: Fidelity,
}

impl TokenReader<'_> {
    /// Takes `text` if it comes next, unquoted.
    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest.len() >= text.len()
            && self.rest.iter().zip(text.bytes()).all(|(token, byte)| token.text == [byte]);
        if found {
            self.rest = &self.rest[text.len()..];
        }
        found
    }

    fn loosened(&mut self, node: Node) -> Node {
        self.fidelity = Fidelity::MoreLines;
        node
    }

    fn alternatives(&mut self) -> Option<Vec<Vec<BranchItem>>> {
        let mut branches = vec![Vec::new()];
        while self.rest.first().is_some_and(|token| token.text != b")") {
            if self.eat("|") {
                branches.push(Vec::new());
            } else {
                let item = self.item()?;
                branches.last_mut()?.push(self.repeated(item)?);
            }
        }
        Some(branches)
    }

    fn either(&mut self, branches: Vec<Vec<BranchItem>>) -> Node {
        let mut branch =
            |items: Vec<_>| Node::concat(items.into_iter().map(|it| self.inner(it)).collect());
        Node::either(branches.into_iter().map(&mut branch).collect())
    }

    /// An item that is not at an end of the pattern.
    fn inner(&mut self, item: BranchItem) -> Node {
        match item {
            BranchItem::Node(node) => node,
            BranchItem::Behind(_) | BranchItem::Ahead(_) => self.loosened(Node::EMPTY),
            BranchItem::Keep => {
                self.fidelity = self.fidelity.min(Fidelity::SameLines);
                Node::EMPTY
            }
        }
    }

    /// The only branch. What must stand before or after a match is matched too, and trimmed off.
    fn with_ends(&mut self, items: Vec<BranchItem>) -> (Node, Trim) {
        let (mut nodes, mut trim, last) =
            (Vec::new(), Trim::default(), items.len().saturating_sub(1));
        for (nth, item) in items.into_iter().enumerate() {
            let (node, hidden, len) = match item {
                BranchItem::Behind(node) if nth == 0 => {
                    trim.looks_behind = true;
                    let len = node.fixed_len();
                    (node, &mut trim.before, len)
                }
                BranchItem::Ahead(node) if nth == last => {
                    let len = node.fixed_len();
                    (node, &mut trim.after, len)
                }
                BranchItem::Keep if !trim.looks_behind && !trim.up_to_group => {
                    let len: Option<usize> = nodes.iter().map(Node::fixed_len).sum();
                    trim.up_to_group = len.is_none();
                    nodes.extend(trim.up_to_group.then(|| Node::Group(1, Box::new(Node::EMPTY))));
                    (Node::EMPTY, &mut trim.before, len.or(Some(0)))
                }
                other => {
                    nodes.push(self.inner(other));
                    continue;
                }
            };
            match len {
                Some(len) => *hidden = len,
                None => self.fidelity = self.fidelity.min(Fidelity::SameLines),
            }
            nodes.push(node);
        }
        (Node::concat(nodes), trim)
    }

    fn item(&mut self) -> Option<BranchItem> {
        let token = self.rest.split_off_first()?;
        Some(BranchItem::Node(match (token.kind, token.text) {
            (TokenKind::Flags, [b'(', b'?', letters @ .., b':']) => {
                let outer = self.flags;
                self.set_flags(letters)?;
                let inner = self.group();
                self.flags = outer;
                inner?
            }
            (TokenKind::Flags, [b'(', b'?', letters @ .., _]) => {
                self.set_flags(letters).map(|()| Node::EMPTY)?
            }
            (TokenKind::GroupStart, b"(?=") => return self.group().map(BranchItem::Ahead),
            (TokenKind::GroupStart, b"(?<=") => return self.group().map(BranchItem::Behind),
            (TokenKind::GroupStart, b"(?!" | b"(?<!") => {
                self.group().map(|_| self.loosened(Node::EMPTY))?
            }
            (TokenKind::GroupStart, b"(?>") => self.group().map(|inner| self.loosened(inner))?,
            (TokenKind::GroupStart, [b'('] | [_, _, b'<' | b'P' | b'\'', ..]) => self.capture()?,
            (TokenKind::Plain, b"*" | b"+" | b"?") => return None,
            (TokenKind::Plain, b"{") if self.may_be_a_count() => return None,
            (TokenKind::Plain, b"^") => Node::Look(Look::StartLF),
            (TokenKind::Plain, b"$") => Node::Look(Look::EndLF),
            (TokenKind::Plain, b".") => {
                let mut left_out = classes::none();
                let ends = [('\n', true), ('\r', self.rules.cr_ends_line)];
                for (end, _) in ends.into_iter().filter(|it| it.1 && !self.flags.dot_all) {
                    left_out.union(&classes::range(end, end));
                }
                Node::Set(Arc::new(classes::complement(left_out, self.rules.locale)))
            }
            (TokenKind::Plain, text) => self.symbol(self.rules.locale.first_symbol(text).0),
            (TokenKind::Quoted, [_, _, text @ ..]) if !self.is_at_quantifier() => {
                let symbols = self.rules.locale.symbols(text.strip_suffix(br"\E").unwrap_or(text));
                Node::concat(symbols.map(|(symbol, _)| self.symbol(symbol)).collect())
            }
            (TokenKind::ClassStart, start) => self.class(start == b"[^")?,
            (TokenKind::Escape, br"\K") => return Some(BranchItem::Keep),
            (TokenKind::Escape, br"\A") if self.rules.multiline => Node::Look(Look::Start),
            (TokenKind::Escape, br"\z") if self.rules.multiline => Node::Look(Look::End),
            (TokenKind::Escape, br"\Z") if self.rules.multiline => return None,
            (TokenKind::Escape, br"\A" | br"\z" | br"\Z") if self.rules.cr_ends_line => {
                self.loosened(Node::EMPTY)
            }
            (TokenKind::Escape, br"\A") => Node::Look(Look::StartLF),
            (TokenKind::Escape, br"\z") => Node::Look(Look::EndLF),
            (TokenKind::Escape, br"\Z") if !self.rules.null_data => Node::Look(Look::EndLF),
            (TokenKind::Escape, br"\b" | br"\B") if self.is_unicode => self.loosened(Node::EMPTY),
            (TokenKind::Escape, _) if self.depends_on_tables(token) => {
                self.loosened(Node::Anything)
            }
            (TokenKind::Escape, br"\b") => Node::Look(Look::WordAscii),
            (TokenKind::Escape, br"\B") => Node::Look(Look::WordAsciiNegate),
            (TokenKind::Escape, br"\G" | br"\Z") => self.loosened(Node::EMPTY),
            (TokenKind::Escape, br"\R" | br"\X") => self.loosened(Node::Anything),
            (TokenKind::Escape, [_, digit @ b'1'..=b'9']) if !self.is_at_digit() => {
                let copy =
                    self.groups.get(usize::from(digit - b'1')).filter(|_| !self.flags.caseless);
                self.loosened(copy.cloned().unwrap_or(Node::Anything))
            }
            (TokenKind::Escape, _) => {
                match escapes::read(token, &mut self.rest, self.rules.locale, self.flags.caseless)?
                {
                    Escape::Character(letter) => self.symbol(self.symbol_of(letter)),
                    Escape::Set(set) => Node::Set(Arc::new(set)),
                    Escape::SomeSet => self.loosened(Node::Anything),
                }
            }
            _ => return None,
        }))
    }

    fn group(&mut self) -> Option<Node> {
        let outer = self.flags;
        let branches = self.alternatives()?;
        self.flags = outer;
        self.eat(")").then(|| self.either(branches))
    }

    fn capture(&mut self) -> Option<Node> {
        /// Each back-reference is given a copy of its group, which must not multiply.
        const MAX_COPY_STATES: usize = 64;
        let index = self.groups.len();
        self.groups.push(Node::Anything);
        let inner = self.group()?;
        // A copy of a fixed length keeps what follows at a known distance from a match's start.
        let is_small = limits::estimated_states(&inner) <= MAX_COPY_STATES && inner.height() < 16;
        if is_small && inner.fixed_len().is_some() {
            self.groups[index] = inner.without_looks(|_| true);
        }
        Some(inner)
    }

    fn set_flags(&mut self, letters: &[u8]) -> Option<()> {
        let mut is_on = true;
        for letter in letters {
            match letter {
                b'-' => is_on = false,
                b'i' => self.flags.caseless = is_on,
                b's' => self.flags.dot_all = is_on,
                // A line holds no newline but under `-z`, and `--multiline` has this flag on.
                b'm' if !self.rules.null_data
                    && (is_on || !(self.rules.multiline || self.rules.cr_ends_line)) => {}
                _ => return None,
            }
        }
        Some(())
    }

    fn symbol_of(&self, letter: char) -> u32 {
        let is_byte = self.rules.locale == Locale::Bytes && !letter.is_ascii();
        u32::from(letter) + if is_byte { STRAY_BYTE } else { 0 }
    }

    fn symbol(&self, symbol: u32) -> Node {
        match char::from_u32(symbol) {
            Some(letter) if self.flags.caseless != self.rules.ignore_case => {
                let rules = Rules { ignore_case: self.flags.caseless, ..self.rules };
                Node::Set(Arc::new(classes::of_letter(letter, rules)))
            }
            _ => Node::Symbol(symbol),
        }
    }

    fn class(&mut self, is_negated: bool) -> Option<Node> {
        let (class, rest) =
            self.rest.split_at(self.rest.iter().take_while(|it| it.in_class).count());
        self.rest = rest;
        // PCRE2 skips `\E` and `\Q\E`, which changes which `]` ends the class.
        let is_quoting = |it: &Token| {
            matches!(it.kind, TokenKind::Quoted | TokenKind::Unknown) || it.text == br"\E"
        };
        (!class.iter().any(is_quoting)).then_some(())?;
        let members =
            escapes::members(class.split_last()?.1, self.rules.locale, self.flags.caseless);
        let members = members.filter(|_| !class.iter().any(|it| self.depends_on_tables(it)));
        let negated = |set: ClassUnicode| {
            if is_negated { classes::complement(set, self.rules.locale) } else { set }
        };
        Some(
            members
                .map(negated)
                .map_or_else(|| self.loosened(Node::Anything), |set| Node::Set(Arc::new(set))),
        )
    }

    fn depends_on_tables(&self, token: &Token) -> bool {
        self.is_unicode && escapes::ascii_class(token).is_some()
    }

    fn is_at_digit(&self) -> bool {
        matches!(self.rest.first().map(|token| token.text), Some([b'0'..=b'9']))
    }

    /// After a `{`: what is a count, and what plain text, differs between versions of PCRE2.
    fn may_be_a_count(&self) -> bool {
        self.is_at_digit()
            || matches!(self.rest.first().map(|token| token.text), Some(b"," | b" " | b"\t"))
    }

    fn is_at_quantifier(&self) -> bool {
        matches!(self.rest.first().map(|token| token.text), Some(b"*" | b"+" | b"?" | b"{"))
    }

    fn repeated(&mut self, item: BranchItem) -> Option<BranchItem> {
        let before = self.rest;
        let mut count = if let Some(operator) = ["*", "+", "?"].into_iter().find(|it| self.eat(it))
        {
            Count::of_operator(operator.as_bytes()[0])
        } else if self.eat("{") && self.may_be_a_count() {
            let min = self.number()?;
            let max = if self.eat(",") { self.number() } else { Some(min) };
            self.eat("}").then_some(Count { min, max, is_lazy: false })?
        } else {
            self.rest = before;
            return Some(item);
        };
        count.is_lazy = self.eat("?");
        let is_possessive = !count.is_lazy && self.eat("+");
        let node = self.inner(item);
        // PCRE2 leaves a loop after an empty turn, which can change the match that it prefers.
        if node.can_be_empty() {
            self.fidelity = self.fidelity.min(Fidelity::SameLines);
        }
        let repeated = Node::Repeat(Box::new(node), count);
        Some(BranchItem::Node(if is_possessive { self.loosened(repeated) } else { repeated }))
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
