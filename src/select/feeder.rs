//! Hands units to the sink, each with its matches. Those that are not at hand are found while the
//! sink takes them, one at a time.

use std::ops::Range;

use super::plan::Plan;
use super::shown::ShownMatches;
use crate::frame::Chunk;
use crate::matcher::{Groups, Hits, Matcher};
use crate::sink::{Matches, Out, Role, Sink, Spans, Unit};

/// A unit's matches, or `None` if they are not at hand.
pub type KnownSpans<'a> = Option<&'a [Range<usize>]>;

/// A sink, and where it writes.
pub struct Target<'a, 'o> {
    pub sink: &'a mut dyn Sink,
    pub out: &'a mut Out<'o>,
}

pub struct Feeder<'a> {
    plan: &'a Plan<'a>,
    /// These are forked when they are first needed: one for matches, and one for their groups.
    matcher: Option<Box<dyn Matcher>>,
    group_matcher: Option<Box<dyn Matcher>>,
    /// Why some matches could not be found.
    pub failure: Option<anyhow::Error>,
    /// The lowest offset that has been read since this was last reset.
    pub looked_back_to: u64,
}

impl<'a> Feeder<'a> {
    pub fn new(plan: &'a Plan<'a>) -> Self {
        Self { plan, matcher: None, group_matcher: None, failure: None, looked_back_to: u64::MAX }
    }

    #[inline]
    pub fn feed(&mut self, target: &mut Target, role: Role, unit: Unit, spans: KnownSpans) {
        self.feed_while(target, role, unit, spans, |_| true);
    }

    /// Feeds `unit` with its first matches, as long as they are `wanted`.
    #[inline]
    pub fn feed_while(
        &mut self,
        target: &mut Target,
        role: Role,
        mut unit: Unit,
        spans: KnownSpans,
        wanted: impl FnMut(&Range<usize>) -> bool,
    ) {
        let plan = self.plan;
        if plan.shows_whole_units() {
            self.looked_back_to = self.looked_back_to.min(unit.offset);
        }
        let spans = spans.or((plan.needs.spans == Spans::None).then_some(&[]));
        if plan.wanted.wraps && unit.wrapped.is_none() {
            unit.wrapped = Some(self.wrapped(unit.chunk, unit.range.clone(), spans));
        }
        let Self { matcher, group_matcher, failure, .. } = self;
        let mut find_groups = |span, groups: &mut Groups| {
            let matcher = group_matcher.get_or_insert_with(|| plan.wanted.matcher.fork());
            let text = unit.chunk.line(unit.range.clone());
            matcher.captures(&text, span, groups).map_err(|unjudged| unjudged.cause)
        };
        let mut give = |spans: &mut dyn Iterator<Item = Range<usize>>| {
            let groups = (plan.needs.spans == Spans::Groups).then_some(&mut find_groups as _);
            role.give(target.sink, target.out, &unit, &mut Matches::new(spans, groups));
        };
        match spans {
            Some(spans) => give(&mut spans.iter().cloned().take_while(wanted)),
            None => {
                let found = find(plan, matcher, failure, unit.chunk, unit.range.clone());
                give(&mut found.take_while(wanted));
            }
        }
    }

    /// Whether the pattern matches in `unit`.
    pub fn is_hit(&mut self, chunk: &Chunk, unit: Range<usize>) -> bool {
        let mut hits = Hits::default();
        let matcher = self.matcher.get_or_insert_with(|| self.plan.wanted.matcher.fork());
        if let Err(unjudged) = matcher.scan(&chunk.line(unit), &mut hits) {
            self.failure = Some(unjudged.cause);
        }
        hits.count() > 0
    }

    pub fn count_matches(&mut self, chunk: &Chunk, unit: Range<usize>) -> u64 {
        find(self.plan, &mut self.matcher, &mut self.failure, chunk, unit).count() as u64
    }

    /// The start of a ring, as far as its matches run on into it.
    fn wrapped<'c>(
        &mut self,
        chunk: &Chunk<'c>,
        line: Range<usize>,
        spans: KnownSpans,
    ) -> &'c [u8] {
        let content = chunk.content(line.clone());
        let furthest = match spans {
            Some(spans) => spans.iter().map(|span| span.end).max(),
            None => find(self.plan, &mut self.matcher, &mut self.failure, chunk, line)
                .map(|span| span.end)
                .max(),
        };
        &chunk.bytes[content.start..][..furthest.unwrap_or(0).saturating_sub(content.end)]
    }
}

/// The matches of `unit`. They end early if one cannot be found, and `failure` then says why.
fn find<'a>(
    plan: &Plan,
    matcher: &'a mut Option<Box<dyn Matcher>>,
    failure: &'a mut Option<anyhow::Error>,
    chunk: &Chunk<'a>,
    unit: Range<usize>,
) -> impl Iterator<Item = Range<usize>> + use<'a> {
    // A line that is searched by itself may be matched along with its terminator.
    let limit = if plan.wanted.spans_lines { unit.end } else { usize::MAX };
    let chunk = chunk.line(unit);
    let mut shown = ShownMatches::new(plan, &chunk);
    let matcher = matcher.get_or_insert_with(|| plan.wanted.matcher.fork());
    matcher.start_matches(&chunk);
    std::iter::from_fn(move || {
        loop {
            let found =
                matcher.next_match(&chunk).map_err(|it| *failure = Some(it.cause)).ok()??;
            if shown.admits(&chunk, &found) {
                return Some(found.span.start.min(limit)..found.span.end.min(limit));
            }
        }
    })
}
