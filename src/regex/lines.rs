//! Makes a line matcher of a backtracking searcher, which knows nothing of marks and CRLF.
//!
//! Anchors match at the ends of the text that a searcher is given. So that they match after a
//! mark or before a CR, it is given those parts of the line, each as a *view* of its own.

use std::ops::Range;

use anyhow::Result;

use super::edges::Edges;
use crate::matcher::Groups;
use crate::matcher::line::{Line, LineMatcher};

/// Text that is searched many times, and what would be quadratic to work out each time.
#[derive(Clone, Copy)]
pub struct SearchedText<'a> {
    pub bytes: &'a [u8],
    /// If false, the bytes may be ASCII all the same.
    pub is_ascii: bool,
}

impl<'a> SearchedText<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, is_ascii: bytes.is_ascii() }
    }
}

pub trait BacktrackingSearcher: Send + Sync {
    fn is_match(&mut self, text: &[u8]) -> Result<bool>;

    /// The first match that starts at or after `from`, which may be empty.
    fn find(&mut self, text: SearchedText, from: usize) -> Result<Option<Range<usize>>>;

    /// Whether a match may begin before the span that `find` gives.
    fn has_hidden_start(&self) -> bool {
        false
    }

    /// What the groups from number 1 on held in the last match that `find` gave.
    fn groups(&self) -> Groups;

    fn fork(&self) -> Box<dyn BacktrackingSearcher>;
}

pub struct RegexMatcher {
    searcher: Box<dyn BacktrackingSearcher>,
    edges: Edges,
    /// Each view that may have more matches, and its next one, so that no text is searched twice.
    upcoming: Vec<(Range<usize>, Option<Range<usize>>)>,
    from: usize,
    is_ascii: bool,
}

impl RegexMatcher {
    pub fn new(searcher: Box<dyn BacktrackingSearcher>, edges: Edges) -> Self {
        Self { searcher, edges, upcoming: Vec::new(), from: 0, is_ascii: false }
    }
}

impl LineMatcher for RegexMatcher {
    fn is_match(&mut self, line: Line) -> Result<bool> {
        for view in self.edges.views(line) {
            if self.searcher.is_match(&line.text[view])? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn start_matches(&mut self, line: Line) {
        (self.from, self.is_ascii) = (0, line.text.is_ascii());
        self.upcoming.clear();
        self.upcoming.extend(self.edges.views(line).map(|view| (view, None)));
    }

    fn next_match(&mut self, line: Line) -> Result<Option<Range<usize>>> {
        let from = self.from;
        self.upcoming.retain(|(view, _)| from <= view.end);
        for (view, span) in &mut self.upcoming {
            if span.as_ref().is_none_or(|span| span.start < from) {
                let text =
                    SearchedText { bytes: &line.text[view.clone()], is_ascii: self.is_ascii };
                let found = self.searcher.find(text, from.saturating_sub(view.start))?;
                *span = found.map(|span| view.start + span.start..view.start + span.end);
            }
        }
        self.upcoming.retain(|(_, span)| span.is_some());
        let spans = self.upcoming.iter().filter_map(|(_, span)| span.clone());
        let first = spans.min_by_key(|span| (span.start, usize::MAX - span.end));
        Ok(first.inspect(|span| self.from = self.edges.locale.after_match(line.text, span)))
    }

    fn resume_at(&mut self, from: usize) {
        self.from = from;
        self.upcoming.iter_mut().for_each(|(_, span)| *span = None);
    }

    fn groups(&mut self, line: Line, span: Range<usize>) -> Result<Groups> {
        for view in
            self.edges.views(line).filter(|view| view.start <= span.start && span.end <= view.end)
        {
            let text = SearchedText { bytes: &line.text[view.clone()], is_ascii: false };
            let wanted = span.start - view.start..span.end - view.start;
            // After `\K`, a match is found only from before its start.
            let mut from = if self.searcher.has_hidden_start() { 0 } else { wanted.start };
            while from <= wanted.start
                && let Some(found) = self.searcher.find(text, from)?
            {
                if found == wanted {
                    let in_line = |it: Range<usize>| view.start + it.start..view.start + it.end;
                    return Ok(self
                        .searcher
                        .groups()
                        .into_iter()
                        .map(|it| it.map(in_line))
                        .collect());
                }
                from = self.edges.locale.after_match(text.bytes, &found);
            }
        }
        Ok(Groups::new())
    }

    fn fork(&self) -> Box<dyn LineMatcher> {
        Box::new(Self::new(self.searcher.fork(), self.edges))
    }
}
