//! Works out which units surround the selected ones, and where groups of them begin.

use std::ops::Range;

use super::plan::Plan;
use super::rules::Context;
use crate::frame::Chunk;

pub struct ContextTracker {
    before: usize,
    after: usize,
    /// The offset and the line number of the unit after the last one shown.
    next: Option<(u64, u64)>,
    /// How many more units follow the last selected one.
    owed: usize,
}

/// The context before a selected unit.
pub struct Leading {
    pub start: usize,
    pub units: usize,
    /// Whether some unit before `start` has not been shown, or none has been.
    pub follows_gap: bool,
}

impl ContextTracker {
    pub fn new(context: Context) -> Option<Self> {
        let (before, after) = context.reach();
        match context {
            Context::None => None,
            Context::Around { .. } => Some(Self { before, after, next: None, owed: 0 }),
            Context::Everything => Some(Self { before, after, next: Some((0, 1)), owed: after }),
        }
    }

    pub fn owes_units(&self) -> bool {
        self.owed > 0
    }

    pub fn has_shown(&self, offset: u64) -> bool {
        self.next.is_some_and(|(next, _)| offset < next)
    }

    /// Notes that the unit which ends at `end` has been shown, and that line `next` follows it.
    pub fn move_past(&mut self, chunk: &Chunk, end: usize, next: u64) {
        self.next = Some((chunk.offset(chunk.past_terminator(end)), next));
    }

    /// The next unit of trailing context, with its line number, if it starts before `limit`.
    pub fn next_trailing(
        &mut self,
        plan: &Plan,
        chunk: &Chunk,
        limit: usize,
    ) -> Option<(Range<usize>, u64)> {
        let (offset, number) = self.next.filter(|_| self.owed > 0)?;
        let start = Some(chunk.position(offset)).filter(|&start| start < limit)?;
        let end = chunk.unit_end(start);
        self.move_past(chunk, end, number + plan.lines_to_next(chunk, start..end));
        self.owed -= 1;
        Some((start..end, number))
    }

    /// Takes the selected `unit`, which line number `next` follows.
    pub fn select(&mut self, chunk: &Chunk, unit: Range<usize>, next: u64) -> Leading {
        let shown_to = self.next.map(|(offset, _)| offset);
        let floor = chunk.position(shown_to.unwrap_or(0));
        let (start, units) = chunk.units_before(floor, unit.start, self.before);
        (self.next, self.owed) =
            (Some((chunk.offset(chunk.past_terminator(unit.end)), next)), self.after);
        Leading { start, units, follows_gap: shown_to != Some(chunk.offset(start)) }
    }
}
