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

use self::needle::{Needle, Window};
use super::pieces;
use crate::pattern::line::{Boundary, Line, LineMatcher, LinePattern, Rules};

/// Fails if `max_edits` is not below the length of every pattern, in characters.
pub fn compile(patterns: &[&[u8]], max_edits: usize, rules: Rules) -> Result<LinePattern> {
    let needles = patterns.iter().map(|pattern| Needle::new(pattern, max_edits, rules));
    let needles = needles.collect::<Result<_>>()?;
    let matcher = Box::new(Matcher { needles, max_edits, boundary: rules.boundary });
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
}

impl Matcher {
    /// Reports the closest matches in `window`, which have at least `min_edits`, and in the gaps
    /// between them the next closest. So a loose match never takes text from a better one.
    ///
    /// Two passes for each number of edits that some reported match has.
    fn report_closest_first(
        &self,
        mut window: Window,
        min_edits: usize,
        report: &mut dyn FnMut(Range<usize>),
    ) -> bool {
        if min_edits > self.max_edits {
            return false;
        }
        let fewest = |needle: &Needle| needle.fewest_edits(window, min_edits, self.max_edits);
        let Some(edits) = self.needles.iter().filter_map(fewest).min() else { return false };

        let mut upcoming: Vec<_> = (self.needles.iter())
            .filter_map(|needle| Some((needle.first_span(window, edits)?, needle)))
            .collect();
        while let Some(span) = upcoming
            .iter()
            .map(|it| it.0.clone())
            .min_by_key(|span| (span.start, Reverse(span.end)))
        {
            self.report_closest_first(Window { end: span.start, ..window }, edits + 1, report);
            window.start = span.end;
            report(span);
            upcoming.retain_mut(|(span, needle)| {
                span.start >= window.start
                    || needle.first_span(window, edits).map(|next| *span = next).is_some()
            });
        }
        self.report_closest_first(window, edits + 1, report);
        true
    }
}

impl LineMatcher for Matcher {
    fn is_match(&mut self, line: Line) -> Result<bool> {
        Ok(self.needles.iter().any(|needle| needle.occurs(content(line), self.max_edits)))
    }

    fn find_all(&mut self, line: Line, report: &mut dyn FnMut(Range<usize>)) -> Result<bool> {
        if self.boundary != Boundary::Line {
            return Ok(self.report_closest_first(content(line), 0, report));
        }
        let matched = self.is_match(line)?;
        if matched {
            report(line.content());
        }
        Ok(matched)
    }

    fn fork(&self) -> Box<dyn LineMatcher> {
        Box::new(self.clone())
    }
}

fn content(line: Line<'_>) -> Window<'_> {
    let Range { start, end } = line.content();
    Window { line: line.text, start, end }
}
