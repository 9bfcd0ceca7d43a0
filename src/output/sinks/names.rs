//! `-l`, `-L` and `-q`: only whether an input has a selected unit.

use crate::output::row::RowWriter;
use crate::output::style::Style;
use crate::sink::{Detail, End, Input, Inputs, Needs, Out, Outcome, Sink, SinkFactory};

pub struct FileNames<'a> {
    pub style: &'a Style,
    pub listed: Listed,
}

/// Which inputs have their names printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listed {
    WithMatch,
    WithoutMatch,
}

struct NameSink<'a> {
    names: &'a FileNames<'a>,
    input: Input<'a>,
}

impl SinkFactory for FileNames<'_> {
    fn needs(&self) -> Needs {
        let inputs = match self.listed {
            Listed::WithMatch => Inputs::Matching,
            Listed::WithoutMatch => Inputs::Listed,
        };
        Needs { detail: Detail::EachInput, inputs, whole_inputs: true, ..Needs::default() }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(NameSink { names: self, input })
    }
}

impl Sink for NameSink<'_> {
    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        let FileNames { style, listed } = *self.names;
        let is_listed = match listed {
            Listed::WithMatch => outcome.stats.units > 0,
            Listed::WithoutMatch => outcome.stats.units == 0 && outcome.end != End::BinaryCutShort,
        };
        if is_listed {
            RowWriter::new(style, &self.input).name_line(out, style.terminators.summaries);
        }
    }
}

/// Prints nothing. The search's summary has the answer, in as much detail as is given here.
#[derive(Clone, Copy)]
pub struct Quiet(pub Detail);

impl SinkFactory for Quiet {
    fn needs(&self) -> Needs {
        Needs { detail: self.0, ..Needs::default() }
    }

    fn begin<'a>(&'a self, _: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(*self)
    }
}

impl Sink for Quiet {}
