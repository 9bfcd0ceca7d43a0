//! The matcher for a pattern that a finite automaton can match.

use std::ops::Range;

use anyhow::Result;

use super::automaton::{Automaton, Haystack, Semantics};
use super::required;
use super::strategy::{Planner, Plans};
use super::tree::Node;
use crate::lines::{Chunk, LineEnds};
use crate::locale::Locale;
use crate::pattern::line_ends::EndFinder;
use crate::pattern::matcher::{Groups, Hits, Match, Matcher, Unjudged};
use crate::pattern::method::Method;
use crate::pattern::requirement::Requirement;
use crate::simd::Width;

/// The characters at the ends of a match that are not shown, for `\K` and look-around.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Trim {
    pub before: usize,
    pub after: usize,
    /// Whether the characters before may belong to the last match, as a look-behind's may.
    pub looks_behind: bool,
}

pub struct Regular {
    planner: Planner,
    pub trim: Trim,
    /// Whether a line's byte-order mark is hidden from the pattern.
    pub skips_mark: bool,
    spans_lines: bool,
    locale: Locale,
    width: Option<Width>,
    /// Where the next match may be shown from.
    from: usize,
}

impl Regular {
    pub fn new(tree: &Node, semantics: Semantics, method: Method, plans: &Plans) -> Result<Self> {
        let Method { rules, width, .. } = method;
        let automaton = Automaton::new(tree, method, semantics)?;
        let requirement =
            super::limits::with_stack_for(tree.height(), || Ok(required::of(tree, rules)))?;
        let spans_lines = semantics.spans_lines;
        let ends = if spans_lines { LineEnds::None } else { method.ends };
        let planner = Planner::new(automaton, requirement, Method { ends, ..method }, plans);
        Ok(Self {
            planner,
            trim: Trim::default(),
            skips_mark: false,
            spans_lines,
            locale: rules.locale,
            width,
            from: 0,
        })
    }

    #[inline(always)]
    fn haystack<'a>(&self, chunk: &Chunk<'a>) -> Haystack<'a> {
        if self.spans_lines {
            Haystack::across_lines(chunk)
        } else {
            Haystack::new(chunk, self.skips_mark)
        }
    }

    /// `at`, moved back by `count` characters or to the haystack's start.
    fn back(&self, haystack: &Haystack, at: usize, count: usize) -> usize {
        (0..count).fold(at, |at, _| match &haystack.bytes[haystack.start..at] {
            [] => at,
            before => at - self.locale.last_symbol(before).1,
        })
    }
}

impl Matcher for Regular {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        let (haystack, mut ends) = (self.haystack(chunk), EndFinder::new(chunk, self.width));
        self.planner.plan(&haystack, false);
        Ok(self.planner.search().scan(&haystack, hits, |at| ends.line_end(at)).min(chunk.body.end))
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        let haystack = self.haystack(chunk);
        self.planner.plan(&haystack, true);
        self.planner.search().begin();
        self.from = haystack.start;
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let haystack = self.haystack(chunk);
        let trim = self.trim;
        if self.from > haystack.end {
            return Ok(None);
        }
        let from = self.back(&haystack, self.from, if trim.looks_behind { trim.before } else { 0 });
        let Some(mut span) = self.planner.search().find(&haystack, from) else { return Ok(None) };
        if trim != Trim::default() {
            let hidden =
                self.locale.symbols(&haystack.bytes[span.clone()]).take(trim.before).last();
            let start = span.start + hidden.map_or(0, |(_, bytes)| bytes.end);
            span = start..self.back(&haystack, span.end, trim.after).max(start);
        }
        self.from = self.locale.after_match(&haystack.bytes[..haystack.end], &span);
        Ok(Some(Match::new(span)))
    }

    fn resume_at(&mut self, from: usize) {
        self.from = from;
    }

    fn first_unfinished(&mut self, chunk: &Chunk, from: usize) -> usize {
        self.planner.search().verifier.first_unfinished(&Haystack::across_lines(chunk), from)
    }

    fn finishes_within(&mut self, chunk: &Chunk, from: usize) -> bool {
        self.planner.search().verifier.finishes_within(&Haystack::across_lines(chunk), from)
    }

    fn requirement(&self) -> Requirement {
        // Of a match that spans lines, no one line need hold anything.
        if self.spans_lines { Requirement::Nothing } else { self.planner.requirement().clone() }
    }

    fn captures(
        &mut self,
        chunk: &Chunk,
        span: Range<usize>,
        groups: &mut Groups,
    ) -> Result<(), Unjudged> {
        *groups = vec![Some(span.clone())];
        groups.extend(self.planner.automaton().groups(&self.haystack(chunk), span));
        Ok(())
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self { planner: self.planner.fork(), ..*self })
    }
}
