//! Finds what a chunk holds, in stretches of bounded size. Nothing here depends on earlier lines, so
//! several threads can do it at once.

use std::ops::Range;

use super::filter::InputFilter;
use super::findings::{CAPACITY, Findings};
use super::line_counter::widen_to_line_starts;
use super::multiline::MultilineScan;
use super::nul_runs;
use super::plan::{Plan, Polarity, ScanDetail, Wanted};
use super::shown::ShownMatches;
use crate::frame::{Chunk, LineEnds};
use crate::matcher::{EndFinder, Match, Matcher, Unjudged};
use crate::sink::Counting;

/// A line that takes a stretch past this many matches has them found again as it is shown.
const MAX_SPANS: usize = 2 * CAPACITY;

/// What one thread scans with. It is kept from input to input.
pub struct Scanner<'a> {
    plan: &'a Plan<'a>,
    pub matcher: Box<dyn Matcher>,
    filters: Vec<Box<dyn InputFilter>>,
    /// Each pattern's count in the current stretch.
    counts: Vec<u64>,
    /// The matcher's latest matches, and how many of them have been taken.
    matches: Vec<Match>,
    taken: usize,
    spare: Vec<Findings>,
    /// The units that `-v` leaves out, while filters are given the others.
    rejected: Vec<Range<usize>>,
    multiline: MultilineScan,
}

/// How far a chunk has been scanned.
#[derive(Clone, Copy, Default)]
pub enum Cursor {
    #[default]
    Start,
    Unit(usize),
    InPiece,
    End,
}

