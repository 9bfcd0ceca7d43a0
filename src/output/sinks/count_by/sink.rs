//! Counts the rows of each input, and adds them to those of the others.
//!
//! The counts take memory in step with the number of different rows.

use std::io;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use anyhow::Result;

use super::print::{CountForm, CountPrinter};
use super::ranking::{CountSteps, Ranked, rank};
use crate::budget::memory_limit;
use crate::field::{Tally, row};
use crate::sink::{Detail, Input, Matches, Needs, Out, Outcome, Sink, SinkFactory, Unit, Units};
use crate::time::Nanos;

/// An input's own counts are added to the total when they take this many bytes.
const MAX_OWN_WEIGHT: usize = 16 << 20;

pub struct CountBy<'a> {
    printer: CountPrinter<'a>,
    top: usize,
    /// With these, each key starts with the start of its step.
    steps: Option<CountSteps>,
    /// `None` once a count has been lost.
    total: Mutex<Option<Tally>>,
}

impl<'a> CountBy<'a> {
    pub fn new(printer: CountPrinter<'a>, top: Option<usize>, steps: Option<CountSteps>) -> Self {
        let (top, total) = (top.unwrap_or(usize::MAX), Mutex::new(Some(Tally::default())));
        Self { printer, top, steps, total }
    }

    fn add_to_total(&self, own: &mut Tally) -> Result<()> {
        let (mut total, own) =
            (self.total.lock().unwrap_or_else(PoisonError::into_inner), std::mem::take(own));
        let Some(total) = &mut *total else { return Ok(()) };
        if total.len() == 0 {
            *total = own;
        } else {
            own.iter().try_for_each(|(key, count)| total.add(key, count))?;
        }
        // Under a container's limit no allocation fails, and the process would just be killed. Room
        // is left for the table to double, and for sorting it.
        let is_too_heavy = total.weight() > MAX_OWN_WEIGHT && total.weight() > memory_limit() / 3;
        if is_too_heavy { Err(total.out_of_memory()) } else { Ok(()) }
    }

    fn fail(&self, out: &mut Out, cause: &anyhow::Error) {
        *self.total.lock().unwrap_or_else(PoisonError::into_inner) = None;
        out.fail_search(io::Error::other(format!("--count-by: {cause}")));
    }
}

impl SinkFactory for CountBy<'_> {
    fn needs(&self) -> Needs {
        let times = self.steps.is_some();
        Needs { detail: Detail::Units, binary_text: true, times, ..Needs::default() }
    }

    fn begin<'a>(&'a self, _: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(CountSink { shared: self, own: Tally::default(), step: 0..0, key: Vec::new() })
    }

    fn conclude(&self, out: &mut Out) {
        let total = self.total.lock().unwrap_or_else(PoisonError::into_inner).take();
        let Some(total) = total else { return };
        let print = |rows: &[Ranked]| self.printer.print(out, rows);
        if let Err(cause) = rank(total, self.steps.as_ref(), self.top, print) {
            self.fail(out, &cause);
        }
    }
}

struct CountSink<'a> {
    shared: &'a CountBy<'a>,
    own: Tally,
    /// The step of the last unit, which is likely to be that of the next.
    step: Range<Nanos>,
    key: Vec<u8>,
}

impl CountSink<'_> {
    /// Without a time, a unit lies in no step.
    #[inline]
    fn count(&mut self, rows: &[u8], time: Option<Nanos>) -> Result<()> {
        for values in row::each(rows) {
            // In text, a missing value and a dash are one row.
            let values = match self.shared.printer.form {
                CountForm::Json => values.into(),
                _ => row::printed(values),
            };
            match (&self.shared.steps, time) {
                (None, _) => self.own.add(&values, 1)?,
                (Some(_), None) => {}
                (Some(steps), Some(time)) => {
                    if !self.step.contains(&time) {
                        self.step = steps.counted_step(time);
                    }
                    self.own.add(CountSteps::key(self.step.start, &values, &mut self.key), 1)?;
                }
            }
        }
        Ok(())
    }

    fn settle(&mut self, out: &mut Out, counted: Result<()>, max_weight: usize) {
        let settled = counted.and_then(|()| match self.own.weight() > max_weight {
            true => self.shared.add_to_total(&mut self.own),
            false => Ok(()),
        });
        if let Err(cause) = settled {
            self.own = Tally::default();
            self.shared.fail(out, &cause);
        }
    }
}

impl Sink for CountSink<'_> {
    fn matched(&mut self, out: &mut Out, unit: &Unit, _: &mut Matches) {
        let time = unit.annotations.and_then(|(all, nth)| *all.times.get(nth)?);
        let counted = self.count(unit.values(), time);
        self.settle(out, counted, MAX_OWN_WEIGHT);
    }

    fn matched_all(&mut self, out: &mut Out, units: &Units) {
        let all = units.annotations;
        let has_plain_rows = self.shared.steps.is_none()
            && all.values.len() == units.ranges.len()
            && row::are_plain(&all.value_text, all.values.len());
        let counted = (0..units.ranges.len()).try_for_each(|nth| match all.values_of(nth) {
            [only_row @ .., b'\n'] if has_plain_rows => self.own.add(only_row, 1),
            rows => self.count(rows, all.times.get(nth).copied().flatten()),
        });
        self.settle(out, counted, MAX_OWN_WEIGHT);
    }

    fn finish(&mut self, out: &mut Out, _: &Outcome) {
        self.settle(out, Ok(()), 0);
    }
}
