//! `--keep-header`: gives another sink a table's header before the first of its rows.

use crate::sink::{
    Input, Matches, Needs, Out, Outcome, Role, Sink, SinkFactory, StoredUnit, Unit, Units,
};

pub struct KeepingHeader<'a> {
    pub inner: Box<dyn SinkFactory + 'a>,
    /// What the header is given as. As text it must look like the rows under it.
    pub role: Role,
}

struct HeaderSink<'a> {
    inner: Box<dyn Sink + 'a>,
    role: Role,
    /// The header, until it has been given.
    header: Option<&'a StoredUnit>,
}

impl SinkFactory for KeepingHeader<'_> {
    fn needs(&self) -> Needs {
        Needs { whole_inputs: true, offsets: true, ..self.inner.needs() }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        let inner = self.inner.begin(input);
        match input.header {
            None => inner,
            header => Box::new(HeaderSink { inner, role: self.role, header }),
        }
    }

    fn conclude(&self, out: &mut Out) {
        self.inner.conclude(out);
    }
}

impl HeaderSink<'_> {
    fn give_header(&mut self, out: &mut Out) {
        if let Some(header) = self.header.take() {
            header.replay(|unit, none| self.role.give(&mut *self.inner, out, unit, none));
        }
    }
}

impl Sink for HeaderSink<'_> {
    fn begin(&mut self, out: &mut Out) {
        self.inner.begin(out);
        self.give_header(out);
    }

    fn matched(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.give_header(out);
        self.inner.matched(out, unit, matches);
    }

    fn matched_all(&mut self, out: &mut Out, units: &Units) {
        self.give_header(out);
        self.inner.matched_all(out, units);
    }

    /// The header may stand in the context itself, or a title above it may.
    fn context(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        let end = unit.offset + unit.range.len() as u64;
        let header = self.header.filter(|header| header.offset < end);
        if header.is_some() {
            self.give_header(out);
        }
        if header.is_none_or(|header| header.offset < unit.offset) {
            self.inner.context(out, unit, matches);
        }
    }

    fn context_break(&mut self, out: &mut Out) {
        self.inner.context_break(out);
    }

    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        self.inner.finish(out, outcome);
    }
}
