//! `--fields`: gives another sink the values of each selected unit in place of its text.

use crate::field::row;
use crate::frame::{Chunk, Layout};
use crate::output::safe::{self, Keep};
use crate::sink::{Input, Matches, Needs, Out, Outcome, Shape, Sink, SinkFactory, Spans, Unit};

pub struct FieldRows<'a> {
    pub inner: Box<dyn SinkFactory + 'a>,
    /// A line may colour a terminal, but a value may not.
    pub is_terminal: bool,
}

struct FieldRowSink<'a> {
    inner: Box<dyn Sink + 'a>,
    is_terminal: bool,
    text: Vec<u8>,
}

impl SinkFactory for FieldRows<'_> {
    fn needs(&self) -> Needs {
        Needs { spans: Spans::None, ..self.inner.needs() }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        // Lines of context are still printed as they are, and those of a record come together.
        let shape = if input.shape == Shape::SpannedLines { Shape::Lines } else { input.shape };
        let inner = self.inner.begin(Input { shape, ..input });
        Box::new(FieldRowSink { inner, is_terminal: self.is_terminal, text: Vec::new() })
    }

    fn conclude(&self, out: &mut Out) {
        self.inner.conclude(out);
    }
}

impl Sink for FieldRowSink<'_> {
    fn matched(&mut self, out: &mut Out, unit: &Unit, _: &mut Matches) {
        let layout = Layout::plain(unit.chunk.layout.ends);
        for values in row::each(unit.values()) {
            let (values, text) = (row::printed(values), &mut self.text);
            text.clear();
            match self.is_terminal {
                true => safe::show(&values, Keep::Nothing, |bytes| text.extend_from_slice(bytes)),
                false => text.extend_from_slice(&values),
            }
            text.push(layout.ends.terminator());
            let chunk = Chunk { base: unit.offset, ..Chunk::whole(text, layout) };
            let row = Unit::new(&chunk, 0..text.len() - 1, unit.line_number);
            Matches::with(&[], |none| self.inner.matched(out, &row, none));
        }
    }

    fn context(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.inner.context(out, unit, matches);
    }

    fn context_break(&mut self, out: &mut Out) {
        self.inner.context_break(out);
    }

    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        self.inner.finish(out, outcome);
    }
}
