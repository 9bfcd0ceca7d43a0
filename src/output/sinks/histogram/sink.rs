//! Counts each input's units by their times, and prints the sum after the last input.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::bars;
use super::counts::StepCounts;
use crate::locale::Locale;
use crate::output::style::Style;
use crate::sink::{Detail, Input, Matches, Needs, Out, Outcome, Sink, SinkFactory, Unit, Units};
use crate::sys;
use crate::time::{Nanos, TimeStep, TimeZone, format_time};

pub struct Histogram<'a> {
    style: &'a Style,
    locale: Locale,
    step: Option<TimeStep>,
    zone: &'a TimeZone,
    total: Mutex<StepCounts<'a>>,
}

impl<'a> Histogram<'a> {
    /// Without a `step`, one is chosen that fits a screen. Steps follow the clocks of `zone`.
    pub fn new(
        style: &'a Style,
        locale: Locale,
        step: Option<TimeStep>,
        zone: &'a TimeZone,
    ) -> Self {
        Self { style, locale, step, zone, total: StepCounts::new(step, zone).into() }
    }

    fn total(&self) -> MutexGuard<'_, StepCounts<'a>> {
        self.total.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl SinkFactory for Histogram<'_> {
    fn needs(&self) -> Needs {
        Needs { detail: Detail::Units, times: true, binary_text: true, ..Needs::default() }
    }

    fn begin<'a>(&'a self, _: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(InputHistogram { histogram: self, counts: StepCounts::new(self.step, self.zone) })
    }

    fn conclude(&self, out: &mut Out) {
        let (step, rows) = match self.total().rows() {
            Ok(counted) => counted,
            Err(error) => return out.fail_search(error),
        };
        if self.style.is_terminal {
            let labelled = |&(start, count)| (step.label(start, self.zone), count);
            let columns = sys::terminal_columns().unwrap_or(80).into();
            let rows: Vec<_> = rows.iter().map(labelled).collect();
            return bars::draw(out, &rows, columns, self.locale, &self.style.palette);
        }
        for (start, count) in rows {
            out.number(count, 0);
            out.byte(b'\t');
            out.bytes(format_time(start, self.zone).as_bytes());
            out.byte(b'\n');
            out.may_pause();
        }
    }
}

struct InputHistogram<'s, 'a> {
    histogram: &'s Histogram<'a>,
    counts: StepCounts<'a>,
}

impl InputHistogram<'_, '_> {
    /// A unit before its input's first entry has no time, and is in no step.
    fn count(&mut self, out: &mut Out, times: &[Option<Nanos>]) {
        times.iter().flatten().for_each(|&time| self.counts.add(time, 1));
        self.counts.check_size().unwrap_or_else(|error| out.fail_search(error));
    }
}

impl Sink for InputHistogram<'_, '_> {
    fn matched(&mut self, out: &mut Out, unit: &Unit, _: &mut Matches) {
        if let Some((annotations, row)) = unit.annotations {
            self.count(out, &annotations.times[row..=row]);
        }
    }

    fn matched_all(&mut self, out: &mut Out, units: &Units) {
        self.count(out, &units.annotations.times[..units.ranges.len()]);
    }

    fn finish(&mut self, out: &mut Out, _: &Outcome) {
        let mut total = self.histogram.total();
        total.absorb(&mut self.counts);
        total.check_size().unwrap_or_else(|error| out.fail_search(error));
    }
}
