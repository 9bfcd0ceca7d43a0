//! `--last`: gives another sink only the last few selected units of each input, with their context.
//!
//! It holds a copy of those units, and of no others.

use std::collections::VecDeque;

use super::buffer::Out;
use super::input::{Input, Outcome, Stats};
use super::interface::{Sink, SinkFactory};
use super::needs::{Counting, Detail, Needs, Spans};
use super::stored::StoredUnit;
use super::unit::{Matches, Role, Unit};
use super::units::Units;

pub struct Last<'a> {
    pub inner: Box<dyn SinkFactory + 'a>,
    /// At least 1.
    pub count: u64,
    /// How many units of context come before a selected one, if there is any context.
    pub before: Option<usize>,
}

impl SinkFactory for Last<'_> {
    fn needs(&self) -> Needs {
        let inner = self.inner.needs();
        let counts_matches = inner.counting != Counting::Units;
        let needs =
            Needs { last: Some(self.count), whole_inputs: true, whole_matches: true, ..inner };
        if !inner.detail.has_text() && (!counts_matches || inner.detail.is_settled_by_one()) {
            return needs;
        }
        Needs {
            detail: Detail::Units,
            spans: if counts_matches { inner.spans.max(Spans::All) } else { inner.spans },
            binary_text: inner.binary_text || !inner.detail.has_text(),
            ..needs
        }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        let inner = self.inner.begin(input);
        Box::new(LastSink { inner, last: self, held: VecDeque::new(), selected: 0, has_gap: false })
    }

    fn conclude(&self, out: &mut Out) {
        self.inner.conclude(out);
    }
}

struct LastSink<'a> {
    inner: Box<dyn Sink + 'a>,
    last: &'a Last<'a>,
    /// Each unit, and whether a gap comes before it.
    held: VecDeque<(StoredUnit, bool)>,
    /// How many of them are selected.
    selected: u64,
    has_gap: bool,
}

impl LastSink<'_> {
    fn hold(&mut self, out: &mut Out, role: Role, unit: &Unit, matches: &mut Matches) {
        match StoredUnit::new(role, unit, matches) {
            Ok(copy) => self.held.push_back((copy, std::mem::take(&mut self.has_gap))),
            Err(error) => return out.fail_input(error.into()),
        }
        self.selected += u64::from(role == Role::Selected);
        if self.selected > self.last.count {
            self.drop_first_selected(out);
        }
    }

    /// The unit stays as context if it is near enough to the next selected one.
    fn drop_first_selected(&mut self, out: &mut Out) {
        let mut selected =
            self.held.iter_mut().enumerate().filter(|it| it.1.0.role == Role::Selected);
        let (Some((_, (first, _))), Some((next, _))) = (selected.next(), selected.next()) else {
            return;
        };
        (first.role, first.replaced, first.wrapped) = (Role::Context, None, None);
        first.spans.clear();
        self.selected -= 1;
        let before = self.last.before.unwrap_or(0);
        if before == usize::MAX {
            // Every unit is shown, and these can no longer change.
            return self.pass_on(out, next);
        }
        let after_gap = self.held.range(..=next).rposition(|&(_, has_gap)| has_gap);
        self.held.drain(..next.saturating_sub(before).max(after_gap.unwrap_or(0)));
        self.held[0].1 = self.last.before.is_some();
    }

    fn pass_on(&mut self, out: &mut Out, count: usize) {
        for (stored, has_gap) in self.held.drain(..count) {
            if has_gap {
                self.inner.context_break(out);
            }
            stored.replay(|unit, matches| stored.role.give(&mut *self.inner, out, unit, matches));
        }
    }
}

impl Sink for LastSink<'_> {
    fn matched(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.hold(out, Role::Selected, unit, matches);
    }

    fn context(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.hold(out, Role::Context, unit, matches);
    }

    fn context_break(&mut self, _: &mut Out) {
        self.has_gap = true;
    }

    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        let selected = self.held.iter().filter(|(unit, _)| unit.role == Role::Selected);
        let held_matches = selected.map(|(unit, _)| unit.spans.len() as u64).sum();
        let Stats { units, matches, .. } = outcome.stats;
        let matches = if units > self.last.count { matches.min(held_matches) } else { matches };
        let stats = Stats { units: units.min(self.last.count), matches, ..outcome.stats };
        self.pass_on(out, self.held.len());
        self.inner.finish(out, &outcome.with_stats(stats));
    }

    fn matched_all(&mut self, out: &mut Out, units: &Units) {
        let len = units.ranges.len();
        for nth in len - self.last.count.min(len as u64) as usize..len {
            let spans = units.matches.spans_of(nth).unwrap_or_default();
            Matches::with(spans, |matches| self.matched(out, &units.unit(nth), matches));
        }
    }
}