impl<'a> Scanner<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        Self {
            plan,
            matcher: plan.wanted.matcher.fork(),
            filters: Vec::new(),
            counts: Vec::new(),
            matches: Vec::new(),
            taken: 0,
            spare: Vec::new(),
            rejected: Vec::new(),
            multiline: MultilineScan::default(),
        }
    }

    /// Whether a scan may leave the end of a chunk to the next, which `begin_chunk` must announce.
    pub fn spans_lines(&self) -> bool {
        self.plan.wanted.spans_lines
    }

    /// Starts on an input, for which the search has opened these `filters`.
    pub fn begin_text(&mut self, filters: &[Box<dyn InputFilter>]) {
        self.filters.clear();
        self.filters.extend(filters.iter().map(|filter| filter.fork()));
        self.multiline = MultilineScan::default();
    }

    /// As `InputFilter::begin_part`.
    pub fn begin_part(&mut self, entry_line: Option<&[u8]>) {
        self.filters.iter_mut().for_each(|filter| filter.begin_part(entry_line));
    }

    /// `is_last` says that no text follows `chunk`.
    pub fn begin_chunk(&mut self, chunk: &Chunk, is_last: bool) {
        self.multiline.begin_chunk(&mut *self.matcher, chunk, is_last);
    }

    /// Scans the next stretch of `chunk`. `is_all` says that the chunk is its input's whole text.
    pub fn next(&mut self, chunk: &Chunk, cursor: &mut Cursor, is_all: bool) -> Option<Findings> {
        let plan = self.plan;
        // Only a first stretch stops at the limit, since trailing context may need the rest.
        let hits_are_selected = plan.wanted.polarity == Polarity::Found && !plan.has_filters();
        let (rest, capacity) = match *cursor {
            Cursor::Start if hits_are_selected => (chunk.clone(), plan.limit.min(CAPACITY as u64)),
            Cursor::Start | Cursor::InPiece => (chunk.clone(), CAPACITY as u64),
            Cursor::Unit(start) => (chunk.lines(start..chunk.body.end), CAPACITY as u64),
            Cursor::End => return None,
        };
        let mut findings = self.spare.pop().unwrap_or_default();
        (findings.follows_on, findings.goes_on) = (matches!(cursor, Cursor::InPiece), false);
        findings.clear((plan.scan != ScanDetail::UnitCount).then_some(capacity as usize));

        // Matches are looked for only in the units that pass the filters.
        let is_filtered = plan.has_filters() && plan.scan != ScanDetail::Sites;
        let detail = if is_filtered { ScanDetail::Units } else { plan.scan };
        let mut outcome = match detail {
            _ if plan.wanted.spans_lines => {
                let (matcher, start) = (&mut *self.matcher, rest.body.start);
                self.multiline.scan(plan, detail, matcher, chunk, start, &mut findings)
            }
            ScanDetail::UnitCount | ScanDetail::Units => self.find_units(&rest, &mut findings),
            ScanDetail::MatchCount | ScanDetail::Matches => self.find_matches(&rest, &mut findings),
            ScanDetail::Sites => self.find_sites(&rest, &mut findings),
        };
        if let Some(sequences) = self.matcher.as_sequences() {
            sequences.take_faults(&mut findings.faults);
        }
        findings.rules_out_unit = chunk.is_piece() && self.matcher.has_ruled_out_unit();
        let was_full = findings.is_full();
        // A scan across lines does not give the matcher `rest`.
        let nul_free = if plan.wanted.spans_lines { 0..0 } else { self.matcher.nul_free(&rest) };
        if is_filtered {
            let judged = rest.lines(rest.body.start..judged_to(&outcome));
            outcome = self.narrow(&judged, &mut findings).and(outcome);
        }
        self.gather_pattern_counts(&mut findings);

        let end = judged_to(&outcome);
        (findings.body, findings.failure) =
            (rest.body.start..end, outcome.err().map(|it| it.cause));
        *cursor = if findings.goes_on {
            Cursor::InPiece
        } else if end == chunk.body.end
            || findings.failure.is_some()
            || plan.wanted.spans_lines && !was_full
        {
            Cursor::End
        } else {
            Cursor::Unit(end)
        };
        let (is_all, judged) = (is_all && findings.body == chunk.body, findings.chunk(rest));
        findings.lines.measure(plan, &judged, &mut findings.hits, is_all, nul_free);
        Some(findings)
    }

    fn find_units(&mut self, chunk: &Chunk, findings: &mut Findings) -> Result<usize, Unjudged> {
        let Wanted { matches_everything, polarity, .. } = self.plan.wanted;
        if matches_everything
            && polarity == Polarity::Found
            && let Some(end) =
                self.filters.iter_mut().find_map(|it| it.scan(chunk, &mut findings.hits))
        {
            return Ok(end);
        }
        self.matcher.scan(chunk, &mut findings.hits)
    }

    /// Turns the hits in `judged` into the units that are selected and pass all filters.
    fn narrow(&mut self, judged: &Chunk, findings: &mut Findings) -> Result<(), Unjudged> {
        findings.matches.clear();
        if self.plan.wanted.polarity == Polarity::Found {
            widen_to_line_starts(judged, &mut findings.hits);
        } else {
            std::mem::swap(&mut self.rejected, &mut findings.hits.ranges);
            let mut rejected = self.rejected.drain(..).peekable();
            let others = judged.units_from(judged.body.start);
            let others = others.filter(|unit| rejected.next_if(|it| it.end == unit.end).is_none());
            findings.hits.ranges.extend(others);
        }
        if self.plan.skips_nul_runs() && findings.hits.ranges.iter().any(Range::is_empty) {
            findings.retain(|unit, _, _| !nul_runs::is_in_run(judged, &unit));
        }
        let (mut judged, mut outcome) = (judged.clone(), Ok(()));
        for filter in &mut self.filters {
            if let Err(failure) = filter.narrow(&judged, findings, &mut *self.matcher) {
                findings.retain(|unit, _, _| unit.start < failure.line_start);
                (judged.body.end, outcome) = (failure.line_start, Err(failure));
            }
        }
        if matches!(self.plan.scan, ScanDetail::MatchCount | ScanDetail::Matches)
            && let Err(failure) = self.find_matches_of_hits(&judged, findings)
        {
            findings.retain(|unit, _, _| unit.start < failure.line_start);
            outcome = Err(failure);
        }
        outcome
    }

    fn find_matches_of_hits(
        &mut self,
        chunk: &Chunk,
        findings: &mut Findings,
    ) -> Result<(), Unjudged> {
        let mut count = 0;
        for nth in 0..findings.hits.ranges.len() {
            let unit = chunk.line(findings.hits.ranges[nth].clone());
            let (mut shown, line_start) = (ShownMatches::new(self.plan, &unit), unit.body.start);
            self.matcher.start_matches(&unit);
            while let Some(found) =
                self.matcher.next_match(&unit).map_err(|it| Unjudged { line_start, ..it })?
            {
                if found.span.start < unit.end_of_positions() && shown.admits(&unit, &found) {
                    count += 1;
                    self.note_match(found, findings);
                }
            }
            findings.matches.ends.push(count);
        }
        Ok(())
    }

    /// Finds the hits by way of their matches. Returns what `Matcher::scan` would.
    fn find_matches(&mut self, chunk: &Chunk, findings: &mut Findings) -> Result<usize, Unjudged> {
        let plan = self.plan;
        if !findings.follows_on {
            self.matcher.start_matches(chunk);
            self.taken = self.matches.len();
        }
        // The matches of a piece cannot be found again, so they go into further stretches.
        let is_piece = chunk.is_piece() || chunk.layout.ends == LineEnds::None;
        let (mut ends, mut shown) =
            (EndFinder::new(chunk, plan.vectors), ShownMatches::new(plan, chunk));
        let (mut next_unit, mut count) = (0, 0);
        let outcome = loop {
            let found = match self.next_match(chunk) {
                Ok(Some(found)) => found,
                Ok(None) => break Ok(chunk.body.end),
                // A line with a match is judged, even if its other matches cannot be found.
                Err(failure) => {
                    let line_start = failure.line_start.max(next_unit).min(chunk.body.end);
                    break Err(Unjudged { line_start, ..failure });
                }
            };
            if found.span.start >= next_unit {
                if findings.is_full() {
                    break Ok(next_unit);
                }
                let start = found.span.start.clamp(chunk.body.start, chunk.body.end);
                let hit = match chunk.has_multiline_units() && !is_piece {
                    true => chunk.unit_around(next_unit.max(chunk.body.start), start),
                    false => start..ends.line_end(start),
                };
                findings.matches.ends.extend((next_unit > 0).then_some(count));
                next_unit = if is_piece { usize::MAX } else { chunk.past_terminator(hit.end) };
                findings.hits.add(hit);
            }
            if !shown.admits(chunk, &found) {
                continue;
            }
            count += 1;
            let is_held = self.note_match(found, findings);
            if is_piece && findings.matches.spans.len() == MAX_SPANS {
                findings.goes_on = true;
                break Ok(chunk.body.end);
            } else if !is_held && !plan.counts_matches() {
                break Ok(next_unit.min(chunk.body.end));
            }
        };
        findings.matches.ends.extend((next_unit > 0).then_some(count));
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

    /// Returns whether the match's span is held.
    #[inline(always)]
    fn note_match(&mut self, found: Match, findings: &mut Findings) -> bool {
        if self.plan.scan == ScanDetail::Matches {
            let has_room = findings.matches.spans.len() < MAX_SPANS;
            findings.matches.spans.extend(has_room.then_some(found.span));
            return has_room;
        }
        if let (Counting::MatchesPerPattern, Some(pattern)) =
            (self.plan.needs.counting, found.pattern)
        {
            self.counts.resize(self.counts.len().max(pattern + 1), 0);
            findings.per_pattern.extend((self.counts[pattern] == 0).then_some((pattern, 0)));
            self.counts[pattern] += 1;
        }
        false
    }

    fn gather_pattern_counts(&mut self, findings: &mut Findings) {
        for (pattern, count) in &mut findings.per_pattern {
            *count = std::mem::take(&mut self.counts[*pattern]);
        }
    }

    /// Lists the sites in place of hits. What does not fit goes into further stretches.
    fn find_sites(&mut self, chunk: &Chunk, findings: &mut Findings) -> Result<usize, Unjudged> {
        if !findings.follows_on {
            self.matcher.start_matches(chunk);
        }
        while !findings.goes_on
            && let Some(sequences) = self.matcher.as_sequences()
            && let Some(site) = sequences.next_site(chunk)?
        {
            findings.sites.push(site);
            findings.goes_on = findings.sites.len() == CAPACITY / 4;
        }
        Ok(chunk.body.end)
    }

    /// Keeps the memory of used findings. One thread may be handed far more of them than it fills,
    /// so it keeps only a megabyte.
    pub fn recycle(&mut self, findings: Findings) {
        if self.spare.len() * findings.weight().max(32 << 10) < 1 << 20 {
            self.spare.push(findings);
        }
    }

    /// Frees what a large input needed.
    pub fn shrink(&mut self) {
        self.spare.truncate(2);
    }
}

fn judged_to(outcome: &Result<usize, Unjudged>) -> usize {
    outcome.as_ref().map_or_else(|failure| failure.line_start, |&end| end)
}
