//! One batch of what a scan has found.

use std::ops::Range;

use super::config::ScanConfig;
use super::line_counter::LineCounter;
use crate::frame::{Chunk, Site};
use crate::matcher::{Fault, Hits, Match};

/// A batch ends at the first line's end after this many hits or matches: half a megabyte of them.
pub const BATCH: usize = 32 << 10;

/// What is known about a stretch of a chunk. Positions are in the chunk's bytes.
#[derive(Default)]
pub struct Scanned {
    /// What has been judged.
    pub body: Range<usize>,
    /// Whether an earlier batch, or a later one, has more matches of the same piece of a line.
    pub follows_on: bool,
    pub goes_on: bool,
    pub hits: Hits,
    /// For each hit, the number of matches up to its end. Empty unless matches are looked for.
    pub(super) match_ends: Vec<usize>,
    pub spans: Vec<Range<usize>>,
    pub sites: Vec<Site>,
    pub faults: Vec<Fault>,
    /// For `--count-per-pattern`: a pattern's index and how often it occurs.
    pub per_pattern: Vec<(usize, u64)>,
    pub lines: LineCounter,
    /// Why the line after `body` could not be judged.
    pub failure: Option<anyhow::Error>,
}

impl Scanned {
    /// The part of `whole` that this batch speaks of.
    pub fn chunk<'a>(&self, whole: Chunk<'a>) -> Chunk<'a> {
        let starts_unit = whole.starts_unit && !self.follows_on;
        Chunk { body: self.body.clone(), starts_unit, ..whole }
    }

    /// Adds a hit that has the latest `matches`.
    pub fn add_hit(&mut self, lines: Range<usize>, matches: usize) {
        self.match_ends.push(self.match_count() + matches);
        self.hits.add(lines);
    }

    pub fn is_full(&self) -> bool {
        self.hits.is_full() || self.spans.len() >= BATCH
    }

    pub fn match_count(&self) -> usize {
        self.match_ends.last().copied().unwrap_or(0)
    }

    /// The numbers of the `nth` hit's matches, if matches were looked for.
    #[inline]
    pub fn matches_of(&self, nth: usize) -> Option<Range<usize>> {
        let end = *self.match_ends.get(nth)?;
        Some(nth.checked_sub(1).map_or(0, |previous| self.match_ends[previous])..end)
    }

    /// The `nth` hit's matches, if they are all held.
    #[inline]
    pub fn spans_of(&self, nth: usize) -> Option<&[Range<usize>]> {
        self.spans.get(self.matches_of(nth)?)
    }

    /// Roughly the memory in use, with the room that growing vectors leave.
    pub fn weight(&self) -> usize {
        let spans = self.spans.len() + self.per_pattern.len() + self.sites.len() * 3;
        (self.hits.ranges.len() * 32 + spans * 16) * 3 / 2
    }
}

/// Leaves out the matches that are neither printed nor counted.
#[derive(Clone, Copy)]
pub struct ShownMatches {
    shows_empty: bool,
    shows_inside_crlf: bool,
    last_end: Option<usize>,
    /// Where an empty match is left out, and how far an earlier match must reach for that.
    omitted: Option<(usize, Option<usize>)>,
}

impl ShownMatches {
    pub fn new(config: &ScanConfig, chunk: &Chunk) -> Self {
        let Range { start, end } = chunk.body;
        let omits = config.omits_empty_past_end && chunk.ends_unit && !chunk.is_terminated();
        // Every matching line counts for one match at least.
        let omitted =
            omits.then(|| (end, (!config.shows_text).then(|| chunk.line_start(start, end))));
        let shows_inside_crlf = !config.omits_empty_past_end;
        Self { shows_empty: config.shows_empty_matches, shows_inside_crlf, last_end: None, omitted }
    }

    /// As in ripgrep, an empty match never touches the match before it.
    #[inline]
    pub fn admits(&mut self, chunk: &Chunk, Match { span, pattern }: &Match) -> bool {
        let is_omitted = |(at, reach)| span.start == at && self.last_end >= reach;
        let is_crlf = |at| chunk.is_crlf(at);
        let is_shown = !span.is_empty()
            || self.shows_empty
                && pattern.is_some()
                && self.last_end < Some(span.start)
                && !self.omitted.is_some_and(is_omitted)
                && (self.shows_inside_crlf || !span.start.checked_sub(1).is_some_and(is_crlf));
        if is_shown {
            self.last_end = Some(span.end);
        }
        is_shown
    }
}
