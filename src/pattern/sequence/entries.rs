//! `--sequences`: makes a matcher of lines find FASTA and FASTQ entries.

use std::ops::Range;
use std::sync::Arc;

use super::compile::Bases;
use super::unwrapped::{EntryPart, Unwrapped};
use crate::frame::{Chunk, Site, cut};
use crate::matcher::{Fault, Hits, Match, Matcher, SequenceMatcher, Unjudged};

/// A long entry is unwrapped this much at a time, which stays in the second-level cache.
const SLICE: usize = 128 << 10;
/// A small `--max-line-size` is for what is read, and does not limit the copy of a small entry.
const LEAST_LIMIT: usize = 1 << 20;

#[derive(Clone, Copy)]
pub struct SequenceConfig {
    pub part: EntryPart,
    /// Whether the entries to select are those that are not found.
    pub invert: bool,
    /// Whether the output shows where in an entry's text a match is.
    pub shows_spans: bool,
    pub max_line_size: usize,
}

pub struct Sequences {
    inner: Box<dyn Matcher>,
    config: SequenceConfig,
    text: Unwrapped,
    lines: Hits,
    /// The entry of the latest match, and its name if that has been asked for.
    entry: usize,
    name: Option<Arc<[u8]>>,
    /// Where the latest match starts, in `text` and in the chunk.
    known: (usize, usize),
    /// Why the chunk whose matches are wanted could not be unwrapped.
    failure: Option<anyhow::Error>,
}

impl Sequences {
    pub fn new(inner: Box<dyn Matcher>, config: SequenceConfig) -> Self {
        // One more byte tells whether a match ends its line.
        let margin = inner.longest_match().unwrap_or(0) + 1;
        let text = Unwrapped::new(config.part, margin, config.max_line_size.max(LEAST_LIMIT));
        Self::with_text(inner, config, text)
    }

    fn with_text(inner: Box<dyn Matcher>, config: SequenceConfig, text: Unwrapped) -> Self {
        let lines = Hits::default();
        Self { inner, config, text, lines, entry: 0, name: None, known: (0, 0), failure: None }
    }

    fn load(&mut self, chunk: &Chunk) -> Result<(), Unjudged> {
        self.text.load(chunk).map_err(|cause| Unjudged { line_start: chunk.body.start, cause })
    }

    /// The entry that holds the line at which the inner matcher gave up.
    fn for_its_entry(&self, failure: Unjudged) -> Unjudged {
        let entry = &self.text.entries[self.text.entry_at(0, failure.line_start)];
        Unjudged { line_start: entry.record.start, ..failure }
    }

    /// As `scan`, for whole entries. One that is not sound must never be selected, so it is a hit
    /// exactly if hits are left out.
    fn scan_entries(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.load(chunk)?;
        self.lines.reset(Some(usize::MAX));
        let (mut rest, mut failure) = (self.text.lines(), None);
        while !rest.body.is_empty() && failure.is_none() {
            let judged = self.inner.scan(&rest, &mut self.lines);
            rest.body.start = judged.unwrap_or_else(|it| failure.insert(it).line_start);
        }
        let mut lines = self.lines.ranges.iter().peekable();
        for entry in self.text.entries.iter().take_while(|it| it.line.end < rest.body.start) {
            let is_found = lines.next_if(|line| line.end == entry.line.end).is_some();
            if if entry.sequence.is_some() { is_found } else { self.config.invert } {
                hits.add(chunk.unterminated(entry.record.clone()));
                if hits.is_full() {
                    return Ok(entry.record.end);
                }
            }
        }
        failure.map_or(Ok(chunk.body.end), |failure| Err(self.for_its_entry(failure)))
    }

    /// Whether the entry that `piece` is part of has shown to be a hit by now.
    fn scan_piece(&mut self, piece: &Chunk) -> Result<bool, Unjudged> {
        if piece.starts_unit {
            self.lines.reset(None);
        }
        if self.lines.count() == 0 {
            self.load(piece)?;
            let lines = self.text.lines();
            if self.text.entries[0].sequence.is_none() {
                return Ok(self.config.invert);
            } else if !lines.body.is_empty() {
                let judged = self.inner.scan(&lines, &mut self.lines);
                judged.map_err(|failure| self.for_its_entry(failure))?;
            }
        }
        Ok(self.lines.count() > 0)
    }

