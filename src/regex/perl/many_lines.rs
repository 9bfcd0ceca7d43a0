//! Gives PCRE2 many lines at a call, where the prefilter would rule out few of them.
//!
//! Cutting out a line and starting PCRE2 on it takes several times as long as a simple match. Where
//! most lines are candidates, as for `status=(?!200)` in a log, it is quicker to do neither.

use std::ops::Range;

use memchr::{memchr, memchr_iter};

use super::confine;
use super::source::PerlSource;
use super::token::Token;
use crate::frame::{Chunk, LineEnds};
use crate::locale::Locale;
use crate::matcher::Requirement;
use crate::matcher::Rules;
use crate::matcher::{Hits, Match, Matcher, Unjudged};
use crate::matcher::{Method, StrategyName};
use crate::regex::edges::Edges;
use crate::regex::pcre::Pcre;
use crate::simd::TrialSchedule;

/// The text of one call. Before each match PCRE2 may look through all of it for a required byte.
const WINDOW: usize = 4 << 10;
/// A small input is searched before a second compilation could pay off.
const TRIALS: TrialSchedule = TrialSchedule::new(32 << 10, 256 << 10);

/// Only finds lines.
pub struct ManyLines {
    /// Takes the other text. If it finds more lines than match, then so does the whole.
    fallback: Box<dyn Matcher>,
    /// For counting candidates. Without one, every line is a candidate.
    prefilter: Option<Box<dyn Matcher>>,
    /// The pattern as confined to a line, with what else a `PerlSource` needs.
    confined: Vec<u8>,
    rules: Rules,
    unicode_classes: bool,
    pcre: Option<Pcre>,
    edges: Edges,
    is_dense: bool,
    /// When `is_dense` is measured again.
    trials: TrialSchedule,
}

impl ManyLines {
    /// Returns `fallback` itself if the pattern cannot be confined to a line.
    pub fn around(
        fallback: Box<dyn Matcher>,
        prefilter: Option<Box<dyn Matcher>>,
        source: PerlSource,
        tokens: &[Token],
        edges: Edges,
        Method { rules, ends, strategy, .. }: Method,
    ) -> Box<dyn Matcher> {
        let has_newlines = matches!(ends, LineEnds::Newline | LineEnds::NewlineOrNul);
        let applies =
            has_newlines && !rules.dot_all && strategy.is_none_or(|it| it == StrategyName::Dfa);
        let Some(confined) = confine::to_one_line(tokens).filter(|_| applies) else {
            return fallback;
        };
        let is_forced = strategy.is_some();
        Box::new(Self {
            fallback,
            prefilter,
            confined,
            rules: Rules { multiline: true, ..rules },
            unicode_classes: source.unicode_classes,
            pcre: None,
            edges,
            is_dense: is_forced,
            trials: if is_forced { TrialSchedule::NEVER } else { TRIALS },
        })
    }

    /// Whether a bytewise search of `window` sees each line as a search of it alone does.
    fn is_plain(&self, window: &Chunk) -> bool {
        let text = &window.bytes[window.body.clone()];
        text.len() <= 4 * WINDOW
            && window.offset(window.body.start) >= window.layout.mark_end
            && (self.edges.locale == Locale::Bytes || text.is_ascii())
            && !(window.layout.ends.contains(0) && memchr(0, text).is_some())
            && !((self.edges.skips_cr || self.rules.cr_ends_line) && memchr(b'\r', text).is_some())
    }

    /// Whether at least a third of the lines of `window` are candidates.
    fn has_dense_candidates(&mut self, window: &Chunk) -> bool {
        let mut candidates = Hits::default();
        self.is_plain(window)
            && self.prefilter.as_mut().is_none_or(|prefilter| {
                let lines = memchr_iter(b'\n', &window.bytes[window.body.clone()]).count();
                prefilter.scan(window, &mut candidates).is_ok() && 3 * candidates.count() >= lines
            })
    }

    /// As `scan`, with the start of the first line not judged as the error if PCRE2 gives up.
    fn scan_at_once(&mut self, window: &Chunk, hits: &mut Hits) -> Result<usize, usize> {
        let Range { start, end } = window.body;
        if self.pcre.is_none() {
            let Self { ref confined, rules, unicode_classes, .. } = *self;
            self.pcre =
                PerlSource { text: confined, rules, unicode_classes }.compile_for_ascii().ok();
        }
        let pcre = self.pcre.as_mut().ok_or(start)?;
        let mut at = start;
        while at < end {
            let found = pcre.find(&window.bytes[start..end], at - start).map_err(|_| at)?;
            let found = found.map(|span| start + span.end);
            let Some(in_line) = found.filter(|&it| it < window.end_of_positions()) else { break };
            let line_end = window.line_end(in_line);
            hits.add(in_line..line_end);
            at = window.after_line(line_end);
            if hits.is_full() {
                return Ok(at);
            }
        }
        Ok(end)
    }
}

/// The lines of `chunk` that cover `len` bytes from `start` on.
fn lines_covering<'a>(chunk: &Chunk<'a>, start: usize, len: usize) -> Chunk<'a> {
    let last = start + len.min(chunk.body.end - start) - 1;
    chunk.lines(start..chunk.after_line(chunk.line_end(last)))
}

impl Matcher for ManyLines {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        if chunk.is_piece() || chunk.has_multiline_units() {
            return self.fallback.scan(chunk, hits);
        }
        let mut at = chunk.body.start;
        while at < chunk.body.end {
            if self.trials.is_due() {
                self.is_dense = self.has_dense_candidates(&lines_covering(chunk, at, WINDOW));
                self.trials.note_trial();
            }
            let lines = lines_covering(
                chunk,
                at,
                if self.is_dense { WINDOW } else { self.trials.bytes_until_due() },
            );
            let judged_to = if self.is_dense && self.is_plain(&lines) {
                // The line at fault may be one that the prefilter rules out, so `fallback` takes over.
                self.scan_at_once(&lines, hits).unwrap_or_else(|line_start| {
                    (self.is_dense, self.trials) = (false, TrialSchedule::NEVER);
                    line_start
                })
            } else {
                self.fallback.scan(&lines, hits)?
            };
            self.trials.count(judged_to - at);
            let is_done = hits.is_full() && judged_to > at;
            at = judged_to;
            if is_done {
                break;
            }
        }
        Ok(at)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.fallback.start_matches(chunk);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        self.fallback.next_match(chunk)
    }

    fn requirement(&self) -> Requirement {
        self.fallback.requirement()
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self {
            fallback: self.fallback.fork(),
            prefilter: self.prefilter.as_ref().map(|prefilter| prefilter.fork()),
            confined: self.confined.clone(),
            pcre: self.pcre.clone(),
            ..*self
        })
    }
}
