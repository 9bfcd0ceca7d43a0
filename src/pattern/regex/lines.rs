//! Makes a line matcher of searchers that know nothing of byte-order marks and CRLF.
//!
//! Anchors match at the ends of the text that a searcher is given. So that they match after a
//! mark or before a CR, it is given those parts of the line, each as a *view* of its own.

use std::ops::Range;

use anyhow::Result;

use crate::locale::Locale;
use crate::pattern::line::{Line, LineMatcher};
use crate::pattern::rules::Boundary;

/// Text that is searched many times, and what would be quadratic to work out each time.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    pub bytes: &'a [u8],
    /// If false, the bytes may be ASCII all the same.
    pub is_ascii: bool,
}

impl<'a> Text<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, is_ascii: bytes.is_ascii() }
    }
}

pub trait Searcher: Send + Sync {
    fn is_match(&mut self, text: &[u8]) -> Result<bool>;

    /// The first match that starts at or after `from`, which may be empty.
    fn find(&mut self, text: Text, from: usize) -> Result<Option<Range<usize>>>;

    fn fork(&self) -> Box<dyn Searcher>;
}

/// Whether `pattern` spells out the UTF-8 byte-order mark.
pub fn holds_mark(pattern: &[u8]) -> bool {
    pattern.windows(3).any(|bytes| bytes == "\u{FEFF}".as_bytes())
}

/// Which views the patterns need.
#[derive(Clone, Copy)]
pub struct Edges {
    skips_mark: bool,
    keeps_mark: bool,
    skips_cr: bool,
}

impl Edges {
    pub fn new(has_start: bool, has_end: bool, names_mark: bool, boundary: Boundary) -> Self {
        let skips_mark = has_start || boundary == Boundary::Line;
        let skips_cr = has_end || boundary == Boundary::Line;
        Self { skips_mark, keeps_mark: names_mark || !skips_mark, skips_cr }
    }

    #[inline]
    fn sees_whole(self, line: Line) -> bool {
        !(self.skips_mark && line.mark_len > 0 || self.skips_cr && line.crlf)
    }

    fn views(self, line: Line) -> impl Iterator<Item = Range<usize>> {
        let content = line.content();
        let starts = [
            (self.skips_mark && content.start > 0).then_some(content.start),
            (self.keeps_mark || content.start == 0).then_some(0),
        ];
        let ends = [(self.skips_cr && line.crlf).then_some(content.end), Some(line.text.len())];
        let views_from = move |start| ends.into_iter().flatten().map(move |end| start..end);
        starts.into_iter().flatten().flat_map(views_from)
    }
}

pub struct RegexMatcher {
    searchers: Vec<Box<dyn Searcher>>,
    edges: Edges,
    locale: Locale,
    /// The next match of each searcher in each view, kept so that no text is searched twice.
    upcoming: Vec<Upcoming>,
    from: usize,
    is_ascii: bool,
}

struct Upcoming {
    searcher: usize,
    view: Range<usize>,
    span: Option<Range<usize>>,
}

impl RegexMatcher {
    pub fn new(searchers: Vec<Box<dyn Searcher>>, edges: Edges, locale: Locale) -> Self {
        Self { searchers, edges, locale, upcoming: Vec::new(), from: 0, is_ascii: false }
    }
}

fn find_in_view(
    searcher: &mut dyn Searcher,
    text: Text,
    view: &Range<usize>,
    from: usize,
) -> Result<Option<Range<usize>>> {
    if from > view.end {
        return Ok(None);
    }
    let text = Text { bytes: &text.bytes[view.clone()], ..text };
    let found = searcher.find(text, from.saturating_sub(view.start))?;
    Ok(found.map(|span| view.start + span.start..view.start + span.end))
}

impl LineMatcher for RegexMatcher {
    fn is_match(&mut self, line: Line) -> Result<bool> {
        if let [only] = &mut self.searchers[..]
            && self.edges.sees_whole(line)
        {
            return only.is_match(line.text);
        }
        for view in self.edges.views(line) {
            for searcher in &mut self.searchers {
                if searcher.is_match(&line.text[view.clone()])? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    fn start_matches(&mut self, line: Line) {
        (self.from, self.is_ascii) = (0, line.text.is_ascii());
        self.upcoming.clear();
        for view in self.edges.views(line) {
            let unsearched = |searcher| Upcoming { searcher, view: view.clone(), span: None };
            self.upcoming.extend((0..self.searchers.len()).map(unsearched));
        }
    }

    fn next_match(&mut self, line: Line) -> Result<Option<Range<usize>>> {
        let (text, from) = (Text { bytes: line.text, is_ascii: self.is_ascii }, self.from);
        for Upcoming { searcher, view, span } in &mut self.upcoming {
            if span.as_ref().is_none_or(|span| span.start < from) {
                *span = find_in_view(&mut *self.searchers[*searcher], text, view, from)?;
            }
        }
        self.upcoming.retain(|next| next.span.is_some());
        let spans = self.upcoming.iter().filter_map(|next| next.span.clone());
        let first = spans.min_by_key(|span| (span.start, usize::MAX - span.end));
        Ok(first.inspect(|span| self.from = self.locale.after_match(line.text, span)))
    }

    fn resume_at(&mut self, from: usize) {
        self.from = from;
        self.upcoming.iter_mut().for_each(|next| next.span = None);
    }

    fn fork(&self) -> Box<dyn LineMatcher> {
        let searchers = self.searchers.iter().map(|searcher| searcher.fork()).collect();
        Box::new(Self::new(searchers, self.edges, self.locale))
    }
}
