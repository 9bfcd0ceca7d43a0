//! Hands lines to the sink, each with its matches. Those that are not at hand are found while the
//! sink takes them, one at a time.

use std::ops::Range;

use crate::lines::Chunk;
use crate::output::Line;
use crate::pattern::Matcher;
use crate::search::config::ScanConfig;
use crate::search::scan::ShownMatches;
use crate::search::sink::Sink;

/// A line's matches, or `None` if they are not at hand.
pub type Spans<'a> = Option<&'a [Range<usize>]>;

pub struct LineFeeder<'a> {
    config: &'a ScanConfig,
    prototype: &'a dyn Matcher,
    matcher: Option<Box<dyn Matcher>>,
    /// Why some matches could not be found.
    pub failure: Option<anyhow::Error>,
    /// The lowest offset that has been read since this was last reset.
    pub looked_back_to: u64,
}

impl<'a> LineFeeder<'a> {
    pub fn new(config: &'a ScanConfig, prototype: &'a dyn Matcher) -> Self {
        Self { config, prototype, matcher: None, failure: None, looked_back_to: u64::MAX }
    }

    /// Feeds `line` with its first matches, as long as they are `wanted`.
    #[inline]
    pub fn feed(
        &mut self,
        sink: &mut impl Sink,
        mut line: Line,
        spans: Spans,
        wanted: impl FnMut(&Range<usize>) -> bool,
    ) {
        if self.config.framing.prints_lines {
            self.looked_back_to = self.looked_back_to.min(line.offset);
        }
        if self.config.circular && line.wrapped.is_none() {
            line.wrapped = Some(self.wrapped(line.chunk, line.range.clone(), spans));
        }
        match spans.or((!self.config.shows_matches).then_some(&[])) {
            Some(spans) => sink.line(&line, spans.iter().cloned().take_while(wanted)),
            None => sink.line(&line, self.find(line.chunk, line.range.clone()).take_while(wanted)),
        }
    }

    /// The start of a ring, as far as its matches run on into it.
    fn wrapped<'c>(&mut self, chunk: &Chunk<'c>, line: Range<usize>, spans: Spans) -> &'c [u8] {
        let content = chunk.content(line.clone());
        let furthest = match spans.or((!self.config.shows_matches).then_some(&[])) {
            Some(spans) => spans.iter().map(|span| span.end).max(),
            None => self.find(chunk, line).map(|span| span.end).max(),
        };
        &chunk.bytes[content.start..][..furthest.unwrap_or(0).saturating_sub(content.end)]
    }

    fn find(&mut self, chunk: &Chunk, line: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let (chunk, mut shown) = (chunk.line(line), ShownMatches::new(self.config));
        let matcher = self.matcher.get_or_insert_with(|| self.prototype.fork());
        matcher.start_matches(&chunk);
        let failure = &mut self.failure;
        let next =
            move || matcher.next_match(&chunk).map_err(|it| *failure = Some(it.cause)).ok()?;
        std::iter::from_fn(next).filter(move |found| shown.admits(found)).map(|found| found.span)
    }
}
