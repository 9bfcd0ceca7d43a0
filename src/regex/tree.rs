//! A parsed pattern.

use std::sync::Arc;

use regex_syntax::hir::{ClassUnicode, Look};

use crate::locale::{Locale, STRAY_BYTE};
use crate::matcher::Boundary;
use crate::matcher::assertion;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Node {
    /// One of `Locale`'s symbols, in any case if case is ignored.
    Symbol(u32),
    /// One character of a set to which `-i` is already applied. In the byte locale the code
    /// points up to 255 stand for bytes.
    Set(Arc<ClassUnicode>),
    /// An assertion. The ASCII word assertions stand for those of the locale. `Start` and `End`, the
    /// ends of the whole text, occur only in a pattern that spans lines.
    Look(Look),
    /// Any bytes at all, in place of something that cannot be expressed.
    Anything,
    Backref(usize),
    /// A group and its number, from 1.
    Group(usize, Box<Node>),
    Repeat(Box<Node>, Count),
    Concat(Vec<Node>),
    Either(Vec<Node>),
}

/// How often something repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Count {
    pub min: u32,
    pub max: Option<u32>,
    /// Whether fewer turns are preferred, where the order of matches goes by preference.
    pub is_lazy: bool,
}

impl Count {
    /// The count that `*`, `+` or `?` stands for.
    pub fn of_operator(operator: u8) -> Self {
        Self {
            min: (operator == b'+').into(),
            max: (operator == b'?').then_some(1),
            is_lazy: false,
        }
    }
}

impl Node {
    pub const EMPTY: Self = Self::Concat(Vec::new());

    pub fn literal(text: &[u8], locale: Locale) -> Self {
        Self::concat(locale.symbols(text).map(|(symbol, _)| Self::Symbol(symbol)).collect())
    }

    pub fn concat(items: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(items).map_or_else(Self::Concat, |[only]| only)
    }

    pub fn either(branches: Vec<Self>) -> Self {
        <[Self; 1]>::try_from(branches).map_or_else(Self::Either, |[only]| only)
    }

    /// The pattern with `-w` or `-x` written into it.
    pub fn bounded(self, boundary: Boundary) -> Self {
        let Some((before, after)) = boundary.assertions() else { return self };
        Self::Concat(vec![Self::Look(before), self, Self::Look(after)])
    }

    pub fn children(&self) -> &[Self] {
        match self {
            Self::Group(_, inner) | Self::Repeat(inner, _) => std::slice::from_ref(inner),
            Self::Concat(children) | Self::Either(children) => children,
            _ => &[],
        }
    }

