//! Where lines and records end: the notions that `input`, `pattern`, `search` and `output` share.
//!
//! A *unit* is what is selected as a whole: a record if the input has records, or else a line.

use std::fmt::Debug;
use std::ops::Range;
use std::sync::Arc;

use memchr::{memchr, memchr2, memrchr, memrchr2};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineEnds {
    /// The default. As in GNU grep, a NUL ends a line too, so a binary file has short lines.
    NewlineOrNul,
    /// `-a`.
    Newline,
    /// `-z`.
    Nul,
    /// `--hex`: the input is one run of bytes.
    None,
}

impl LineEnds {
    /// The byte that ends a line of text.
    pub fn terminator(self) -> u8 {
        if self == Self::Nul { 0 } else { b'\n' }
    }

    /// The `terminator`, and the other byte that ends a line or else the same one again.
    pub fn terminators(self) -> [u8; 2] {
        if self == Self::NewlineOrNul { [b'\n', 0] } else { [self.terminator(); 2] }
    }

    #[inline]
    pub fn contains(self, byte: u8) -> bool {
        match self {
            Self::NewlineOrNul => byte == b'\n' || byte == 0,
            Self::Newline | Self::Nul => byte == self.terminator(),
            Self::None => false,
        }
    }

    #[inline]
    pub fn first_in(self, text: &[u8]) -> Option<usize> {
        match self {
            Self::NewlineOrNul => memchr2(b'\n', 0, text),
            Self::Newline | Self::Nul => memchr(self.terminator(), text),
            Self::None => None,
        }
    }

    #[inline]
    pub fn last_in(self, text: &[u8]) -> Option<usize> {
        match self {
            Self::NewlineOrNul => memrchr2(b'\n', 0, text),
            Self::Newline | Self::Nul => memrchr(self.terminator(), text),
            Self::None => None,
        }
    }

    /// The position of the terminator of the line that holds `at`, or the end of `text`.
    #[inline]
    pub fn line_end(self, text: &[u8], at: usize) -> usize {
        self.first_in(&text[at..]).map_or(text.len(), |distance| at + distance)
    }

    /// The start of the line that holds `at`, looking no further back than `floor`.
    #[inline]
    pub fn line_start(self, text: &[u8], floor: usize, at: usize) -> usize {
        self.last_in(&text[floor..at]).map_or(floor, |distance| floor + distance + 1)
    }
}

/// Where records start. `input::record` has the kinds.
///
/// Positions are in `text.bytes`, of which nothing after `text.body` is read. A `start` or a `floor`
/// is the start of a record, and a range does not begin at 0.
pub trait Records: Sync + Debug {
    /// Whether a record starts with the line at `at`, as far as the lines near it can tell. A kind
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

    /// Where the record after the one at `start` starts, or the end of the body.
    fn end_of(&self, text: &Chunk, start: usize) -> usize {
        self.first_start(text, start + 1..text.body.end).unwrap_or(text.body.end)
    }

    /// The record that holds `at`, with its last terminator.
    fn around(&self, text: &Chunk, floor: usize, at: usize) -> Range<usize> {
        let start = self.last_start(text, floor + 1..at + 1).unwrap_or(floor);
        start..self.first_start(text, at + 1..text.body.end).unwrap_or(text.body.end)
    }

    /// Goes back from `start` by up to `count` records. Returns where to, and by how many.
    fn before(&self, text: &Chunk, floor: usize, start: usize, count: usize) -> (usize, usize) {
        let (mut at, mut passed) = (start, 0);
        while passed < count && at > floor {
            (at, passed) = (self.last_start(text, floor + 1..at).unwrap_or(floor), passed + 1);
        }
        (at, passed)
    }

    /// A record's start after `start`, as near before `goal` as is cheap to find. Unless
    /// `text.ends_line`, more text may follow, and cannot change the answer.
    fn last_cut(&self, text: &Chunk, start: usize, goal: usize) -> Option<usize> {
        self.last_start(text, start + 1..goal + 1)
    }

    /// The first place from `goal` on, or else the last one before the body's end, where a record
    /// that fills the body that far may be cut into pieces.
    fn piece_end(&self, text: &Chunk, goal: usize) -> Option<usize> {
        Some(match goal < text.body.end {
            true => text.after_line(text.line_end(goal - 1)),
            false => text.line_start(text.body.start, text.body.end - 1),
        })
    }

    /// Which kind they are, if it is one whose starts the index counts.
    fn indexed_kind(&self) -> Option<IndexedRecords> {
        None
    }

    /// The byte that the header of a sequence starts with.
    fn header_mark(&self) -> Option<u8> {
        None
    }

    /// How much of a text that goes on is complete enough to look for starts in.
    fn settled_end(&self, text: &Chunk) -> usize {
        text.line_start(text.body.start, text.body.end)
    }
}

