//! `--replace`: gives another sink each unit with its matches replaced.
//!
//! It holds the new text of one unit, and 32 bytes for each match in it.

use std::io;
use std::ops::Range;

use crate::matcher::Groups;
use crate::output::template::Template;
use crate::sink::{
    Detail, Input, Matches, Needs, Out, Outcome, Replaced, Role, Sink, SinkFactory, Spans, Unit,
};
use crate::sys::TryGrow;

pub struct Replacing<'a> {
    pub inner: Box<dyn SinkFactory + 'a>,
    pub template: Template,
}

struct ReplacingSink<'a> {
    inner: Box<dyn Sink + 'a>,
    template: &'a Template,
    /// These are kept from unit to unit for their memory.
    replaced: Replaced,
    spans: Vec<Range<usize>>,
    groups: Groups,
}

impl SinkFactory for Replacing<'_> {
    fn needs(&self) -> Needs {
        let spans = if self.template.has_groups() { Spans::Groups } else { Spans::All };
        Needs { detail: Detail::Units, spans, whole_matches: true, ..self.inner.needs() }
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(ReplacingSink {
            inner: self.inner.begin(input),
            template: &self.template,
            replaced: Replaced::default(),
            spans: Vec::new(),
            groups: Groups::new(),
        })
    }

    fn conclude(&self, out: &mut Out) {
        self.inner.conclude(out);
    }
}

impl ReplacingSink<'_> {
    fn take(&mut self, out: &mut Out, role: Role, unit: &Unit, matches: &mut Matches) {
        if let Err(cause) = self.replace(unit, matches) {
            return out.fail_input(io::Error::other(format!("{cause:#}")));
        }
        let unit = Unit { replaced: Some(&self.replaced), ..unit.clone() };
        Matches::with(&self.spans, |matches| role.give(&mut *self.inner, out, &unit, matches));
    }

    fn replace(&mut self, unit: &Unit, matches: &mut Matches) -> anyhow::Result<()> {
        let too_long =
            |_| anyhow::anyhow!("there is not enough memory for a line with its replacements");
        let Self { replaced: Replaced { text, spans, took_terminator }, groups, .. } = self;
        let push = |text: &mut Vec<u8>, more: &[u8]| {
            text.try_grow(more.len()).map(|()| text.extend_from_slice(more)).map_err(too_long)
        };
        let stored = |range| unit.chunk.bytes.get(range).unwrap_or_default();
        text.clear();
        spans.clear();
        self.spans.clear();
        let mut copied_to = unit.range.start;
        while let Some(span) = matches.next() {
            matches.groups(span.clone(), groups)?;
            push(text, stored(copied_to..span.start))?;
            copied_to = copied_to.max(span.end);
            let start = text.len();
            self.template.expand(unit.chunk.bytes, groups).try_for_each(|it| push(text, it))?;
            spans.try_grow(1).and(self.spans.try_grow(1)).map_err(too_long)?;
            spans.push(start..text.len());
            self.spans.push(span);
        }
        *took_terminator = copied_to > unit.range.end;
        push(text, stored(copied_to..unit.range.end))
    }
}

impl Sink for ReplacingSink<'_> {
    fn matched(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.take(out, Role::Selected, unit, matches);
    }

    fn context(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.take(out, Role::Context, unit, matches);
    }

    fn context_break(&mut self, out: &mut Out) {
        self.inner.context_break(out);
    }

    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        self.inner.finish(out, outcome);
    }
}
