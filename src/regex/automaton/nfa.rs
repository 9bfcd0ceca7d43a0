//! Thompson's construction, in time and space linear in the pattern with its counts written out.

use anyhow::Result;
use regex_syntax::hir::Look;

use super::expr::Expr;
use crate::regex::limits;
use crate::regex::tree::Count;
use crate::sys::TryGrow;

pub type StateId = u32;

#[derive(Clone, Copy)]
pub enum State {
    Set {
        set: u32,
        next: StateId,
    },
    Look {
        look: Look,
        next: StateId,
    },
    Save {
        slot: u32,
        next: StateId,
    },
    /// Both ways are taken, and a match by the first is preferred.
    Split(StateId, StateId),
    Match,
    Fail,
}

pub struct Nfa {
    pub states: Vec<State>,
    pub start: StateId,
    pub groups: usize,
    /// Whether it reads the text from right to left.
    pub is_reversed: bool,
}

impl Nfa {
    pub fn new(expr: &Expr, is_reversed: bool) -> Result<Self> {
        let mut nfa = Self { states: vec![State::Match], start: 0, groups: 0, is_reversed };
        nfa.start = nfa.compile(expr, 0)?;
        Ok(nfa)
    }

    /// Returns the state from which matching `expr` leads to `next`.
    fn compile(&mut self, expr: &Expr, next: StateId) -> Result<StateId> {
        match expr {
            Expr::Set(set) => self.add(State::Set { set: *set as u32, next }),
            Expr::Look(look) => self.add(State::Look { look: *look, next }),
            Expr::Save(slot) => {
                self.groups = self.groups.max(slot / 2 + 1);
                self.add(State::Save { slot: *slot as u32, next })
            }
            Expr::Repeat(inner, count) => self.repeat(inner, *count, next),
            Expr::Concat(items) if self.is_reversed => {
                items.iter().try_fold(next, |next, item| self.compile(item, next))
            }
            Expr::Concat(items) => {
                items.iter().try_rfold(next, |next, item| self.compile(item, next))
            }
            Expr::Either(branches) => {
                let Some((last, others)) = branches.split_last() else {
                    return self.add(State::Fail);
                };
                let last = self.compile(last, next)?;
                others.iter().try_rfold(last, |rest, branch| {
                    let branch = self.compile(branch, next)?;
                    self.add(State::Split(branch, rest))
                })
            }
        }
    }

    fn repeat(
        &mut self,
        inner: &Expr,
        Count { min, max, is_lazy }: Count,
        exit: StateId,
    ) -> Result<StateId> {
        let choice =
            |again| if is_lazy { State::Split(exit, again) } else { State::Split(again, exit) };
        let (mut start, mut copies) = (exit, min);
        if let Some(max) = max {
            for _ in min..max {
                let again = self.compile(inner, start)?;
                start = self.add(choice(again))?;
            }
        } else {
            // The last needed copy is also the body of the loop, or nested `+` would double in size.
            let split = self.add(State::Fail)?;
            let again = self.compile(inner, split)?;
            self.states[split as usize] = choice(again);
            (start, copies) = if min == 0 { (split, 0) } else { (again, min - 1) };
        }
        (0..copies).try_fold(start, |next, _| self.compile(inner, next))
    }

    fn add(&mut self, state: State) -> Result<StateId> {
        limits::check_states(self.states.len())?;
        self.states.try_grow(1).map_err(|_| limits::out_of_memory())?;
        self.states.push(state);
        Ok(self.states.len() as StateId - 1)
    }
}
