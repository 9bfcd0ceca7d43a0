//! Finds what a chunk holds, in batches of bounded size. Nothing here depends on earlier lines, so
//! several threads can do it at once.

use super::config::{Detail, ScanConfig};
use super::multiline::MultilineScan;
use super::scanned::{BATCH, Scanned, ShownMatches};
use crate::frame::{Chunk, LineEnds};
use crate::matcher::{EndFinder, Match, Matcher, Unjudged};

/// A line that takes a batch past this many matches has them found again as it is printed.
const MAX_SPANS: usize = 2 * BATCH;

/// One thread's means of searching, kept from input to input.
pub struct ChunkScanner<'a> {
    config: &'a ScanConfig,
    pub matcher: Box<dyn Matcher>,
    /// Each pattern's count in the current batch.
    counts: Vec<u64>,
    /// The matcher's latest matches, and how many of them have been taken.
    matches: Vec<Match>,
    taken: usize,
    spare: Vec<Scanned>,
    multiline: MultilineScan,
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
        let (counts, matches, taken, spare, multiline) = Default::default();
        Self { config, matcher: matcher.fork(), counts, matches, taken, spare, multiline }
    }

    /// Whether a scan may leave the end of a chunk to the next, which `begin_chunk` must announce.
    pub fn spans_lines(&self) -> bool {
        self.config.spans_lines
    }

    pub fn begin_text(&mut self) {
        self.multiline = MultilineScan::default();
    }

    /// `is_last` says that no text follows `chunk`.
    pub fn begin_chunk(&mut self, chunk: &Chunk, is_last: bool) {
        self.multiline.begin_chunk(&mut *self.matcher, chunk, is_last);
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
        scanned.sites.clear();
        scanned.faults.clear();
        scanned.per_pattern.clear();
        let outcome = match config.detail {
            _ if config.spans_lines => self.multiline.scan(
                config,
                &mut *self.matcher,
                chunk,
                rest.body.start,
                &mut scanned,
            ),
            Detail::LineCount | Detail::Lines => self.matcher.scan(&rest, &mut scanned.hits),
            Detail::MatchCount | Detail::Matches => self.find_matches(&rest, &mut scanned),
            Detail::Sites => self.find_sites(&rest, &mut scanned),
        };
        if let Some(sequences) = self.matcher.as_sequences() {
            sequences.take_faults(&mut scanned.faults);
        }
        let judged_to = outcome.as_ref().map_or_else(|failure| failure.line_start, |&end| end);
        (scanned.body, scanned.failure) =
            (rest.body.start..judged_to, outcome.err().map(|it| it.cause));
        *cursor = match () {
            () if scanned.goes_on => Cursor::InPiece,
            () if judged_to == chunk.body.end || scanned.failure.is_some() => Cursor::End,
            () if config.spans_lines && !scanned.is_full() => Cursor::End,
            () => Cursor::Line(judged_to),
        };
        let is_all = is_all && scanned.body == chunk.body;
        // A scan across lines does not give the matcher `rest`.
        let nul_free = if config.spans_lines { 0..0 } else { self.matcher.nul_free(&rest) };
        scanned.lines.measure(config, &scanned.chunk(rest), &mut scanned.hits, is_all, nul_free);
        Some(scanned)
    }

    /// Finds the hits by way of their matches. Returns what `Matcher::scan` would.
    fn find_matches(&mut self, chunk: &Chunk, scanned: &mut Scanned) -> Result<usize, Unjudged> {
        let config = self.config;
        if !scanned.follows_on {
            self.matcher.start_matches(chunk);
            self.taken = self.matches.len();
        }
        // The matches of a piece cannot be found again, so they go into further batches.
        let is_piece = chunk.is_piece() || chunk.layout.ends == LineEnds::None;
        let (mut ends, mut shown) =
            (EndFinder::new(chunk, config.vectors), ShownMatches::new(config, chunk));
        let (mut next_line, mut count) = (0, 0);
        let outcome = loop {
            let found = match self.next_match(chunk) {
                Ok(Some(found)) => found,
                Ok(None) => break Ok(chunk.body.end),
                // A line with a match is judged, even if its other matches cannot be found.
                Err(failure) => {
                    let line_start = failure.line_start.max(next_line).min(chunk.body.end);
                    break Err(Unjudged { line_start, ..failure });
                }
            };
            if found.span.start >= next_line {
                if scanned.is_full() {
                    break Ok(next_line);
                }
                let start = found.span.start.clamp(chunk.body.start, chunk.body.end);
                let hit = match chunk.has_multiline_units() {
                    true if !is_piece => chunk.unit_around(next_line.max(chunk.body.start), start),
                    _ => start..ends.line_end(start),
                };
                scanned.match_ends.extend((next_line > 0).then_some(count));
                next_line = if is_piece { usize::MAX } else { hit.end + 1 };
                scanned.hits.add(hit);
            }
            if !shown.admits(chunk, &found) {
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

    #[inline(always)]
    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        if self.taken >= self.matches.len() {
            self.matches.clear();
            self.taken = 0;
            self.matcher.add_matches(chunk, &mut self.matches)?;
        }
        self.taken += 1;
        Ok(self.matches.get(self.taken - 1).cloned())
    }

    /// Lists the sites in place of hits. What does not fit goes into further batches.
    fn find_sites(&mut self, chunk: &Chunk, scanned: &mut Scanned) -> Result<usize, Unjudged> {
        if !scanned.follows_on {
            self.matcher.start_matches(chunk);
        }
        while !scanned.goes_on
            && let Some(sequences) = self.matcher.as_sequences()
            && let Some(site) = sequences.next_site(chunk)?
        {
            scanned.sites.push(site);
            scanned.goes_on = scanned.sites.len() == BATCH / 4;
        }
        Ok(chunk.body.end)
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
