//! A copy of a unit, for a sink that needs it after its chunk is gone.

use std::collections::TryReserveError;
use std::ops::Range;

use super::annotations::Annotations;
use super::unit::{Matches, Replaced, Role, Unit};
use crate::frame::{Chunk, Layout, LineEnds};
use crate::sys::TryGrow;

#[derive(Clone, Debug)]
pub struct StoredUnit {
    pub role: Role,
    pub offset: u64,
    pub line_number: u64,
    /// The unit's bytes, with its terminator if it has one.
    pub text: Vec<u8>,
    pub ends: LineEnds,
    /// Whether a CR before a newline belongs to the line's end.
    pub crlf: bool,
    /// The matches, as positions in `text`.
    pub spans: Vec<Range<usize>>,
    pub wrapped: Option<Vec<u8>>,
    pub replaced: Option<Box<Replaced>>,
    pub annotations: Annotations,
}

impl StoredUnit {
    pub fn new(role: Role, unit: &Unit, matches: &mut Matches) -> Result<Self, TryReserveError> {
        let mut text = Vec::new();
        text.try_grow_exact(unit.terminated_text().len())?;
        text.extend_from_slice(unit.terminated_text());
        Ok(Self {
            role,
            offset: unit.offset,
            line_number: unit.line_number,
            text,
            ends: unit.chunk.layout.ends,
            crlf: unit.chunk.layout.crlf,
            spans: matches.map(|span| unit.within(span)).collect(),
            wrapped: unit.wrapped.map(<[u8]>::to_vec),
            replaced: unit.replaced.cloned().map(Box::new),
            annotations: unit.annotations.map(|(all, nth)| all.row(nth)).unwrap_or_default(),
        })
    }

    /// The length of the text without its terminator.
    pub fn len(&self) -> usize {
        self.text.len() - usize::from(self.text.last().is_some_and(|&it| self.ends.contains(it)))
    }

    /// Roughly the memory that it takes.
    pub fn weight(&self) -> usize {
        let replaced = self.replaced.as_ref().map_or(0, |it| it.text.len() + it.spans.len() * 16);
        size_of::<Self>()
            + self.text.len()
            + self.spans.len() * 16
            + replaced
            + self.annotations.weight()
            + 64
    }

    /// Shows `take` the unit as it was first given.
    pub fn replay<T>(&self, take: impl FnOnce(&Unit, &mut Matches) -> T) -> T {
        let layout = Layout { crlf: self.crlf, ..Layout::plain(self.ends) };
        let chunk = Chunk { base: self.offset, ..Chunk::whole(&self.text, layout) };
        let unit = Unit {
            wrapped: self.wrapped.as_deref(),
            replaced: self.replaced.as_deref(),
            annotations: Some((&self.annotations, 0)),
            ..Unit::new(&chunk, 0..self.len(), self.line_number)
        };
        Matches::with(&self.spans, |matches| take(&unit, matches))
    }
}
