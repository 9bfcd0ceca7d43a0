//! A chunk of text, and the `Framer` that says where its units start.
//!
//! The two are defined together because each refers to the other. `units` has what a chunk can tell
//! about its units.

use std::fmt::Debug;
use std::ops::Range;

use super::layout::Layout;

/// Says where the units of one input start.
///
/// A framer whose units start at certain lines needs only `is_start`. One that can find no start
/// from a position in the middle of the text implements `SequentialFramer` instead.
///
/// Positions are in `text.bytes`, of which nothing after `text.body` is read. A `start` or a `floor`
/// is the start of a unit, and a range does not begin at 0.
pub trait Framer: Send + Sync + Debug {
    /// Whether a unit starts with the line at `at`, as far as the lines near it can tell. A framer
    /// with other starts besides these has its own `end_of`, `around`, `before` and `last_cut`.
    fn is_start(&self, text: &Chunk, at: usize) -> bool;

    /// The first position in `range` that `is_start`.
    fn first_start(&self, text: &Chunk, range: Range<usize>) -> Option<usize> {
        let (mut at, last) = (range.start - 1, range.end.min(text.body.end).checked_sub(1)?);
        loop {
            at += text.layout.ends.first_in(text.bytes.get(at..last)?)? + 1;
            if self.is_start(text, at) {
                return Some(at);
            }
        }
    }

    /// The last position in `range` that `is_start`.
    fn last_start(&self, text: &Chunk, range: Range<usize>) -> Option<usize> {
        let (first, mut at) = (range.start - 1, range.end.min(text.body.end).checked_sub(1)?);
        loop {
            at = first + text.layout.ends.last_in(text.bytes.get(first..at)?)?;
            if self.is_start(text, at + 1) {
                return Some(at + 1);
            }
        }
    }

    /// Where the unit after the one at `start` starts, or the end of the body.
    fn end_of(&self, text: &Chunk, start: usize) -> usize {
        self.first_start(text, start + 1..text.body.end).unwrap_or(text.body.end)
    }

    /// Adds units from the body's start on, without their terminators, for as long as that is quicker
    /// than `end_of` and `units` has fewer than `most`. Returns where the next one starts.
    fn add_units(&self, text: &Chunk, _units: &mut Vec<Range<usize>>, _most: usize) -> usize {
        text.body.start
    }

    /// The unit that holds `at`, with its last terminator.
    fn around(&self, text: &Chunk, floor: usize, at: usize) -> Range<usize> {
        let start = self.last_start(text, floor + 1..at + 1).unwrap_or(floor);
        start..self.first_start(text, at + 1..text.body.end).unwrap_or(text.body.end)
    }

    /// Goes back from `start` by up to `count` units. Returns where to, and by how many.
    fn before(&self, text: &Chunk, floor: usize, start: usize, count: usize) -> (usize, usize) {
        let (mut at, mut passed) = (start, 0);
        while passed < count && at > floor {
            (at, passed) = (self.last_start(text, floor + 1..at).unwrap_or(floor), passed + 1);
        }
        (at, passed)
    }

    /// A unit's start after `start`, as near before `goal` as is cheap to find. Unless
    /// `text.ends_unit`, more text may follow, and cannot change the answer.
    fn last_cut(&self, text: &Chunk, start: usize, goal: usize) -> Option<usize> {
        self.last_start(text, start + 1..goal + 1)
    }

    /// The first place from `goal` on, or else the last one before the body's end, where a unit
    /// that fills the body that far may be cut into pieces.
    fn piece_end(&self, text: &Chunk, goal: usize) -> Option<usize> {
        Some(match goal < text.body.end {
            true => text.after_line(text.line_end(goal - 1)),
            false => text.line_start(text.body.start, text.body.end - 1),
        })
    }

    /// How much of a text that goes on is complete enough to look for starts in.
    fn settled_end(&self, text: &Chunk) -> usize {
        text.line_start(text.body.start, text.body.end)
    }

    /// The end of the last unit that is known to be whole in `held`, the unsearched bytes of a
    /// stream that goes on. An earlier call found none in the bytes before `_examined`.
    fn whole_units_end(&self, held: &Chunk, _examined: usize) -> Option<usize> {
        let (start, end) = (held.body.start, self.settled_end(held));
        (start < end).then(|| self.last_cut(&Chunk { body: start..end, ..*held }, start, end))?
    }

    /// Where a piece can end if `held` has no whole unit. A matcher must see `_margin` bytes around
    /// a piece that ends inside a line. A unit of less than `chunk_size` bytes is left whole.
    fn held_piece_end(&self, held: &Chunk, _margin: usize, chunk_size: usize) -> Option<usize> {
        let (start, end) = (held.body.start, self.settled_end(held));
        let is_long = start < end && (!held.starts_unit || held.body.len() > chunk_size);
        is_long.then(|| self.piece_end(&Chunk { body: start..end, ..*held }, end))?
    }

    /// Whether starts can be found only by reading on from a known one.
    fn is_sequential(&self) -> bool {
        false
    }

    /// Whether a unit may start in the middle of a line, so that the one before has no terminator.
    fn may_start_in_line(&self) -> bool {
        false
    }

    /// Whether a unit is whatever lines come before the next start. It can then be searched while
    /// more of it may come, and a text may have no start at all.
    fn is_open_ended(&self) -> bool {
        true
    }

