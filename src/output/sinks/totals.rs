//! Adds the figures of the whole search to another sink's output, as ripgrep's `--stats` does.

use std::io::Write;
use std::time::Instant;

use crate::frame::Site;
use crate::output::figures::{Meter, Tally};
use crate::output::json;
use crate::sink::{Counting, Detail, Input, Matches, Needs, Out, Outcome, Sink, SinkFactory, Unit};

pub struct Totals<'a> {
    inner: Box<dyn SinkFactory + 'a>,
    format: TotalsFormat,
    has_text: bool,
    tally: Tally,
    started: Instant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TotalsFormat {
    Text,
    Json,
}

struct MeasuredSink<'a> {
    inner: Box<dyn Sink + 'a>,
    totals: &'a Totals<'a>,
    meter: Meter,
}

impl<'a> Totals<'a> {
    pub fn new(inner: Box<dyn SinkFactory + 'a>, format: TotalsFormat) -> Self {
        let has_text = inner.needs().detail.has_text();
        Self { inner, format, has_text, tally: Tally::default(), started: Instant::now() }
    }
}

impl SinkFactory for Totals<'_> {
    fn needs(&self) -> Needs {
        let inner = self.inner.needs();
        Needs {
            detail: if self.has_text { inner.detail } else { Detail::Count },
            counting: inner.counting.max(Counting::Matches),
            inputs: inner.inputs.and_measured(),
            ..inner
        }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        let (inner, meter) = (self.inner.begin(input), Meter::new(&input));
        Box::new(MeasuredSink { inner, totals: self, meter })
    }

    fn conclude(&self, out: &mut Out) {
        self.inner.conclude(out);
        let (figures, time) = (self.tally.get(), self.started.elapsed());
        if self.format == TotalsFormat::Json {
            return json::summary(out, &figures, time);
        }
        out.byte(b'\n');
        // Writing to `Out` cannot fail.
        for (count, what) in [
            (figures.stats.matches, "matches"),
            (figures.stats.units, "matched lines"),
            (figures.inputs_with_match, "files contained matches"),
            (figures.inputs, "files searched"),
            (figures.bytes_printed, "bytes printed"),
            (figures.stats.bytes_searched, "bytes searched"),
        ] {
            let _ = writeln!(out, "{count} {what}");
        }
        let _ = writeln!(out, "{:.6} seconds spent searching", figures.stats.elapsed.as_secs_f64());
        let _ = writeln!(out, "{:.6} seconds total", time.as_secs_f64());
    }
}

impl Sink for MeasuredSink<'_> {
    fn begin(&mut self, out: &mut Out) {
        self.meter.start(out);
        self.inner.begin(out);
    }

    fn matched(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.meter.note(out, unit);
        self.inner.matched(out, unit, matches);
    }

    fn context(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.meter.note(out, unit);
        self.inner.context(out, unit, matches);
    }

    fn context_break(&mut self, out: &mut Out) {
        self.inner.context_break(out);
    }

    fn site(&mut self, out: &mut Out, site: &Site) {
        self.meter.start(out);
        self.inner.site(out, site);
    }

    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        if self.totals.has_text {
            self.meter.start(out);
        }
        self.inner.finish(out, outcome);
        let mut figures = self.meter.figures(out, outcome);
        // Where lines are only counted, ripgrep takes each that `-v` selects for one match.
        if !self.totals.has_text && figures.stats.matches == 0 {
            figures.stats.matches = figures.stats.units;
        }
        self.totals.tally.add(figures);
    }
}
