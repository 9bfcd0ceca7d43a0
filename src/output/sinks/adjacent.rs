//! Joins selected units on adjacent lines into one, as ripgrep does under `--multiline`. That shows
//! in JSON, in columns, in the note for a long line, and where a replacement takes a line's end.

use std::collections::TryReserveError;
use std::ops::Range;

use crate::sink::{
    Input, Matches, Needs, Out, Outcome, Role, Shape, Sink, SinkFactory, Stats, StoredUnit, Unit,
};
use crate::sys::TryGrow;

/// A run of units is cut once it is this long, so that it takes bounded memory.
const MAX_LEN: usize = 8 << 20;

pub struct Adjacent<'a> {
    pub inner: Box<dyn SinkFactory + 'a>,
    /// Whether joining makes a difference even to units that have not been replaced.
    pub always_joins: bool,
}

struct AdjacentSink<'a> {
    inner: Box<dyn Sink + 'a>,
    always_joins: bool,
    held: Option<StoredUnit>,
    /// How many units have become part of the one before them.
    joins: u64,
}

impl SinkFactory for Adjacent<'_> {
    fn needs(&self) -> Needs {
        self.inner.needs()
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        let (inner, always_joins) = (self.inner.begin(input), self.always_joins);
        match input.shape {
            Shape::SpannedLines => {
                Box::new(AdjacentSink { inner, always_joins, held: None, joins: 0 })
            }
            _ => inner,
        }
    }

    fn conclude(&self, out: &mut Out) {
        self.inner.conclude(out);
    }
}

impl AdjacentSink<'_> {
    fn pass_on_held(&mut self, out: &mut Out) {
        if let Some(held) = self.held.take() {
            held.replay(|unit, matches| self.inner.matched(out, unit, matches));
        }
    }

    /// Changes nothing if there is no memory for `unit`.
    fn hold(&mut self, unit: &Unit, spans: &[Range<usize>]) -> Result<(), TryReserveError> {
        let mut more = Matches::with(spans, |it| StoredUnit::new(Role::Selected, unit, it))?;
        if let Some(replaced) = &mut more.replaced {
            replaced.text.extend_from_slice(replaced.terminator(unit));
        }
        let Some(held) = &mut self.held else {
            self.held = Some(more);
            return Ok(());
        };
        held.text.try_grow(more.text.len())?;
        if let (Some(all), Some(more)) = (&mut held.replaced, more.replaced) {
            all.text.try_grow(more.text.len())?;
            append(&mut all.text, &mut all.spans, &more.text, &more.spans);
        }
        append(&mut held.text, &mut held.spans, &more.text, &more.spans);
        self.joins += 1;
        Ok(())
    }
}

fn append(text: &mut Vec<u8>, spans: &mut Vec<Range<usize>>, more: &[u8], its: &[Range<usize>]) {
    spans.extend(its.iter().map(|span| text.len() + span.start..text.len() + span.end));
    text.extend_from_slice(more);
}

impl Sink for AdjacentSink<'_> {
    fn matched(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        if !self.always_joins && unit.replaced.is_none() {
            return self.inner.matched(out, unit, matches);
        }
        let spans: Vec<_> = matches.collect();
        let goes_on = |held: &StoredUnit| {
            unit.offset == held.offset + held.text.len() as u64 && held.text.len() < MAX_LEN
        };
        // The lines that `-v` selects have no matches, and stay apart.
        if spans.is_empty() || !self.held.as_ref().is_some_and(goes_on) {
            self.pass_on_held(out);
        }
        if spans.is_empty() || self.hold(unit, &spans).is_err() {
            self.pass_on_held(out);
            Matches::with(&spans, |matches| self.inner.matched(out, unit, matches));
        }
    }

    fn context(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.pass_on_held(out);
        self.inner.context(out, unit, matches);
    }

    fn context_break(&mut self, out: &mut Out) {
        self.pass_on_held(out);
        self.inner.context_break(out);
    }

    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        self.pass_on_held(out);
        let units = outcome.stats.units.saturating_sub(self.joins);
        self.inner.finish(out, &outcome.with_stats(Stats { units, ..outcome.stats }));
    }
}
