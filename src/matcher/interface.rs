//! The interface between patterns and the search loop.

use std::ops::Range;

use super::requirement::Requirement;
use crate::frame::{Chunk, Site};

/// Searches whole chunks. Each thread has its own.
///
/// The pieces of a line come in order, to the same matcher, and each is answered for as if it were
/// a line. They all go either to `scan` or to `start_matches`.
pub trait Matcher: Send + Sync {
    /// Adds the matching lines of `chunk.body` to `hits`, and returns how far it has judged: to the
    /// body's end, or to a line's start once `hits` is full. A new call goes on from there.
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        scan_by_matches(self, chunk, hits)
    }

    /// Makes `next_match` list the matches of `chunk.body`, which may be a single hit.
    fn start_matches(&mut self, chunk: &Chunk);

    /// The next match in the chunk that `start_matches` was given. Every matching line has one.
    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged>;

    /// Adds the next few matches, and none only if there are no more. Quicker than `next_match` for
    /// a caller that wants them all, and that never calls `resume_at`.
    fn add_matches(&mut self, chunk: &Chunk, matches: &mut Vec<Match>) -> Result<(), Unjudged> {
        matches.extend(self.next_match(chunk)?);
        Ok(())
    }

    /// What else a matcher of FASTA or FASTQ entries can tell.
    fn as_sequences(&mut self) -> Option<&mut dyn SequenceMatcher> {
        None
    }

    /// Bytes of the `chunk` just searched that have turned out to hold no NUL.
    fn nul_free(&mut self, _chunk: &Chunk) -> Range<usize> {
        0..0
    }

    /// Makes the next match the first that starts at or after `from`, which lies after the start
    /// of the last one. A matcher that lists overlapping matches has nothing to do.
    fn resume_at(&mut self, _from: usize) {}

    /// Fills `groups` with `span`, a match in `chunk`, and with what the pattern's groups hold in it.
    /// It gives no groups for another matcher's match. Needs `Method::captures`, and does not disturb
    /// `next_match`.
    fn captures(
        &mut self,
        _chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        *groups = vec![Some(span)];
        Ok(())
    }

    /// The most bytes that a match can have, if this matcher can take a line in pieces.
    fn longest_match(&self) -> Option<usize> {
        None
    }

    /// Whether the unit whose pieces are being scanned can be no hit, whatever the rest of it holds.
    fn has_ruled_out_unit(&self) -> bool {
        false
    }

    /// The further interface of a matcher whose matches may hold line ends.
    fn across_lines(&mut self) -> Option<&mut dyn AcrossLines> {
        None
    }

    /// What every matching line contains.
    fn requirement(&self) -> Requirement {
        Requirement::Nothing
    }

    /// A matcher for another thread, sharing what is compiled.
    fn fork(&self) -> Box<dyn Matcher>;
}

/// The slow way to `Matcher::scan`, which serves any matcher.
pub fn scan_by_matches(
    matcher: &mut (impl Matcher + ?Sized),
    chunk: &Chunk,
    hits: &mut Hits,
) -> Result<usize, Unjudged> {
    matcher.start_matches(chunk);
    let mut judged_to = 0;
    while let Some(Match { span, .. }) = matcher.next_match(chunk)? {
        if span.start >= judged_to {
            let start = span.start.max(chunk.body.start).min(chunk.body.end);
            let end = chunk.line_end(start);
            hits.add(start..end);
            judged_to = end + 1;
            if hits.is_full() && !chunk.is_piece() {
                return Ok(chunk.after_line(end));
            }
        }
    }
    Ok(chunk.body.end)
}

/// What the search asks only of a matcher whose matches may hold line ends.
///
/// Such a matcher takes a chunk's body as one text, so its answers near the end of a chunk may
/// depend on the text that follows. The defaults say that they all do, which is always safe.
pub trait AcrossLines {
    /// The first position from `from` on at which a match may start that depends on later text.
    fn first_unfinished(&mut self, _chunk: &Chunk, from: usize) -> usize {
        from
    }

