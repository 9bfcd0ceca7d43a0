//! The bases or the names of a chunk's entries, one entry to a line, and the way back to the chunk.

use std::ops::Range;

use anyhow::{Result, anyhow, ensure};

use crate::frame::{
    Chunk, Entries, Entry, Layout, LineEnds, Sequence, append_bases, base_positions, id_in, name_of,
};
use crate::matcher::Fault;
use crate::sys::TryGrow;

/// What patterns are matched against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EntryPart {
    Bases { reads_u_as_t: bool },
    Header { with_mark: bool },
    Id,
}

impl EntryPart {
    pub fn is_bases(self) -> bool {
        matches!(self, Self::Bases { .. })
    }
}

/// One record of the chunk.
pub struct UnwrappedEntry {
    /// With its last terminator.
    pub record: Range<usize>,
    /// `None` if it is no sound entry. Its line is then empty.
    pub sequence: Option<Sequence>,
    /// Without its terminator.
    pub line: Range<usize>,
}

pub struct Unwrapped {
    part: EntryPart,
    /// The bytes that a matcher must see around a piece.
    margin: usize,
    max_len: usize,
    text: Vec<u8>,
    /// How much of a line in pieces has been dropped before `text`.
    base: u64,
    body: Range<usize>,
    starts_unit: bool,
    ends_unit: bool,
    pub entries: Vec<UnwrappedEntry>,
    pub faults: Vec<Fault>,
    /// Of the entry that comes in pieces, since only the first has the header.
    long_name: Vec<u8>,
}

impl Unwrapped {
    pub fn new(part: EntryPart, margin: usize, max_len: usize) -> Self {
        Self {
            part,
            margin,
            max_len,
            text: Vec::new(),
            base: 0,
            body: 0..0,
            starts_unit: true,
            ends_unit: true,
            entries: Vec::new(),
            faults: Vec::new(),
            long_name: Vec::new(),
        }
    }

    pub fn fork(&self) -> Self {
        Self::new(self.part, self.margin, self.max_len)
    }

