//! The two traits that a kind of output implements.

use std::ops::Range;

use super::buffer::Out;
use super::input::{Input, Outcome};
use super::needs::Needs;
use super::unit::{Matches, Role, Unit};
use super::units::{Units, numbered_units};
use crate::frame::{Chunk, Site};

/// One kind of output, shared by all the threads of a search.
pub trait SinkFactory: Sync {
    /// The search works out no more than this.
    fn needs(&self) -> Needs;

    /// Makes the sink for one input.
    fn begin<'a>(&'a self, input: Input<'a>) -> Box<dyn Sink + 'a>;

    /// Writes what follows the last input.
    fn conclude(&self, _out: &mut Out) {}
}

/// Takes the results of one input, in the order of its text.
///
/// A sink ends its input with `Out::fail_input`, and the whole search with `Out::fail_search`.
pub trait Sink: Send {
    /// Writes what stands before the first unit, such as a heading. Unless an outer sink calls this,
    /// the first unit does.
    fn begin(&mut self, _out: &mut Out) {}

    /// Takes a selected unit, and as many of its `matches` as it likes.
    fn matched(&mut self, _out: &mut Out, _unit: &Unit, _matches: &mut Matches) {}

    /// Takes a unit that stands near a selected one.
    fn context(&mut self, _out: &mut Out, _unit: &Unit, _matches: &mut Matches) {}

    /// Under context, says that the next unit does not follow the last one, or is the first.
    fn context_break(&mut self, _out: &mut Out) {}

    /// Takes a match in a sequence. Only a sink that needs `Detail::Sites` gets these.
    fn site(&mut self, _out: &mut Out, _site: &Site) {}

    fn finish(&mut self, _out: &mut Out, _outcome: &Outcome) {}

    /// Takes many selected units at once. A sink overrides this only to be quicker.
    fn matched_all(&mut self, out: &mut Out, units: &Units) {
        units.for_each(|unit, matches| self.matched(out, unit, matches));
    }

    /// Takes all the units of `chunk` but the `rejected` ones. The first has this line number, and
    /// none has a match. A sink overrides this only to be quicker.
    fn matched_others(
        &mut self,
        out: &mut Out,
        chunk: &Chunk,
        rejected: &[Range<usize>],
        line_number: u64,
    ) {
        for_each_other(chunk, rejected, line_number, |unit| {
            Matches::with(&[], |none| self.matched(out, unit, none));
        });
    }
}

/// Shows `visit` the units that `Sink::matched_others` is given.
pub fn for_each_other(
    chunk: &Chunk,
    rejected: &[Range<usize>],
    line_number: u64,
    mut visit: impl FnMut(&Unit),
) {
    let mut rejected = rejected.iter().peekable();
    for (range, number) in numbered_units(chunk, chunk.body.start, line_number) {
        if rejected.next_if(|hit| hit.end == range.end).is_none() {
            visit(&Unit::new(chunk, range, number));
        }
    }
}

impl Role {
    /// Gives `unit` to the method of `sink` that takes this role.
    #[inline]
    pub fn give(self, sink: &mut dyn Sink, out: &mut Out, unit: &Unit, matches: &mut Matches) {
        match self {
            Self::Selected => sink.matched(out, unit, matches),
            Self::Context => sink.context(out, unit, matches),
        }
    }
}
