//! `--multiline`: joins hits on adjacent lines into one, as ripgrep does. That shows in JSON, in
//! columns, in the note for a long line, and where a replacement takes the place of a line's end.

use std::ops::Range;

use super::Line;
use super::template::Replaced;
use crate::frame::{Chunk, Layout};

/// A run of hits is cut once it is this long, so that it takes bounded memory.
const MAX_LEN: usize = 8 << 20;

/// A copy of the hits that have not been printed yet.
pub(super) struct AdjacentHits {
    number: u64,
    offset: u64,
    layout: Layout,
    /// The lines, with their terminators.
    text: Vec<u8>,
    matches: Vec<Range<usize>>,
    replaced: Option<Replaced>,
}

impl AdjacentHits {
    pub fn starting_at(line: &Line) -> Self {
        let (layout, (text, matches, replaced)) =
            (Layout { mark_end: 0, ..line.chunk.layout }, Default::default());
        Self { number: line.number, offset: line.offset, layout, text, matches, replaced }
    }

    pub fn goes_on_in(&self, line: &Line) -> bool {
        line.selected
            && line.offset == self.offset + self.text.len() as u64
            && self.text.len() < MAX_LEN
    }

    /// Adds `line`. Returns false, and changes nothing, if there is no memory for it.
    pub fn add(
        &mut self,
        line: &Line,
        matches: &[Range<usize>],
        replaced: Option<&Replaced>,
    ) -> bool {
        let (bytes, Range { start, end }) = (line.chunk.bytes, line.range.clone());
        let (text, held) = (&bytes[start..bytes.len().min(end + 1)], self.text.len());
        let moved = |span: &Range<usize>| {
            held + span.start.max(start) - start..held + span.end.max(start) - start
        };
        if self.text.try_reserve(text.len()).is_err() {
            return false;
        }
        if let Some(more) = replaced {
            let terminator = if more.copied_to > end { &[] } else { &text[end - start..] };
            let all = self.replaced.get_or_insert_default();
            if all.text.try_reserve(more.text.len() + 1).is_err() {
                return false;
            }
            let shift = |new: &Range<usize>| all.text.len() + new.start..all.text.len() + new.end;
            all.matches.extend(more.matches.iter().map(|(old, new)| (moved(old), shift(new))));
            all.text.extend(more.text.iter().chain(terminator));
        }
        self.text.extend_from_slice(text);
        self.matches.extend(matches.iter().map(moved));
        true
    }

    /// Gives `print` the hits as one line, with its matches and its replacement.
    pub fn print(self, print: impl FnOnce(&Line, &[Range<usize>], Option<&Replaced>)) {
        let Self { number, offset, layout, .. } = self;
        let chunk = &Chunk::whole(&self.text, layout);
        let range = 0..self.text.len() - usize::from(chunk.is_terminated());
        if !self.text.is_empty() {
            let line = Line { selected: true, chunk, range, offset, number, wrapped: None };
            print(&line, &self.matches, self.replaced.as_ref());
        }
    }
}