    /// What a matcher is to search now. The body may be empty.
    #[inline]
    pub fn lines(&self) -> Chunk<'_> {
        let Self { base, starts_unit, ends_unit, .. } = *self;
        let all = Chunk::whole(&self.text, Layout::plain(LineEnds::Newline));
        Chunk { base, body: self.body.clone(), starts_unit, ends_unit, ..all }
    }

    /// Takes whole entries, or the next piece of one.
    pub fn load(&mut self, chunk: &Chunk) -> Result<()> {
        let outcome = if chunk.starts_unit { self.start(chunk) } else { self.go_on(chunk) };
        if self.part == (EntryPart::Bases { reads_u_as_t: true }) {
            let text = &mut self.text[self.body.start..];
            if memchr::memchr2(b'U', b'u', text).is_some() {
                text.iter_mut().for_each(|base| *base -= u8::from(*base | 0x20 == b'u'));
            }
        }
        let held_back = if self.ends_unit { 0 } else { self.margin };
        self.body.end = self.text.len().saturating_sub(held_back).max(self.body.start);
        outcome
    }

    fn start(&mut self, chunk: &Chunk) -> Result<()> {
        self.text.clear();
        self.entries.clear();
        (self.base, self.body, self.starts_unit) = (0, 0..0, true);
        self.ends_unit = chunk.ends_unit || !self.part.is_bases();
        for (entry, record) in Entries::new(chunk) {
            let start = self.text.len();
            let sequence = match entry {
                Entry::Sound(sequence) => Some(sequence),
                Entry::Blank => None,
                Entry::Malformed(message) => {
                    Fault { offset: chunk.offset(record.start), message }.note(&mut self.faults);
                    None
                }
            };
            if let Some(sequence) = &sequence {
                self.append(chunk, sequence)?;
            }
            self.entries.push(UnwrappedEntry { record, sequence, line: start..self.text.len() });
            self.text.extend(self.ends_unit.then_some(b'\n'));
        }
        if !chunk.ends_unit {
            self.long_name = self.name(chunk, 0).to_vec();
        }
        Ok(())
    }

    #[inline]
    fn append(&mut self, chunk: &Chunk, sequence: &Sequence) -> Result<()> {
        let stored = &chunk.bytes[self.stored(chunk, sequence)];
        let name = || name_of(&chunk.bytes[sequence.header.clone()]).escape_ascii();
        ensure!(
            stored.len() <= self.max_len || chunk.is_piece(),
            "entry '{}' is longer than the limit of {} MiB; raise it with --max-line-size",
            name(),
            self.max_len >> 20
        );
        match self.part {
            EntryPart::Bases { .. } if !sequence.is_bare => append_bases(stored, &mut self.text),
            _ => self.text.try_grow(stored.len() + 1).map(|()| self.text.extend_from_slice(stored)),
        }
        .map_err(|_| anyhow!("not enough memory to hold entry '{}'", name()))
    }

    fn go_on(&mut self, chunk: &Chunk) -> Result<()> {
        let dropped = self.body.end.saturating_sub(self.margin);
        self.text.drain(..dropped);
        self.base += dropped as u64;
        self.starts_unit &= self.body.is_empty();
        self.body = self.body.end - dropped..self.body.end - dropped;
        self.entries.iter_mut().for_each(|entry| entry.record = chunk.body.clone());
        if !self.ends_unit {
            append_bases(&chunk.bytes[chunk.body.clone()], &mut self.text)?;
            self.ends_unit = chunk.ends_unit;
            self.text.extend(self.ends_unit.then_some(b'\n'));
        }
        Ok(())
    }

    /// Where the searched part of an entry is in the chunk.
    #[inline]
    fn stored(&self, chunk: &Chunk, Sequence { header, bases, .. }: &Sequence) -> Range<usize> {
        match self.part {
            EntryPart::Bases { .. } => bases.clone(),
            EntryPart::Header { with_mark } => header.start + usize::from(!with_mark)..header.end,
            EntryPart::Id => {
                let rest = chunk.bytes[header.start + 1..header.end].trim_ascii_start();
                let start = header.end - rest.len();
                start..start + id_in(rest).len()
            }
        }
    }

    /// The index of the entry whose line holds `at`, given that it is `first` or a later one.
    #[inline]
    pub fn entry_at(&self, first: usize, at: usize) -> usize {
        first + self.entries[first + 1..].iter().take_while(|next| next.line.start <= at).count()
    }

    pub fn name<'a>(&'a self, chunk: &Chunk<'a>, entry: usize) -> &'a [u8] {
        match &self.entries[entry].sequence {
            Some(sequence) if chunk.starts_unit => name_of(&chunk.bytes[sequence.header.clone()]),
            _ => &self.long_name,
        }
    }

    /// Where `span`, which is in the line of a whole entry or of a header, is stored in the chunk.
    /// `known` is a position in the lines and in the chunk from an earlier call, to go on from.
    pub fn stored_span(
        &self,
        chunk: &Chunk,
        entry: &UnwrappedEntry,
        span: Range<usize>,
        known: &mut (usize, usize),
    ) -> Range<usize> {
        let (line, stored) =
            (&entry.line, entry.sequence.as_ref().map(|it| self.stored(chunk, it)));
        let stored = stored.unwrap_or_default();
        // A match that runs round a ring is shown as far as the sequence's end.
        let span = span.start.min(line.end)..span.end.min(line.end);
        if stored.len() <= line.len() {
            return stored.start + span.start - line.start..stored.start + span.end - line.start;
        }
        if known.1 < stored.start || known.0 > span.start {
            *known = (line.start, stored.start);
        }
        let from = known.1;
        let mut places = base_positions(&chunk.bytes[from..stored.end], from == stored.start)
            .map(|at| from + at);
        let start = places.nth(span.start - known.0).unwrap_or(stored.end - 1);
        *known = (span.start, start);
        let last = span.len().checked_sub(2).and_then(|nth| places.nth(nth)).unwrap_or(start);
        start..last + usize::from(!span.is_empty())
    }
}
