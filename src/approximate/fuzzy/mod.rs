//! `--fuzzy`: matches within a number of insertions, deletions and substitutions of characters.
//!
//! Deciding a line takes one pass of Myers's algorithm for each pattern. Under `-w`, each word end
//! that it finds is confirmed by a pass backwards over the length of a match.

mod myers;
mod needle;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use anyhow::Result;

use self::needle::{Needle, Scope};
use super::pieces;
use crate::matcher::line::{Line, LineMatcher, LinePattern};
use crate::matcher::{Boundary, Rules};

/// Fails if `max_edits` is not below the length of every pattern, in characters.
pub fn compile(patterns: &[&[u8]], max_edits: usize, rules: Rules) -> Result<LinePattern> {
    let needles = patterns.iter().map(|pattern| Needle::new(pattern, max_edits, rules));
    let needles = needles.collect::<Result<_>>()?;
    let matcher = Box::new(Matcher {
        needles,
        max_edits,
        boundary: rules.boundary,
        levels: Vec::new(),
        owes_line: false,
    });
    // An edit spoils at most one piece, so one of them is left whole.
    Ok(LinePattern {
        matcher,
        required: pieces::cut(patterns, max_edits.saturating_add(1), rules.locale),
    })
}

#[derive(Clone)]
struct Matcher {
    needles: Arc<[Needle]>,
    max_edits: usize,
    boundary: Boundary,
    /// The closest matches are found first, and in the gaps between them the next closest. So a
    /// loose match never takes text from a better one. There is a level for each number of edits.
    levels: Vec<Level>,
    /// Under `-x`: whether the line is yet to be reported.
    owes_line: bool,
}

/// The search of one gap for the matches with one number of edits. It takes two passes.
#[derive(Clone)]
struct Level {
    rest: Range<usize>,
    edits: usize,
    /// Each needle's next match, with the needle's index.
    upcoming: Vec<(Range<usize>, usize)>,
    /// The match to report once the gap before it is done.
    waiting: Option<Range<usize>>,
}

impl Matcher {
    /// Starts on the closest matches in `gap` that have at least `min_edits`.
    fn open_level(&mut self, line: Line, gap: Range<usize>, min_edits: usize) {
        if min_edits > self.max_edits {
            return;
        }
        let gap_scope = scope(line, gap.clone());
        let fewest = |needle: &Needle| needle.fewest_edits(gap_scope, min_edits, self.max_edits);
        let Some(edits) = self.needles.iter().filter_map(fewest).min() else { return };
        let first =
            |(index, needle): (_, &Needle)| Some((needle.first_span(gap_scope, edits)?, index));
        let upcoming = self.needles.iter().enumerate().filter_map(first).collect();
        self.levels.push(Level { rest: gap, edits, upcoming, waiting: None });
    }
}

impl LineMatcher for Matcher {
    fn is_match(&mut self, line: Line) -> Result<bool> {
        let content = scope(line, line.content());
        Ok(self.needles.iter().any(|needle| needle.occurs(content, self.max_edits)))
    }

    fn start_matches(&mut self, line: Line) {
        self.levels.clear();
        self.owes_line = self.boundary == Boundary::Line;
        if !self.owes_line {
            self.open_level(line, line.content(), 0);
        }
    }

    fn next_match(&mut self, line: Line) -> Result<Option<Range<usize>>> {
        if std::mem::take(&mut self.owes_line) {
            return Ok(self.is_match(line)?.then(|| line.content()));
        }
        while let Some(level) = self.levels.last_mut() {
            if let Some(span) = level.waiting.take() {
                return Ok(Some(span));
            }
            let (mut gap, edits) = (level.rest.clone(), level.edits);
            let spans = level.upcoming.iter().map(|(span, _)| span.clone());
            if let Some(span) = spans.min_by_key(|span| (span.start, Reverse(span.end))) {
                (gap.end, level.rest.start) = (span.start, span.end);
                let rest = scope(line, level.rest.clone());
                level.upcoming.retain_mut(|(span, index)| {
                    let next = || self.needles[*index].first_span(rest, edits);
                    span.start >= rest.start || next().map(|next| *span = next).is_some()
                });
                level.waiting = Some(span);
            } else {
                self.levels.pop();
            }
            self.open_level(line, gap, edits + 1);
        }
        Ok(None)
    }

    fn fork(&self) -> Box<dyn LineMatcher> {
        Box::new(self.clone())
    }
}

fn scope(line: Line<'_>, Range { start, end }: Range<usize>) -> Scope<'_> {
    Scope { line: line.text, start, end }
}
