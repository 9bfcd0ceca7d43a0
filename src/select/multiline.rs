//! Turns matches that may hold line ends into hits.
//!
//! Such a match depends on the text after a chunk, so a scan stops at the first line that later
//! text could change, and the next chunk starts there. Where the output cannot show the difference,
//! each line of a match is a hit of its own, and so no run of matches has to be held whole.

use std::ops::Range;

use anyhow::anyhow;

use super::findings::Findings;
use super::plan::{Plan, ScanDetail};
use super::shown::ShownMatches;
use crate::frame::Chunk;
use crate::matcher::{AcrossLines, Match, Matcher, Unjudged};
use crate::sys::TryGrow;

/// What is carried from one stretch of a text to the next.
#[derive(Default)]
pub struct MultilineScan {
    /// No new match starts before this offset.
    resume: u64,
    /// Whether the unjudged text before it is the end of a match, and not of a rejected one.
    is_in_match: bool,
    /// The matches of the current chunk that start before this position are final.
    unfinished: usize,
    /// Whether the matcher is at work on the current chunk. It keeps what it has learned of that.
    has_started: bool,
}

/// The latest hit, which further matches may still extend.
struct OpenHit {
    lines: Range<usize>,
    /// Where a scan that starts at these lines must look for its first match.
    resume: usize,
    is_in_match: bool,
    spans_before: usize,
    matches: usize,
}

impl MultilineScan {
    /// `is_last` says that no text follows `chunk`.
    pub fn begin_chunk(&mut self, matcher: &mut dyn Matcher, chunk: &Chunk, is_last: bool) {
        let from = chunk.position(self.resume).max(chunk.body.start);
        self.has_started = false;
        self.unfinished = match matcher.across_lines() {
            _ if is_last => usize::MAX,
            Some(matcher) => matcher.first_unfinished(chunk, from),
            None => from,
        };
    }

    /// Fills a stretch from the line at `start` on. Returns how far it has judged.
    pub fn scan(
        &mut self,
        plan: &Plan,
        detail: ScanDetail,
        matcher: &mut dyn Matcher,
        chunk: &Chunk,
        start: usize,
        findings: &mut Findings,
    ) -> Result<usize, Unjudged> {
        let mut from = chunk.position(self.resume).max(start);
        let mut carried = (from > start && self.is_in_match)
            .then_some(Match { span: start..from, pattern: None });
        // The end of the latest match that the conditions turned down.
        let mut rejected_to = if self.is_in_match { start } else { from };
        if chunk.body.is_empty() {
            return Ok(start);
        }
        if !std::mem::replace(&mut self.has_started, true)
            || plan.has_filters()
            || from == chunk.body.start
        {
            matcher.start_matches(chunk);
        }
        if from > chunk.body.start {
            matcher.resume_at(from);
        }
        let Some(matcher) = matcher.across_lines() else {
            return Err(Unjudged {
                line_start: start,
                cause: anyhow!("the pattern spans no lines"),
            });
        };
        let (mut open, mut shown) = (None::<OpenHit>, ShownMatches::new(plan, chunk));
        let keeps_whole = plan.keeps_matches_whole();
        let failure = loop {
            let found = match carried
                .take()
                .map_or_else(|| self.next(matcher, chunk, from), |it| Ok(Some(it)))
            {
                Ok(Some(found)) => found,
                outcome => break outcome.err(),
            };
            let (span, is_carried) = (found.span.clone(), found.pattern.is_none());
            from = span.end.max(span.start + 1);
            match if is_carried { Ok(true) } else { matcher.accepts(chunk, span.clone()) } {
                Ok(true) => {}
                Ok(false) => {
                    rejected_to = span.end;
                    continue;
                }
                Err(failure) => break Some(failure),
            }
            let is_shown = shown.admits(chunk, &found);
            let mut at = span.start;
            while at < from {
                let floor = open.as_ref().map_or(start, |hit| hit.lines.end + 1);
                let line_start = chunk.line_start(floor.min(at), at);
                if let Some(finished) = open.take_if(|_| at >= floor) {
                    findings.add_hit(finished.lines, finished.matches);
                }
                let is_in_match = at > span.start || is_carried;
                let resume = if is_in_match { span.end } else { line_start.max(rejected_to) };
                if open.is_none() && findings.is_full() {
                    (self.resume, self.is_in_match) = (chunk.offset(resume), is_in_match);
                    return Ok(line_start);
                }
                let hit = open.get_or_insert_with(|| {
                    let lines = line_start..chunk.line_end(at);
                    OpenHit {
                        lines,
                        resume,
                        is_in_match,
                        spans_before: findings.matches.spans.len(),
                        matches: 0,
                    }
                });
                let last = if keeps_whole { from - 1 } else { at };
                if last > hit.lines.end {
                    hit.lines.end = chunk.line_end(last);
                }
                let end = if keeps_whole { span.end } else { span.end.min(hit.lines.end) };
                if detail != ScanDetail::Matches {
                    hit.matches += usize::from(is_shown && at == span.start && !is_carried);
                } else if is_shown && (at < end || span.is_empty()) {
                    findings.matches.spans.try_grow(1).map_err(|_| too_many(hit.lines.start))?;
                    findings.matches.spans.push(at..end);
                    hit.matches += 1;
                }
                at = hit.lines.end + 1;
            }
        };
        let undecided = failure.as_ref().map_or(self.unfinished.max(from), |it| it.line_start);
        let mut judged_to = match undecided {
            usize::MAX => chunk.body.end,
            _ => chunk.line_start(start, undecided.clamp(start, chunk.body.end)),
        };
        let (mut resume, mut is_in_match) = (judged_to.max(rejected_to), false);
        if let Some(hit) = open {
            if undecided == usize::MAX || failure.is_some() || hit.lines.end < judged_to {
                judged_to = judged_to.max(chunk.after_line(hit.lines.end));
                findings.add_hit(hit.lines, hit.matches);
            } else {
                findings.matches.spans.truncate(hit.spans_before);
                (judged_to, resume, is_in_match) = (hit.lines.start, hit.resume, hit.is_in_match);
            }
        }
        (self.resume, self.is_in_match) = (chunk.offset(resume), is_in_match);
        failure.map_or(Ok(judged_to), |it| Err(Unjudged { line_start: judged_to, ..it }))
    }

    /// The next match, which starts at or after `from`, if no later text can change it.
    fn next(
        &self,
        matcher: &mut dyn AcrossLines,
        chunk: &Chunk,
        from: usize,
    ) -> Result<Option<Match>, Unjudged> {
        let is_past_final = from >= self.unfinished;
        if is_past_final && !matcher.finishes_within(chunk, from) {
            return Ok(None);
        }
        Ok(matcher.next_candidate(chunk)?.filter(|Match { span, .. }| {
            let is_final = is_past_final || span.start < self.unfinished;
            span.start < chunk.end_of_positions()
                && (is_final || matcher.finishes_within(chunk, self.unfinished))
        }))
    }
}

fn too_many(line_start: usize) -> Unjudged {
    Unjudged {
        line_start,
        cause: anyhow!("there is not enough memory for the matches of one line"),
    }
}
