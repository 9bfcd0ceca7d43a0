//! Works out which lines surround the selected ones, and where groups of lines begin.

use std::ops::Range;

use crate::frame::Chunk;

pub struct Context {
    before: usize,
    after: usize,
    /// The offset and the number of the line after the last one printed.
    next: Option<(u64, u64)>,
    /// How many more lines follow the last selected one.
    owed: usize,
}

impl Context {
    pub fn new((before, after): (usize, usize)) -> Self {
        Self { before, after, next: None, owed: 0 }
    }

    /// Makes every line context, from the first on.
    pub fn endless() -> Self {
        Self { before: 0, after: usize::MAX, next: Some((0, 1)), owed: usize::MAX }
    }

    pub fn owes_lines(&self) -> bool {
        self.owed > 0
    }

    pub fn has_printed(&self, offset: u64) -> bool {
        self.next.is_some_and(|(next, _)| offset < next)
    }

    /// Notes that the line before number `next` has been printed, and ends at `end`.
    pub fn move_past(&mut self, chunk: &Chunk, end: usize, next: u64) {
        self.next = Some((chunk.offset(end + 1), next));
    }

    /// The next line of trailing context, with its number, if it starts before `limit`.
    pub fn next_trailing(&mut self, chunk: &Chunk, limit: usize) -> Option<(Range<usize>, u64)> {
        let (offset, number) = self.next.filter(|_| self.owed > 0)?;
        let start = Some(chunk.position(offset)).filter(|&start| start < limit)?;
        let end = chunk.unit_end(start);
        self.move_past(chunk, end, number + chunk.lines_in(start..end));
        self.owed -= 1;
        Some((start..end, number))
    }

    /// Takes the selected `line`. Returns where its leading context starts, the number of lines
    /// in that, and whether a gap comes before it. `number` is that of its last line.
    pub fn select(&mut self, chunk: &Chunk, line: Range<usize>, number: u64) -> (usize, u64, bool) {
        let printed_to = self.next.map(|(offset, _)| offset);
        let floor = chunk.position(printed_to.unwrap_or(0));
        let (start, count) = chunk.units_before(floor, line.start, self.before);
        (self.next, self.owed) = (Some((chunk.offset(line.end + 1), number + 1)), self.after);
        (start, count as u64, printed_to != Some(chunk.offset(start)))
    }
}