    /// Whether a match starts at or after `from`, and the first is the same whatever text follows.
    fn finishes_within(&mut self, _chunk: &Chunk, _from: usize) -> bool {
        false
    }

    /// As `Matcher::next_match`, but with the matches that `accepts` turns down. No other match
    /// starts inside one of those, so the search has to know where they end.
    fn next_candidate(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged>;

    /// Whether the candidate `span` is a match.
    fn accepts(&mut self, _chunk: &Chunk, _span: Range<usize>) -> Result<bool, Unjudged> {
        Ok(true)
    }
}

/// The part of a `Matcher` that serves only sequences.
pub trait SequenceMatcher {
    /// As `Matcher::next_match`: where the match lies among the bases.
    fn next_site(&mut self, chunk: &Chunk) -> Result<Option<Site>, Unjudged>;

    /// Adds the malformed entries that have been passed over since the last call.
    fn take_faults(&mut self, faults: &mut Vec<Fault>);
}

/// The span of each group by its number, with the whole match as group 0.
pub type Groups = Vec<Option<Range<usize>>>;

/// A line that a matcher could not judge. All lines before it are judged, and none after it.
#[derive(Debug)]
pub struct Unjudged {
    pub line_start: usize,
    pub cause: anyhow::Error,
}

/// A malformed record. It is neither searched nor selected, and the search goes on after it.
#[derive(Debug)]
pub struct Fault {
    pub offset: u64,
    pub message: String,
}

impl Fault {
    /// Adds this to the first few `faults` of an input, unless it has been noted before.
    pub fn note(self, faults: &mut Vec<Self>) {
        /// A file with more is not of its kind at all, and further messages would not help.
        const MAX_NOTED: usize = 10;
        if faults.len() < MAX_NOTED && faults.last().is_none_or(|last| last.offset < self.offset) {
            faults.push(self);
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Match {
    /// Positions in the chunk's bytes. A match that runs round a ring ends past its line's content.
    pub span: Range<usize>,
    /// Which pattern matched, where they are counted apart, or else 0. `None` says only that the
    /// line matches: it has nothing to show.
    pub pattern: Option<usize>,
}

impl Match {
    #[inline]
    pub fn new(span: Range<usize>) -> Self {
        Self { span, pattern: Some(0) }
    }

    pub fn of_line(at: usize) -> Self {
        Self { span: at..at, pattern: None }
    }
}

/// A bounded batch of matching lines.
#[derive(Clone, Debug, Default)]
pub struct Hits {
    /// Each runs from somewhere in its first line to the terminator of its last.
    pub ranges: Vec<Range<usize>>,
    /// The lines that were only counted.
    unlisted: usize,
    /// `None` if lines are only counted.
    capacity: Option<usize>,
}

impl Hits {
    /// Starts a batch of about `capacity` hits or, without one, a mere count.
    pub fn reset(&mut self, capacity: Option<usize>) {
        self.ranges.clear();
        (self.unlisted, self.capacity) = (0, capacity);
    }

    #[inline]
    pub fn add(&mut self, range: Range<usize>) {
        if self.only_counts() { self.unlisted += 1 } else { self.ranges.push(range) }
    }

    /// Adds lines to a batch that `only_counts`.
    pub fn add_unlisted(&mut self, count: usize) {
        self.unlisted += count;
    }

    #[inline]
    pub fn only_counts(&self) -> bool {
        self.capacity.is_none()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.capacity.is_some_and(|capacity| self.ranges.len() >= capacity)
    }

    /// How many `ranges` fill the batch.
    pub fn capacity(&self) -> usize {
        self.capacity.map_or(0, |capacity| capacity.max(1))
    }

    pub fn count(&self) -> usize {
        self.ranges.len() + self.unlisted
    }

    /// Starts a batch for a matcher whose hits are to be sifted into `self`.
    pub fn reset_for(&mut self, sifted: &Self) {
        /// Enough that resuming costs little.
        const CAPACITY: usize = 16 << 10;
        self.reset(Some(sifted.capacity.map_or(CAPACITY, |wanted| wanted.clamp(64, CAPACITY))));
    }
}
