//! A regular expression whose leaves are numbered sets of characters.

use regex_syntax::hir::Look;

use crate::pattern::regex::tree::Count;

#[derive(Clone, Debug)]
pub enum Expr {
    /// One character, of the set with this index.
    Set(usize),
    Look(Look),
    /// Records the position in a slot. Group 1 has the slots 0 and 1, for its start and its end.
    Save(usize),
    Repeat(Box<Expr>, Count),
    Concat(Vec<Expr>),
    Either(Vec<Expr>),
}

impl Expr {
    pub fn children(&self) -> &[Self] {
        match self {
            Self::Repeat(inner, _) => std::slice::from_ref(inner),
            Self::Concat(children) | Self::Either(children) => children,
            Self::Set(_) | Self::Look(_) | Self::Save(_) => &[],
        }
    }
}
