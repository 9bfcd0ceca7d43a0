//! `--count` and `--count-matches`: one number for each input.

use crate::output::row::RowWriter;
use crate::output::style::Style;
use crate::sink::{Counting, End, Input, Inputs, Needs, Out, Outcome, Sink, SinkFactory};

pub struct Counts<'a> {
    pub style: &'a Style,
    pub counted: Counted,
    /// `Inputs::Listed` if a count of 0 is printed.
    pub inputs: Inputs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Counted {
    Units,
    Matches,
}

struct CountSink<'a> {
    counts: &'a Counts<'a>,
    input: Input<'a>,
}

impl SinkFactory for Counts<'_> {
    fn needs(&self) -> Needs {
        let counting = match self.counted {
            Counted::Units => Counting::Units,
            Counted::Matches => Counting::Matches,
        };
        Needs { counting, inputs: self.inputs, whole_inputs: true, ..Needs::default() }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(CountSink { counts: self, input })
    }
}

impl Sink for CountSink<'_> {
    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        let Counts { style, counted, inputs, .. } = *self.counts;
        let count = match counted {
            Counted::Units => outcome.stats.units,
            Counted::Matches => outcome.stats.matches,
        };
        if outcome.end != End::BinaryCutShort && (count > 0 || inputs.are_listed()) {
            RowWriter::new(style, &self.input).name_field(out);
            out.number(count, 0);
            out.bytes(style.terminators.summaries);
        }
    }
}

/// Has matches counted for another sink, which does not ask for that itself.
pub struct CountingMatches<'a>(pub Box<dyn SinkFactory + 'a>);

impl SinkFactory for CountingMatches<'_> {
    fn needs(&self) -> Needs {
        let inner = self.0.needs();
        Needs { counting: inner.counting.max(Counting::Matches), ..inner }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        self.0.begin(input)
    }

    fn conclude(&self, out: &mut Out) {
        self.0.conclude(out);
    }
}
