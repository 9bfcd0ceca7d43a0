//! Shows another sink each input as if it had no UTF-8 byte-order mark, as ripgrep does.

use crate::frame::{Chunk, Layout, Site};
use crate::sink::{Input, Matches, Needs, Out, Outcome, Role, Sink, SinkFactory, Stats, Unit};

pub struct Unmarked<'a>(pub Box<dyn SinkFactory + 'a>);

struct UnmarkedSink<'a> {
    inner: Box<dyn Sink + 'a>,
    mark_len: u64,
}

impl SinkFactory for Unmarked<'_> {
    fn needs(&self) -> Needs {
        self.0.needs()
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        let inner = self.0.begin(Input { mark_len: 0, ..input });
        match input.mark_len {
            0 => inner,
            mark_len => Box::new(UnmarkedSink { inner, mark_len }),
        }
    }

    fn conclude(&self, out: &mut Out) {
        self.0.conclude(out);
    }
}

impl UnmarkedSink<'_> {
    fn take(&mut self, out: &mut Out, role: Role, unit: &Unit, matches: &mut Matches) {
        let start = unit.chunk.position(self.mark_len).clamp(unit.range.start, unit.range.end);
        let chunk = &Chunk {
            base: unit.chunk.base.saturating_sub(self.mark_len),
            layout: Layout { mark_end: 0, ..unit.chunk.layout },
            ..unit.chunk.clone()
        };
        let (range, offset) = (start..unit.range.end, unit.offset.saturating_sub(self.mark_len));
        role.give(&mut *self.inner, out, &Unit { chunk, range, offset, ..*unit }, matches);
    }
}

impl Sink for UnmarkedSink<'_> {
    fn matched(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.take(out, Role::Selected, unit, matches);
    }

    fn context(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.take(out, Role::Context, unit, matches);
    }

    fn context_break(&mut self, out: &mut Out) {
        self.inner.context_break(out);
    }

    fn site(&mut self, out: &mut Out, site: &Site) {
        self.inner.site(out, site);
    }

    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        let bytes_searched = outcome.stats.bytes_searched.saturating_sub(self.mark_len);
        let first_nul = outcome.first_nul.map(|offset| offset - self.mark_len);
        let outcome =
            Outcome { first_nul, ..outcome.with_stats(Stats { bytes_searched, ..outcome.stats }) };
        self.inner.finish(out, &outcome);
    }
}
