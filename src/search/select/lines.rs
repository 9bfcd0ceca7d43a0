//! Hands lines to the sink, each with its matches. Those that are not at hand are found while the
//! sink takes them, one at a time.

use std::ops::Range;

use crate::frame::Chunk;
use crate::matcher::{Hits, Matcher};
use crate::output::{Line, Replaced, Template};
use crate::search::config::ScanConfig;
use crate::search::scanned::ShownMatches;
use crate::search::sink::Sink;

/// A line's matches, or `None` if they are not at hand.
pub type Spans<'a> = Option<&'a [Range<usize>]>;

pub struct LineFeeder<'a> {
    config: &'a ScanConfig,
    prototype: &'a dyn Matcher,
    matcher: Option<Box<dyn Matcher>>,
    replaced: Replaced,
    /// Why some matches could not be found.
    pub failure: Option<anyhow::Error>,
    /// The lowest offset that has been read since this was last reset.
    pub looked_back_to: u64,
}

impl<'a> LineFeeder<'a> {
    pub fn new(config: &'a ScanConfig, prototype: &'a dyn Matcher) -> Self {
        let replaced = Replaced::default();
        Self { config, prototype, matcher: None, replaced, failure: None, looked_back_to: u64::MAX }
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
        if self.config.replaces {
            return self.feed_replaced(sink, &line, spans);
        }
        match spans.or((!self.config.shows_matches).then_some(&[])) {
            Some(spans) => sink.line(&line, spans.iter().cloned().take_while(wanted)),
            None => sink.line(&line, self.find(line.chunk, line.range.clone()).take_while(wanted)),
        }
    }

    #[inline(never)]
    fn feed_replaced(&mut self, sink: &mut impl Sink, line: &Line, spans: Spans) {
        let Some(template) = sink.template() else { return };
        let found: Vec<_> = match spans {
            Some(_) => Vec::new(),
            None => self.find(line.chunk, line.range.clone()).collect(),
        };
        match self.replace(template, line, spans.unwrap_or(&found)) {
            Ok(()) => sink.replaced_line(line, &self.replaced),
            Err(cause) => self.failure = Some(cause),
        }
    }

    fn replace(
        &mut self,
        template: &Template,
        line: &Line,
        spans: &[Range<usize>],
    ) -> anyhow::Result<()> {
        let (chunk, mut groups) = (line.chunk.line(line.range.clone()), Vec::new());
        let too_long =
            |_| anyhow::anyhow!("there is not enough memory for a line with its replacements");
        self.replaced.start(chunk.content(line.range.clone()).start);
        for span in spans {
            if self.config.needs_groups {
                let matcher = self.matcher.get_or_insert_with(|| self.prototype.fork());
                matcher.captures(&chunk, span.clone(), &mut groups).map_err(|it| it.cause)?;
            }
            self.replaced.add(template, chunk.bytes, span.clone(), &groups).map_err(too_long)?;
        }
        self.replaced.copy_to(chunk.bytes, line.range.end).map_err(too_long)
    }

    /// Whether the pattern matches in `line`.
    pub fn is_hit(&mut self, chunk: &Chunk, line: Range<usize>) -> bool {
        let mut hits = Hits::default();
        let matcher = self.matcher.get_or_insert_with(|| self.prototype.fork());
        if let Err(unjudged) = matcher.scan(&chunk.line(line), &mut hits) {
            self.failure = Some(unjudged.cause);
        }
        hits.count() > 0
    }

    pub fn count_matches(&mut self, chunk: &Chunk, line: Range<usize>) -> u64 {
        self.find(chunk, line).count() as u64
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
        // A line that is searched by itself may be matched along with its terminator.
        let limit = if self.config.spans_lines { line.end } else { usize::MAX };
        let chunk = chunk.line(line);
        let mut shown = ShownMatches::new(self.config, &chunk);
        let matcher = self.matcher.get_or_insert_with(|| self.prototype.fork());
        matcher.start_matches(&chunk);
        let failure = &mut self.failure;
        let next = move || loop {
            let found =
                matcher.next_match(&chunk).map_err(|it| *failure = Some(it.cause)).ok()??;
            if shown.admits(&chunk, &found) {
                return Some(found);
            }
        };
        std::iter::from_fn(next)
            .map(move |found| found.span.start.min(limit)..found.span.end.min(limit))
    }
}
