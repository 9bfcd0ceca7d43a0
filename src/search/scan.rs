//! Finds what a chunk holds, in batches of bounded size. Nothing here depends on earlier lines, so
//! several threads can do it at once.

use std::ops::Range;

use super::config::{Detail, ScanConfig};
use super::line_counter::LineCounter;
use crate::lines::{Chunk, LineEnds};
use crate::pattern::{EndFinder, Hits, Match, Matcher, Unjudged};

/// A batch ends at the first line's end after this many hits or matches: half a megabyte of them.
const BATCH: usize = 32 << 10;
/// A line that takes a batch past this many matches has them found again as it is printed.
const MAX_SPANS: usize = 2 * BATCH;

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
    match_ends: Vec<usize>,
    pub spans: Vec<Range<usize>>,
    /// For `--count-per-pattern`: a pattern's index and how often it occurs.
    pub per_pattern: Vec<(usize, u64)>,
    pub lines: LineCounter,
    /// Why the line after `body` could not be judged.
    pub failure: Option<anyhow::Error>,
}

impl Scanned {
    /// The part of `whole` that this batch speaks of.
    pub fn chunk<'a>(&self, whole: Chunk<'a>) -> Chunk<'a> {
        let starts_line = whole.starts_line && !self.follows_on;
        Chunk { body: self.body.clone(), starts_line, ..whole }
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
        (self.hits.ranges.len() * 32 + (self.spans.len() + self.per_pattern.len()) * 16) * 3 / 2
    }
}

/// Leaves out the matches that are neither printed nor counted.
#[derive(Clone, Copy)]
pub struct ShownMatches {
    shows_empty: bool,
    last_end: Option<usize>,
    /// Where an empty match is left out, and how far an earlier match must reach for that.
    omitted: Option<(usize, Option<usize>)>,
}

impl ShownMatches {
    pub fn new(config: &ScanConfig, chunk: &Chunk) -> Self {
        let Range { start, end } = chunk.body;
        let omits = config.omits_final_empty_match && chunk.ends_line && !chunk.is_terminated();
        // Every matching line counts for one match at least.
        let omitted =
            omits.then(|| (end, (!config.shows_text).then(|| chunk.line_start(start, end))));
        Self { shows_empty: config.shows_empty_matches, last_end: None, omitted }
    }

    /// As in ripgrep, an empty match never touches the match before it.
    #[inline]
    pub fn admits(&mut self, Match { span, pattern }: &Match) -> bool {
        let is_omitted = |(at, reach)| span.start == at && self.last_end >= reach;
        let is_shown = !span.is_empty()
            || self.shows_empty
                && pattern.is_some()
                && self.last_end < Some(span.start)
                && !self.omitted.is_some_and(is_omitted);
        if is_shown {
            self.last_end = Some(span.end);
        }
        is_shown
    }
}

/// One thread's means of searching, kept from input to input.
pub struct ChunkScanner<'a> {
    config: &'a ScanConfig,
    pub matcher: Box<dyn Matcher>,
    /// Each pattern's count in the current batch.
    counts: Vec<u64>,
    spare: Vec<Scanned>,
}

/// How far a chunk has been scanned.
#[derive(Clone, Copy, Default)]
pub enum Cursor {
    #[default]
    Start,
    Line(usize),
    InPiece,
    End,
}

impl<'a> ChunkScanner<'a> {
    pub fn new(config: &'a ScanConfig, matcher: &dyn Matcher) -> Self {
        Self { config, matcher: matcher.fork(), counts: Vec::new(), spare: Vec::new() }
    }