    /// Whether the first unit is all of the input, so that the input is done once that is settled.
    fn is_whole_input(&self) -> bool {
        false
    }

    /// Which kind the units are, if it is one whose starts the index knows.
    fn indexed_kind(&self) -> Option<IndexedRecords> {
        None
    }

    /// The byte that the header of a sequence starts with.
    fn header_mark(&self) -> Option<u8> {
        None
    }
}

/// The framer of a chunk. The default stands for lines, which are found without a call through it.
#[derive(Clone, Copy, Debug, Default)]
pub struct FramerRef<'a>(pub(super) Option<&'a dyn Framer>);

/// A stretch of the input with what surrounds it: either whole units, or a piece of one unit.
#[derive(Clone, Debug)]
pub struct Chunk<'a> {
    /// `body` and its surroundings. Around a piece they reach as far as the search asked.
    pub bytes: &'a [u8],
    /// The offset of `bytes` in the input.
    pub base: u64,
    /// What is to be searched, terminators included. A piece never splits a UTF-8 character.
    pub body: Range<usize>,
    /// Whether the body starts with a unit, and whether it ends with one.
    pub starts_unit: bool,
    pub ends_unit: bool,
    pub layout: Layout,
    pub framer: FramerRef<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexedRecords {
    LogEntries,
    Paragraphs,
    /// Lines, except that a cell in double quotes may hold line ends.
    TableRows,
}

impl<'a> Chunk<'a> {
    /// A whole text whose units are lines.
    pub fn whole(bytes: &'a [u8], layout: Layout) -> Self {
        let (body, framer) = (0..bytes.len(), FramerRef::default());
        Self { bytes, base: 0, body, starts_unit: true, ends_unit: true, layout, framer }
    }

    /// Whole units, terminators included, as a chunk of their own.
    #[inline]
    pub fn lines(&self, body: Range<usize>) -> Self {
        Self { body, starts_unit: true, ends_unit: true, ..*self }
    }

    /// The whole `line`, given without its terminator, as a chunk of its own.
    #[inline]
    pub fn line(&self, line: Range<usize>) -> Self {
        self.lines(line.start..self.after_line(line.end))
    }

    /// The position after the terminator at `end`, where a line or a unit ends. A record has none if
    /// the next one starts in mid-line.
    #[inline]
    pub fn past_terminator(&self, end: usize) -> usize {
        let is_text = |&byte: &u8| !self.layout.ends.contains(byte);
        end + usize::from(self.framer.0.is_none() || !self.bytes.get(end).is_some_and(is_text))
    }

    /// Where the next line or unit starts after the one that ends at `end`, or the end of the body.
    #[inline]
    pub fn after_line(&self, end: usize) -> usize {
        self.body.end.min(self.past_terminator(end))
    }

    /// Whether the body's last byte ends a line.
    #[inline]
    pub fn is_terminated(&self) -> bool {
        self.bytes[self.body.clone()].last().is_some_and(|&byte| self.layout.ends.contains(byte))
    }

    /// No match starts here or later. A last line without a terminator has a position at its end.
    #[inline]
    pub fn end_of_positions(&self) -> usize {
        self.body.end + usize::from(self.ends_unit && !self.is_terminated())
    }

    pub fn is_piece(&self) -> bool {
        !(self.starts_unit && self.ends_unit)
    }

    #[inline]
    pub fn offset(&self, at: usize) -> u64 {
        self.base + at as u64
    }

    #[inline]
    pub fn position(&self, offset: u64) -> usize {
        offset.saturating_sub(self.base) as usize
    }

    /// The position of the terminator of the line that holds `at`, or the end of the body.
    #[inline]
    pub fn line_end(&self, at: usize) -> usize {
        self.layout.ends.line_end(&self.bytes[..self.body.end], at)
    }

    /// The start of the line that holds `at`, looking no further back than `floor`.
    #[inline]
    pub fn line_start(&self, floor: usize, at: usize) -> usize {
        self.layout.ends.line_start(self.bytes, floor, at)
    }

    /// Each line of the body from `start` on, without its terminator.
    pub fn lines_from(&self, mut start: usize) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let line = (start < self.body.end).then(|| start..self.line_end(start))?;
            start = line.end + 1;
            Some(line)
        })
    }

    /// The lines of `body` as a chunk of their own, in which each is a unit.
    #[inline]
    pub fn as_lines(&self, body: Range<usize>) -> Self {
        Self { framer: FramerRef::default(), ..self.lines(body) }
    }

    /// The whole lines in `range`, without the last one's terminator.
    #[inline]
    pub fn unterminated(&self, range: Range<usize>) -> Range<usize> {
        range.start..range.end - usize::from(self.lines(range.clone()).is_terminated())
    }

    /// Whether the CR of a CRLF line end stands at `at`.
    #[inline]
    pub fn is_crlf(&self, at: usize) -> bool {
        self.layout.crlf && self.bytes[at..].starts_with(b"\r\n")
    }

    /// `line` without a byte-order mark before it and the CR of a CRLF after it.
    #[inline]
    pub fn content(&self, line: Range<usize>) -> Range<usize> {
        let start = self.position(self.layout.mark_end).clamp(line.start, line.end);
        start..line.end - usize::from(line.end > start && self.is_crlf(line.end - 1))
    }
}