    /// Whether this node or one below it passes `test`.
    pub fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.children().iter().any(|child| child.any(test))
    }

    pub fn has_backref(&self) -> bool {
        self.any(&|node| matches!(node, Self::Backref(_)))
    }

    pub fn has_look(&self, look: Look) -> bool {
        self.any(&|node| *node == Self::Look(look))
    }

    pub fn has_word_look(&self) -> bool {
        self.any(&|node| matches!(node, &Self::Look(look) if !is_anchor(look)))
    }

    pub fn has_anchor(&self) -> bool {
        self.any(&|node| matches!(node, &Self::Look(look) if is_anchor(look)))
    }

    /// Whether some leaf matches the ASCII `letter`.
    pub fn may_hold(&self, letter: char) -> bool {
        self.any(&|node| match node {
            Self::Symbol(symbol) => *symbol == u32::from(letter),
            Self::Set(set) => {
                set.iter().any(|range| (range.start()..=range.end()).contains(&letter))
            }
            _ => false,
        })
    }

    pub fn has_stray_byte(&self) -> bool {
        self.any(&|node| matches!(node, Self::Symbol(STRAY_BYTE..)))
    }

    pub fn can_be_empty(&self) -> bool {
        match self {
            Self::Symbol(_) | Self::Set(_) => false,
            Self::Repeat(_, count) if count.min == 0 => true,
            Self::Either(branches) => branches.iter().any(Self::can_be_empty),
            _ => self.children().iter().all(Self::can_be_empty),
        }
    }

    /// Whether the empty string matches wherever `look` holds.
    pub fn is_empty_at(&self, look: Look) -> bool {
        match self {
            Self::Look(own) => *own == look || (*own, look) == (Look::EndCRLF, Look::EndLF),
            Self::Symbol(_) | Self::Set(_) | Self::Backref(_) => false,
            Self::Repeat(_, count) if count.min == 0 => true,
            Self::Either(branches) => branches.iter().any(|it| it.is_empty_at(look)),
            _ => self.children().iter().all(|it| it.is_empty_at(look)),
        }
    }

    /// The number of characters in every match, if that is one number.
    pub fn fixed_len(&self) -> Option<usize> {
        let mut lengths = self.children().iter().map(Self::fixed_len);
        match self {
            Self::Symbol(_) | Self::Set(_) => Some(1),
            Self::Anything | Self::Backref(_) => None,
            Self::Repeat(_, count) if count.max != Some(count.min) => None,
            Self::Repeat(_, count) => lengths.next()??.checked_mul(count.min as usize),
            Self::Either(_) => lengths.reduce(|a, b| a.filter(|_| a == b))?,
            Self::Look(_) | Self::Group(..) | Self::Concat(_) => lengths.sum(),
        }
    }

    /// The number of ASCII symbols that the pattern begins with, and whether it has nothing else.
    pub fn plain_beginning(&self) -> (usize, bool) {
        match self {
            Self::Symbol(..0x80) => (1, true),
            Self::Look(_) | Self::Group(..) | Self::Concat(_) => {
                self.children().iter().fold((0, true), |(len, is_whole), child| {
                    let (more, is_whole) =
                        if is_whole { child.plain_beginning() } else { (0, false) };
                    (len + more, is_whole)
                })
            }
            _ => (0, false),
        }
    }

    /// The pattern with each `$` that can end a match also holding before the CR of a CRLF.
    pub fn ending_before_cr(mut self) -> Self {
        fn rewrite(node: &mut Node) {
            match node {
                Node::Look(look @ Look::EndLF) => *look = Look::EndCRLF,
                Node::Group(_, inner) | Node::Repeat(inner, _) => rewrite(inner),
                Node::Either(branches) => branches.iter_mut().for_each(rewrite),
                Node::Concat(items) => {
                    let last_needed = items.iter().rposition(|item| !item.can_be_empty());
                    items[last_needed.unwrap_or(0)..].iter_mut().for_each(rewrite);
                }
                _ => {}
            }
        }
        rewrite(&mut self);
        self
    }

    /// The pattern with every `$` also holding before the CR of a CRLF.
    pub fn with_crlf_ends(&self) -> Self {
        self.map_leaves(&|leaf| match leaf {
            Self::Look(Look::EndLF) => Self::Look(Look::EndCRLF),
            other => other.clone(),
        })
    }

    pub fn last_group(&self) -> usize {
        let own = if let Self::Group(number, _) = self { *number } else { 0 };
        self.children().iter().map(Self::last_group).fold(own, usize::max)
    }

    pub fn height(&self) -> usize {
        1 + self.children().iter().map(Self::height).max().unwrap_or(0)
    }

    /// A copy in which each leaf is replaced by what `replace` gives for it.
    pub fn map_leaves(&self, replace: &impl Fn(&Self) -> Self) -> Self {
        let map = |child: &Self| child.map_leaves(replace);
        match self {
            Self::Group(number, inner) => Self::Group(*number, Box::new(map(inner))),
            Self::Repeat(inner, count) => Self::Repeat(Box::new(map(inner)), *count),
            Self::Concat(items) => Self::Concat(items.iter().map(map).collect()),
            Self::Either(branches) => Self::Either(branches.iter().map(map).collect()),
            leaf => replace(leaf),
        }
    }

    /// A copy without the `dropped` assertions, which matches all that this does and more.
    pub fn without_looks(&self, dropped: impl Fn(Look) -> bool) -> Self {
        self.map_leaves(&|leaf| match leaf {
            Self::Look(look) if dropped(*look) => Self::EMPTY,
            other => other.clone(),
        })
    }
}

fn is_anchor(look: Look) -> bool {
    matches!(look, Look::Start | Look::End | Look::StartLF | Look::EndLF | Look::EndCRLF)
}

/// Appends the bytes of `symbol`.
pub fn push_symbol(bytes: &mut Vec<u8>, symbol: u32) {
    match char::from_u32(symbol) {
        Some(letter) => bytes.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
        None => bytes.push((symbol - STRAY_BYTE) as u8),
    }
}

pub fn encoded(symbol: u32) -> Vec<u8> {
    let mut bytes = Vec::new();
    push_symbol(&mut bytes, symbol);
    bytes
}

/// Whether `look` holds at offset `at` of `text`. None holds inside a character.
pub fn look_holds(look: Look, text: &[u8], at: usize, locale: Locale) -> bool {
    !locale.splits_character(text, at) && assertion::holds_at(look, text, at, locale.words())
}