    /// The next batch of `chunk`. `is_all` says that the chunk is its input's whole text.
    pub fn next(&mut self, chunk: &Chunk, cursor: &mut Cursor, is_all: bool) -> Option<Scanned> {
        let config = self.config;
        // Only a first batch stops at the limit, since trailing context may need the rest.
        let (rest, capacity) = match *cursor {
            Cursor::Start if !config.invert => (chunk.clone(), config.limit.min(BATCH as u64)),
            Cursor::Start | Cursor::InPiece => (chunk.clone(), BATCH as u64),
            Cursor::Line(start) => (chunk.lines(start..chunk.body.end), BATCH as u64),
            Cursor::End => return None,
        };
        let mut scanned = self.spare.pop().unwrap_or_default();
        (scanned.follows_on, scanned.goes_on) = (matches!(cursor, Cursor::InPiece), false);
        scanned.hits.reset((config.detail != Detail::LineCount).then_some(capacity as usize));
        scanned.match_ends.clear();
        scanned.spans.clear();
        scanned.per_pattern.clear();
        let outcome = match config.detail {
            Detail::LineCount | Detail::Lines => self.matcher.scan(&rest, &mut scanned.hits),
            Detail::MatchCount | Detail::Matches => self.find_matches(&rest, &mut scanned),
        };
        let judged_to = outcome.as_ref().map_or_else(|failure| failure.line_start, |&end| end);
        (scanned.body, scanned.failure) =
            (rest.body.start..judged_to, outcome.err().map(|it| it.cause));
        *cursor = match () {
            () if scanned.goes_on => Cursor::InPiece,
            () if judged_to == chunk.body.end || scanned.failure.is_some() => Cursor::End,
            () => Cursor::Line(judged_to),
        };
        let is_all = is_all && scanned.body == chunk.body;
        scanned.lines.measure(config, &scanned.chunk(rest), &mut scanned.hits, is_all);
        Some(scanned)
    }

    /// Finds the hits by way of their matches. Returns what `Matcher::scan` would.
    fn find_matches(&mut self, chunk: &Chunk, scanned: &mut Scanned) -> Result<usize, Unjudged> {
        let config = self.config;
        if !scanned.follows_on {
            self.matcher.start_matches(chunk);
        }
        // The matches of a piece cannot be found again, so they go into further batches.
        let is_piece = chunk.is_piece() || chunk.layout.ends == LineEnds::None;
        let (mut ends, mut shown) =
            (EndFinder::new(chunk, config.vectors), ShownMatches::new(config, chunk));
        let (mut next_line, mut count) = (0, 0);
        let outcome = loop {
            let found = match self.matcher.next_match(chunk) {
                Ok(Some(found)) => found,
                Ok(None) => break Ok(chunk.body.end),
                // A line with a match is judged, even if its other matches cannot be found.
                Err(failure) => {
                    let line_start = failure.line_start.max(next_line).min(chunk.body.end);
                    break Err(Unjudged { line_start, ..failure });
                }
            };
            if found.span.start >= next_line {
                if scanned.hits.is_full() || scanned.spans.len() >= BATCH {
                    break Ok(next_line);
                }
                let start = found.span.start.clamp(chunk.body.start, chunk.body.end);
                let end = ends.line_end(start);
                scanned.match_ends.extend((next_line > 0).then_some(count));
                scanned.hits.add(start..end);
                next_line = if is_piece { usize::MAX } else { end + 1 };
            }
            if !shown.admits(&found) {
                continue;
            }
            count += 1;
            if config.detail == Detail::MatchCount {
                self.count_for_pattern(&found, &mut scanned.per_pattern);
            } else if scanned.spans.len() < MAX_SPANS {
                scanned.spans.push(found.span);
                scanned.goes_on = is_piece && scanned.spans.len() == MAX_SPANS;
                if scanned.goes_on {
                    break Ok(chunk.body.end);
                }
            } else if !config.counts_matches {
                break Ok(next_line.min(chunk.body.end));
            }
        };
        scanned.match_ends.extend((next_line > 0).then_some(count));
        for (pattern, count) in &mut scanned.per_pattern {
            *count = std::mem::take(&mut self.counts[*pattern]);
        }
        outcome
    }

    #[inline]
    fn count_for_pattern(&mut self, found: &Match, seen: &mut Vec<(usize, u64)>) {
        let Some(pattern) = found.pattern.filter(|_| self.config.counts_per_pattern) else {
            return;
        };
        self.counts.resize(self.counts.len().max(pattern + 1), 0);
        seen.extend((self.counts[pattern] == 0).then_some((pattern, 0)));
        self.counts[pattern] += 1;
    }

    /// Keeps a used batch's memory. One thread may be handed far more batches than it fills, so it
    /// keeps only a megabyte of them.
    pub fn recycle(&mut self, scanned: Scanned) {
        if self.spare.len() * scanned.weight().max(32 << 10) < 1 << 20 {
            self.spare.push(scanned);
        }
    }

    /// Frees what a large input needed.
    pub fn shrink(&mut self) {
        self.spare.truncate(2);
    }
}
