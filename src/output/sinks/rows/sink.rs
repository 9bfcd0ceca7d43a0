//! Takes the units of one input, and prints its heading and the separators between its groups.

use std::ops::Range;

use super::bulk::BulkRows;
use super::line::LinePrinter;
use super::options::{BinaryNote, Rows};
use super::{record, spanned};
use crate::frame::Chunk;
use crate::output::row::RowWriter;
use crate::sink::{
    End, Event, Input, Matches, Needs, Out, Outcome, Replaced, Role, Shape, Sink, SinkFactory,
    Unit, Units, for_each_other,
};

impl SinkFactory for Rows<'_> {
    fn needs(&self) -> Needs {
        self.needs_of_rows()
    }

    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a> {
        Box::new(RowSink {
            lines: LinePrinter::new(self, RowWriter::new(self.style, &input)),
            shape: input.shape,
            binary_note: self.binary_note,
            has_begun: false,
            has_group: false,
        })
    }
}

struct RowSink<'a> {
    lines: LinePrinter<'a>,
    shape: Shape,
    binary_note: BinaryNote,
    has_begun: bool,
    has_group: bool,
}

impl RowSink<'_> {
    #[inline]
    fn print(&mut self, out: &mut Out, role: Role, unit: &Unit, matches: &mut Matches) {
        self.begin(out);
        match self.shape {
            Shape::SpannedLines if role == Role::Selected => {
                spanned::print(&mut self.lines, out, role, unit, matches);
            }
            // A replacement may add lines to a record or take some out.
            Shape::Records if unit.replaced.is_some() => {
                let replaced = unit.replaced.map(|it| with_terminator(it, unit));
                let unit = &Unit { replaced: replaced.as_ref(), ..unit.clone() };
                spanned::print(&mut self.lines, out, role, unit, matches);
            }
            Shape::Records => record::print(&mut self.lines, out, role, unit, matches),
            Shape::Lines | Shape::SpannedLines => self.lines.print(out, role, unit, matches),
        }
    }

    fn note_binary(&self, out: &mut Out, offset: u64, end: End) {
        let writer = &self.lines.writer;
        if writer.shows_name {
            writer.linked_name(out);
            out.bytes(b": ");
        }
        let what = match end {
            End::BinaryCutShort => "WARNING: stopped searching binary file after match",
            _ => "binary file matches",
        };
        out.bytes(format!("{what} (found \"\\0\" byte around offset {offset})\n").as_bytes());
    }
}

/// Without its terminator, an empty last line would not show as a line at all.
fn with_terminator(replaced: &Replaced, unit: &Unit) -> Replaced {
    let mut whole = replaced.clone();
    whole.text.extend_from_slice(replaced.terminator(unit));
    whole
}

impl Sink for RowSink<'_> {
    #[inline]
    fn begin(&mut self, out: &mut Out) {
        let writer = &self.lines.writer;
        if !std::mem::replace(&mut self.has_begun, true) && writer.style.names.as_heading {
            let terminator = writer.style.terminators.rows;
            out.event(Event::FirstGroup(terminator.to_vec()));
            if writer.shows_name {
                writer.name_line(out, terminator);
            }
        }
    }

    fn matched(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.print(out, Role::Selected, unit, matches);
    }

    fn context(&mut self, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        self.print(out, Role::Context, unit, matches);
    }

    fn context_break(&mut self, out: &mut Out) {
        let style = self.lines.writer.style;
        let is_first = !std::mem::replace(&mut self.has_group, true);
        let Some(separator) = style.group_separator() else { return };
        if !is_first {
            separator.iter().for_each(|part| out.bytes(part));
        } else if !style.names.as_heading {
            out.event(Event::FirstGroup(separator.concat()));
        }
    }

    fn finish(&mut self, out: &mut Out, outcome: &Outcome) {
        let is_noted = self.binary_note == BinaryNote::Printed && outcome.stats.units > 0;
        let noted_nul = outcome.first_nul.filter(|_| is_noted);
        // A match that is not shown is a group all the same, so the next one gets a separator.
        if noted_nul.is_some() || outcome.end == End::BinaryMatch {
            out.event(Event::FirstGroup(Vec::new()));
        }
        if let Some(offset) = noted_nul {
            self.note_binary(out, offset, outcome.end);
        }
    }

    fn matched_all(&mut self, out: &mut Out, units: &Units) {
        self.begin(out);
        match BulkRows::new(&self.lines, self.shape).filter(|bulk| bulk.can_print(units)) {
            Some(bulk) => bulk.print(out, units),
            None => units.for_each(|unit, matches| self.matched(out, unit, matches)),
        }
    }

    fn matched_others(
        &mut self,
        out: &mut Out,
        chunk: &Chunk,
        rejected: &[Range<usize>],
        line_number: u64,
    ) {
        let are_terminated = chunk.is_terminated() && !chunk.framer.may_start_in_line();
        if self.lines.prints_verbatim() && are_terminated {
            return super::bulk::copy_others(out, chunk, rejected);
        }
        for_each_other(chunk, rejected, line_number, |unit| {
            Matches::with(&[], |none| self.matched(out, unit, none));
        });
    }
}