/// Where a match lies in its sequence.
#[derive(Clone, Debug)]
pub struct Site {
    pub name: Arc<[u8]>,
    /// Counted in bases. A match that runs round a ring ends past the sequence's length.
    pub bases: Range<u64>,
    /// The index of the pattern, among those that matches are shown for.
    pub pattern: usize,
    pub is_reverse: bool,
    /// Whether it is the first match of its sequence.
    pub is_first: bool,
}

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
    pub starts_line: bool,
    pub ends_line: bool,
    pub layout: Layout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IndexedRecords {
    LogEntries,
    Paragraphs,
}

/// How an input marks its lines and records.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    pub ends: LineEnds,
    /// Whether a CR before a newline belongs to the line's end.
    pub crlf: bool,
    /// The offset after the UTF-8 byte-order mark; 0 without one.
    pub mark_end: u64,
    pub records: Option<&'static dyn Records>,
}

impl Layout {
    /// Lines with these ends, and nothing else that has a meaning.
    pub fn plain(ends: LineEnds) -> Self {
        Self { ends, crlf: false, mark_end: 0, records: None }
    }
}

impl<'a> Chunk<'a> {
    pub fn whole(bytes: &'a [u8], layout: Layout) -> Self {
        Self { bytes, base: 0, body: 0..bytes.len(), starts_line: true, ends_line: true, layout }
    }

    /// Whole lines, terminators included, as a chunk of their own.
    #[inline]
    pub fn lines(&self, body: Range<usize>) -> Self {
        Self { body, starts_line: true, ends_line: true, ..*self }
    }

    /// The whole `line`, given without its terminator, as a chunk of its own.
    #[inline]
    pub fn line(&self, line: Range<usize>) -> Self {
        self.lines(line.start..self.after_line(line.end))
    }

    /// Where the next line starts after the one that ends at `line_end`, or the end of the body.
    #[inline]
    pub fn after_line(&self, line_end: usize) -> usize {
        self.body.end.min(line_end + 1)
    }

    /// Whether the body's last byte ends a line.
    #[inline]
    pub fn is_terminated(&self) -> bool {
        self.bytes[self.body.clone()].last().is_some_and(|&byte| self.layout.ends.contains(byte))
    }

    /// No match starts here or later. A last line without a terminator has a position at its end.
    #[inline]
    pub fn end_of_positions(&self) -> usize {
        self.body.end + usize::from(self.ends_line && !self.is_terminated())
    }

    pub fn is_piece(&self) -> bool {
        !(self.starts_line && self.ends_line)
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

    /// The lines of `body` as a chunk of their own, without regard to records.
    #[inline]
    pub fn without_records(&self, body: Range<usize>) -> Self {
        Self { layout: Layout { records: None, ..self.layout }, ..self.lines(body) }
    }

    /// The whole lines in `range`, without the last one's terminator.
    #[inline]
    pub fn unterminated(&self, range: Range<usize>) -> Range<usize> {
        range.start..range.end - usize::from(self.lines(range.clone()).is_terminated())
    }

    /// As `line_end`, for the unit that starts at `start`.
    #[inline]
    pub fn unit_end(&self, start: usize) -> usize {
        match self.layout.records {
            Some(records) => self.unterminated(start..records.end_of(self, start)).end,
            None => self.line_end(start),
        }
    }

    /// The unit that holds `at`, without its terminator. A unit starts at `floor`.
    pub fn unit_around(&self, floor: usize, at: usize) -> Range<usize> {
        match self.layout.records {
            Some(records) => {
                self.unterminated(records.around(self, floor, at.min(self.body.end - 1)))
            }
            None => self.line_start(floor, at)..self.line_end(at),
        }
    }

    /// Goes back from the unit at `start` by up to `count` units, but not past the one at `floor`.
    /// Returns where to, and by how many.
    pub fn units_before(&self, floor: usize, start: usize, count: usize) -> (usize, usize) {
        if let Some(records) = self.layout.records {
            return records.before(self, floor, start, count);
        }
        let (mut at, mut passed) = (start, 0);
        while passed < count && at > floor {
            (at, passed) = (self.line_start(floor, at - 1), passed + 1);
        }
        (at, passed)
    }

    /// Each unit of the body from `start` on, without its terminator.
    pub fn units_from(&self, mut start: usize) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let unit = (start < self.body.end).then(|| start..self.unit_end(start))?;
            start = unit.end + 1;
            Some(unit)
        })
    }

    /// The number of lines in `unit`, which is given without its terminator.
    #[inline]
    pub fn lines_in(&self, unit: Range<usize>) -> u64 {
        let count = |byte| memchr::memchr_iter(byte, &self.bytes[unit.clone()]).count() as u64;
        1 + match self.layout.ends {
            _ if self.layout.records.is_none() => 0,
            LineEnds::NewlineOrNul => count(b'\n') + count(0),
            ends => count(ends.terminator()),
        }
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
