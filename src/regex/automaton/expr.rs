//! A regular expression whose leaves are numbered sets of characters.

use regex_syntax::hir::Look;

use super::letter_set::LetterSet;
use crate::regex::tree::Count;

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

    /// Whether it repeats without bound a set that passes `test`.
    pub fn has_loop_of(&self, test: &impl Fn(usize) -> bool) -> bool {
        matches!(self, Self::Repeat(inner, Count { max: None, .. }) if matches!(**inner, Self::Set(set) if test(set)))
            || self.children().iter().any(|child| child.has_loop_of(test))
    }

    /// Appends the letters at each of the first places of a match, until there are `most`. Returns
    /// whether it has no more.
    pub fn add_places(&self, sets: &[LetterSet], most: usize, places: &mut Vec<LetterSet>) -> bool {
        match self {
            _ if places.len() >= most => false,
            Self::Set(set) => {
                places.push(sets[*set].clone());
                true
            }
            Self::Look(_) | Self::Save(_) => true,
            Self::Repeat(inner, count) => {
                (0..count.min).all(|_| inner.add_places(sets, most, places))
                    && count.max == Some(count.min)
            }
            Self::Concat(items) => items.iter().all(|item| item.add_places(sets, most, places)),
            Self::Either(branches) => {
                let (mut common, mut is_whole) = (None::<Vec<LetterSet>>, true);
                for branch in branches {
                    let mut own = Vec::new();
                    is_whole &= branch.add_places(sets, most, &mut own);
                    let common = common.get_or_insert_with(|| own.clone());
                    is_whole &= common.len() == own.len();
                    common.truncate(own.len());
                    common.iter_mut().zip(&own).for_each(|(set, more)| set.add(more));
                }
                places.extend(common.unwrap_or_default());
                is_whole
            }
        }
    }
}
