//! Units that can be found only by reading on from a known start, such as the rows of a CSV file,
//! whose quoted values may hold line ends.
//!
//! One thread at a time cuts such a text, and the chunks are still searched in parallel.

use std::collections::VecDeque;
use std::fmt::Debug;
use std::ops::Range;

use super::chunk::{Chunk, Framer, IndexedRecords};

/// Each implementation is a `Framer`. Positions are as for that trait.
pub trait SequentialFramer: Send + Sync + Debug {
    /// The position after the last terminator of the unit at `start`, or `None` if the body ends
    /// before that.
    fn next_start(&self, text: &Chunk, start: usize) -> Option<usize>;

    /// The end of the last of the units from `start` on that end at or before `goal`.
    fn last_end(&self, text: &Chunk, start: usize, goal: usize) -> Option<usize> {
        let text = &Chunk { body: start..goal, ..*text };
        let next = |&at: &usize| (at < goal).then(|| self.next_start(text, at))?;
        std::iter::successors(next(&start), next).last()
    }

    /// As `Framer::add_units`.
    fn add_rows(&self, text: &Chunk, _rows: &mut Vec<Range<usize>>, _most: usize) -> usize {
        text.body.start
    }

    /// As `Framer::indexed_kind`.
    fn indexed_rows(&self) -> Option<IndexedRecords> {
        None
    }
}

/// Each method takes time linear in the text from the known start that it is given.
impl<T: SequentialFramer> Framer for T {
    fn is_start(&self, _: &Chunk, _: usize) -> bool {
        false
    }

    fn first_start(&self, _: &Chunk, _: Range<usize>) -> Option<usize> {
        None
    }

    fn last_start(&self, _: &Chunk, _: Range<usize>) -> Option<usize> {
        None
    }

    fn end_of(&self, text: &Chunk, start: usize) -> usize {
        self.next_start(text, start).unwrap_or(text.body.end)
    }

    fn add_units(&self, text: &Chunk, units: &mut Vec<Range<usize>>, most: usize) -> usize {
        self.add_rows(text, units, most)
    }

    fn around(&self, text: &Chunk, floor: usize, at: usize) -> Range<usize> {
        let start = self.last_end(text, floor, at).unwrap_or(floor);
        start..self.end_of(text, start)
    }

    fn before(&self, text: &Chunk, floor: usize, start: usize, count: usize) -> (usize, usize) {
        let (mut next, mut latest) = (floor, VecDeque::new());
        while count > 0 && next < start {
            if latest.len() == count {
                latest.pop_front();
            }
            latest.push_back(next);
            next = self.end_of(text, next);
        }
        (latest.front().copied().unwrap_or(start), latest.len())
    }

    fn last_cut(&self, text: &Chunk, start: usize, goal: usize) -> Option<usize> {
        self.last_end(text, start, goal)
    }

    /// The rest of a unit could not be told from the units after it.
    fn piece_end(&self, _: &Chunk, _: usize) -> Option<usize> {
        None
    }

    fn indexed_kind(&self) -> Option<IndexedRecords> {
        self.indexed_rows()
    }

    fn is_sequential(&self) -> bool {
        true
    }

    fn is_open_ended(&self) -> bool {
        false
    }
}