    /// The next match in the unwrapped text, whose entry becomes the latest.
    fn next_unwrapped(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let line_start = chunk.body.start;
        self.failure.take().map_or(Ok(()), |cause| Err(Unjudged { line_start, cause }))?;
        let lines = self.text.lines();
        while !lines.body.is_empty()
            && let Some(found) =
                self.inner.next_match(&lines).map_err(|failure| self.for_its_entry(failure))?
        {
            let entry = self.text.entry_at(self.entry, found.span.start);
            if std::mem::replace(&mut self.entry, entry) != entry {
                self.name = None;
            }
            if self.text.entries[entry].sequence.is_some() {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn stored_span(&mut self, chunk: &Chunk, span: Range<usize>) -> Range<usize> {
        let entry = &self.text.entries[self.entry];
        if self.config.shows_spans && (!chunk.is_piece() || !self.config.part.is_bases()) {
            return self.text.stored_span(chunk, entry, span, &mut self.known);
        }
        // To be counted, a match need only lie in its entry, and be empty or not.
        entry.record.start..entry.record.start + span.len().min(1)
    }
}

impl Matcher for Sequences {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        let (mut rest, mut entry_start) = (chunk.clone(), chunk.body.start);
        while !rest.body.is_empty() {
            let (start, len) = (rest.body.start, rest.body.len());
            let goal = start + if len > 2 * SLICE { SLICE } else { len };
            let slice = cut::take(&mut rest, goal, self.longest_match().is_some());
            entry_start = if slice.starts_unit { start } else { entry_start };
            let mut judged_to = slice.body.end;
            if !slice.is_piece() {
                judged_to = self.scan_entries(&slice, hits)?;
            } else if self
                .scan_piece(&slice)
                .map_err(|it| Unjudged { line_start: entry_start, ..it })?
                && (slice.ends_unit || rest.body.is_empty())
            {
                hits.add(chunk.unterminated(entry_start..judged_to));
            }
            if hits.is_full() {
                return Ok(judged_to);
            }
        }
        Ok(chunk.body.end)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        (self.entry, self.known) = (0, (0, 0));
        self.name.take_if(|_| chunk.starts_unit);
        self.failure = self.text.load(chunk).err();
        let lines = self.text.lines();
        if self.failure.is_none() && !lines.body.is_empty() {
            self.inner.start_matches(&lines);
        }
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let Some(Match { span, mut pattern }) = self.next_unwrapped(chunk)? else {
            return Ok(None);
        };
        if self.config.part.is_bases() {
            pattern = pattern.map(|label| Bases::meaning_of(label).0);
        }
        Ok(Some(Match { span: self.stored_span(chunk, span), pattern }))
    }

    fn as_sequences(&mut self) -> Option<&mut dyn SequenceMatcher> {
        Some(self)
    }

    /// What a match needs of earlier pieces is kept here, and a header is never cut.
    fn longest_match(&self) -> Option<usize> {
        (!self.config.part.is_bases() || self.inner.longest_match().is_some()).then_some(0)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self::with_text(self.inner.fork(), self.config, self.text.fork()))
    }
}

impl SequenceMatcher for Sequences {
    fn next_site(&mut self, chunk: &Chunk) -> Result<Option<Site>, Unjudged> {
        let Some(Match { span, pattern }) = self.next_unwrapped(chunk)? else { return Ok(None) };
        let (text, is_first) = (&self.text, self.name.is_none());
        let name = self.name.get_or_insert_with(|| text.name(chunk, self.entry).into());
        let start = text.lines().offset(span.start) - text.entries[self.entry].line.start as u64;
        let (pattern, is_reverse) = Bases::meaning_of(pattern.unwrap_or(0));
        let bases = start..start + span.len() as u64;
        Ok(Some(Site { name: Arc::clone(name), bases, pattern, is_reverse, is_first }))
    }

    fn take_faults(&mut self, faults: &mut Vec<Fault>) {
        faults.append(&mut self.text.faults);
    }
}
