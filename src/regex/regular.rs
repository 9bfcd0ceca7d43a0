//! The matcher for a pattern that a finite automaton can match.

use std::ops::Range;

use anyhow::Result;
use regex_syntax::hir::Look;

use super::automaton::{Automaton, Haystack, Semantics};
use super::required;
use super::strategy::{Planner, Plans};
use super::tree::Node;
use crate::frame::{Chunk, LineEnds};
use crate::locale::Locale;
use crate::matcher::EndFinder;
use crate::matcher::Method;
use crate::matcher::Requirement;
use crate::matcher::{AcrossLines, Groups, Hits, Match, Matcher, Unjudged, add_every_line};
use crate::simd::Width;

/// The characters at the ends of a match that are not shown, for `\K` and look-around.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Trim {
    pub before: usize,
    pub after: usize,
    /// Whether the characters before may belong to the last match, as a look-behind's may.
    pub looks_behind: bool,
    /// Whether all before the tree's only group is hidden, in place of `before`.
    pub up_to_group: bool,
}

pub struct Regular {
    planner: Planner,
    pub trim: Trim,
    /// Whether a line's byte-order mark is hidden from the pattern.
    pub skips_mark: bool,
    spans_lines: bool,
    matches_every_line: bool,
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
            matches_every_line: !spans_lines
                && [Look::StartLF, Look::EndLF].iter().any(|&it| tree.is_empty_at(it)),
            locale: rules.locale,
            width,
            from: 0,
        })
    }

    /// Whether trimming a match takes about as long as finding it.
    pub fn trims_quickly(&self) -> bool {
        !self.trim.up_to_group || self.planner.automaton().is_one_pass()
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
        if self.matches_every_line {
            return Ok(add_every_line(chunk, hits, self.width));
        }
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
            let mut start = span.start + hidden.map_or(0, |(_, bytes)| bytes.end);
            if trim.up_to_group {
                let automaton = self.planner.automaton();
                start = automaton.group_start(&haystack, span.clone()).unwrap_or(start);
            }
            span = start..self.back(&haystack, span.end, trim.after).max(start);
        }
        self.from = self.locale.after_match(&haystack.bytes[..haystack.end], &span);
        Ok(Some(Match::new(span)))
    }

    fn add_matches(&mut self, chunk: &Chunk, matches: &mut Vec<Match>) -> Result<(), Unjudged> {
        /// Enough to spread the cost of the call.
        const AT_ONCE: usize = 32;
        if self.trim != Trim::default() {
            matches.extend(self.next_match(chunk)?);
            return Ok(());
        }
        let (haystack, mut search) = (self.haystack(chunk), self.planner.search());
        for _ in 0..AT_ONCE {
            let Some(span) = search.find(&haystack, self.from) else {
                self.from = usize::MAX;
                break;
            };
            self.from = self.locale.after_match(&haystack.bytes[..haystack.end], &span);
            matches.push(Match::new(span));
        }
        Ok(())
    }

    fn nul_free(&mut self, _: &Chunk) -> Range<usize> {
        if self.matches_every_line { 0..0 } else { self.planner.search().strategy.nul_free() }
    }

    fn resume_at(&mut self, from: usize) {
        if from < self.from {
            self.planner.search().strategy.begin();
        }
        self.from = from;
    }

    fn across_lines(&mut self) -> Option<&mut dyn AcrossLines> {
        if self.spans_lines { Some(self) } else { None }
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

impl AcrossLines for Regular {
    fn first_unfinished(&mut self, chunk: &Chunk, from: usize) -> usize {
        self.planner.search().verifier.first_unfinished(&Haystack::across_lines(chunk), from)
    }

    fn finishes_within(&mut self, chunk: &Chunk, from: usize) -> bool {
        self.planner.search().verifier.finishes_within(&Haystack::across_lines(chunk), from)
    }

    fn next_candidate(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        self.next_match(chunk)
    }
}
