//! Selects whole units, and feeds them to the sink with their context.

use std::ops::{ControlFlow, Range};

use super::binary::NulWatch;
use super::context::ContextTracker;
use super::feeder::{Feeder, KnownSpans, Target};
use super::findings::Findings;
use super::line_counter::first_nul;
use super::nul_runs;
use super::plan::{Plan, Polarity, ScanDetail};
use super::rules::{Context, LastContext};
use crate::frame::{Chunk, Head};
use crate::simd::prefetch;
use crate::sink::{End, Role, Spans, Stats, Unit, Units, numbered_units};

const UNITS_AHEAD: usize = 8;

pub(super) type Flow = ControlFlow<End>;

/// What has been selected of one input so far.
pub struct Selection<'a> {
    pub(super) plan: &'a Plan<'a>,
    pub stats: Stats,
    pub nuls: NulWatch,
    pub feeder: Feeder<'a>,
    /// The offset after the last selected unit.
    pub selected_to: u64,
    /// The line ends before the current chunk.
    pub(super) line_ends: u64,
    pub(super) context: Option<ContextTracker>,
}

impl<'a> Selection<'a> {
    pub(super) fn new(plan: &'a Plan<'a>, is_named: bool, head: Option<&Head>) -> Self {
        Self {
            plan,
            stats: Stats::default(),
            nuls: NulWatch::new(plan, is_named, head),
            feeder: Feeder::new(plan),
            selected_to: 0,
            line_ends: 0,
            context: ContextTracker::new(plan.context),
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.stats.units >= self.plan.limit
    }

    /// Takes note of the chunk's first NUL.
    pub(super) fn watch_nuls(&mut self, chunk: &Chunk, findings: &Findings) {
        let shows_without_hits = self.plan.context == Context::Everything
            || self.plan.needs.inputs.are_listed() && self.nuls.cuts_short;
        // A text without a hit may not have been measured.
        let nul = match shows_without_hits && findings.hits.count() == 0 {
            true => first_nul(chunk, chunk.body.clone()),
            false => findings.lines.first_nul,
        };
        self.nuls.pass(chunk, nul);
    }

    /// Takes a chunk of whole units.
    pub(super) fn take_units(
        &mut self,
        chunk: &Chunk,
        findings: &Findings,
        target: &mut Target,
    ) -> Flow {
        if self.plan.only_counts() {
            self.add_up(chunk, findings);
        } else if !self.can_take_at_once(chunk, findings) {
            return match self.plan.hit_polarity() {
                Polarity::Found => self.take_hits(chunk, findings, target),
                Polarity::Others => self.take_others(chunk, findings, target),
            };
        } else if self.plan.hit_polarity() == Polarity::Others {
            target.sink.matched_others(
                target.out,
                chunk,
                &findings.hits.ranges,
                self.line_ends + 1,
            );
            self.add_up(chunk, findings);
        } else if let Some(last) = findings.hits.ranges.last() {
            target.sink.matched_all(target.out, &self.units(chunk, findings));
            self.add_up(chunk, findings);
            self.selected_to = chunk.offset(chunk.after_line(last.end));
        }
        Flow::Continue(())
    }

    fn units<'u>(&self, chunk: &'u Chunk, findings: &'u Findings) -> Units<'u> {
        Units {
            chunk,
            ranges: &findings.hits.ranges,
            line_ends: (self.line_ends, &findings.lines.before_hits),
            matches: &findings.matches,
            annotations: &findings.annotations,
        }
    }

    fn add_up(&mut self, chunk: &Chunk, findings: &Findings) {
        let hits = findings.hits.count() as u64;
        let all = || match chunk.has_multiline_units() {
            true => findings.lines.records,
            false => findings.lines.line_ends + u64::from(!chunk.is_terminated()),
        };
        self.stats.matches += findings.matches.count() as u64;
        self.stats.units += match self.plan.hit_polarity() {
            Polarity::Found => hits,
            Polarity::Others => all().saturating_sub(hits),
        };
    }

    /// Whether nothing is to be done for each unit but to show it, with the matches at hand.
    fn can_take_at_once(&mut self, chunk: &Chunk, findings: &Findings) -> bool {
        let (plan, matches) = (self.plan, &findings.matches);
        let has_spans = match plan.needs.spans {
            _ if plan.wanted.polarity == Polarity::Others => true,
            Spans::None => true,
            Spans::First | Spans::All => {
                plan.scan == ScanDetail::Matches && matches.spans.len() == matches.count()
            }
            Spans::Groups => false,
        };
        has_spans
            && (findings.hits.count() > 0 || plan.hit_polarity() == Polarity::Others)
            && !plan.may_stop()
            && !plan.wanted.wraps
            && self.context.is_none()
            && !self.nuls.hides(chunk, chunk.body.end)
            && !self.nuls.needs_lines(chunk, chunk.body.clone())
    }

    fn take_hits(&mut self, chunk: &Chunk, findings: &Findings, target: &mut Target) -> Flow {
        let units = self.units(chunk, findings);
        let no_spans = (self.plan.wanted.polarity == Polarity::Others).then_some(&[][..]);
        for (nth, hit) in units.ranges.iter().enumerate() {
            // Another thread may have searched this chunk, and its cache holds the lines.
            if let Some(ahead) = units.ranges.get(nth + UNITS_AHEAD) {
                prefetch(chunk.bytes, ahead.start);
                prefetch(chunk.bytes, ahead.end);
            }
            if self.plan.rules.limit.stops_at_gap {
                let start = chunk.line_start(chunk.body.start, hit.start);
                self.check_gap(chunk, chunk.offset(start), target)?;
            }
            let flow =
                self.select(units.unit(nth), no_spans.or(units.matches.spans_of(nth)), target);
            if !matches!(flow, Flow::Break(End::BinarySkipped | End::BinaryCutShort)) {
                self.stats.matches += units.matches.numbers_of(nth).map_or(0, |it| it.len()) as u64;
            }
            flow?;
            if self.is_full() {
                break;
            }
        }
        Flow::Continue(())
    }

    fn take_others(&mut self, chunk: &Chunk, findings: &Findings, target: &mut Target) -> Flow {
        let mut hits = findings.hits.ranges.iter().peekable();
        for (range, number) in numbered_units(chunk, chunk.body.start, self.line_ends + 1) {
            if hits.next_if(|hit| hit.end == range.end).is_none() {
                if self.plan.rules.limit.stops_at_gap {
                    self.check_gap(chunk, chunk.offset(range.start), target)?;
                }
                self.select(Unit::new(chunk, range, number), Some(&[]), target)?;
                if self.is_full() {
                    break;
                }
            }
        }
        Flow::Continue(())
    }

    /// Counts a selected unit, and feeds it and its leading context to the sink.
    #[inline]
    pub(super) fn select(&mut self, unit: Unit, spans: KnownSpans, target: &mut Target) -> Flow {
        let (chunk, end) = (unit.chunk, unit.chunk.after_line(unit.range.end));
        self.feed_trailing(chunk, unit.range.start, target);
        if self.nuls.hides_line(chunk, unit.range.clone()) {
            let stop = self.stop_at_binary(chunk.offset(end));
            // Matches are shown as far as they would have been had the line come in pieces.
            if self.plan.streams_matches() {
                let is_text = |span: &Range<usize>| !self.nuls.hides(chunk, span.start + 1);
                self.feeder.feed_while(target, Role::Selected, unit, spans, is_text);
            }
            return Flow::Break(stop);
        }
        self.stats.units += 1;
        self.selected_to = chunk.offset(end);
        if self.plan.shows_text() {
            if self.context.is_some() {
                self.feed_leading(&unit, target);
            }
            self.feeder.feed(target, Role::Selected, unit, spans);
        }
        Flow::Continue(())
    }

    fn feed_leading(&mut self, unit: &Unit, target: &mut Target) {
        let (plan, chunk) = (self.plan, unit.chunk);
        let lines = match plan.wanted.spans_lines && !plan.skips_nul_runs() {
            true => {
                1 + unit.text().iter().filter(|&&it| chunk.layout.ends.contains(it)).count() as u64
            }
            false => plan.lines_to_next(chunk, unit.range.clone()),
        };
        let Some(context) = &mut self.context else { return };
        let leading = context.select(chunk, unit.range.clone(), unit.line_number + lines);
        if leading.follows_gap {
            target.sink.context_break(target.out);
        }
        let before = || chunk.units_from(leading.start).take(leading.units);
        let lines: u64 = match chunk.has_multiline_units() || plan.skips_nul_runs() {
            true => before().map(|range| plan.lines_to_next(chunk, range)).sum(),
            false => leading.units as u64,
        };
        let mut number = unit.line_number.saturating_sub(lines);
        for range in before() {
            if !self.nuls.hides_line(chunk, range.clone()) {
                self.feed_context(Unit::new(chunk, range.clone(), number), target);
            }
            number += plan.lines_to_next(chunk, range);
        }
    }

    /// `--stop-on-nonmatch`: ends the input if a unit stands between the last selected one and
    /// `offset`. That unit may still be context.
    pub(super) fn check_gap(&mut self, chunk: &Chunk, offset: u64, target: &mut Target) -> Flow {
        if self.stats.units == 0 || offset <= self.selected_to {
            return Flow::Continue(());
        }
        self.feed_trailing(chunk, chunk.position(self.selected_to) + 1, target);
        self.nuls.stop_at(self.selected_to);
        Flow::Break(End::Limit)
    }

    /// Feeds the units owed to the last selected one that start before `limit`.
    #[inline]
    pub(super) fn feed_trailing(&mut self, chunk: &Chunk, limit: usize, target: &mut Target) {
        let plan = self.plan;
        while let Some((range, number)) =
            self.context.as_mut().and_then(|context| context.next_trailing(plan, chunk, limit))
        {
            if self.nuls.hides_line(chunk, range.clone()) {
                continue;
            }
            let unit = Unit::new(chunk, range.clone(), number);
            if self.is_full()
                && plan.rules.limit.last_context == LastContext::Selected
                && plan.context != Context::Everything
                && !plan.has_filters()
                && self.feeder.is_hit(chunk, range.clone())
                    == (plan.wanted.polarity == Polarity::Found)
            {
                self.stats.units += 1;
                self.stats.matches += self.feeder.count_matches(chunk, range);
                self.feeder.feed(target, Role::Selected, unit, None);
            } else {
                self.feed_context(unit, target);
            }
        }
    }

    /// Only under `-v` are the matches of context shown.
    fn feed_context(&mut self, unit: Unit, target: &mut Target) {
        if !(self.plan.skips_nul_runs() && nul_runs::is_in_run(unit.chunk, &unit.range)) {
            let spans = (self.plan.wanted.polarity == Polarity::Found).then_some(&[][..]);
            self.feeder.feed(target, Role::Context, unit, spans);
        }
    }

    /// Ends the input, since what ends at the offset `end` is binary.
    pub(super) fn stop_at_binary(&mut self, end: u64) -> End {
        if self.plan.skips_binary() || self.nuls.cuts_short && !self.plan.shows_text() {
            (self.stats.units, self.stats.matches) = (0, 0);
        }
        if self.plan.skips_binary() {
            End::BinarySkipped
        } else if self.nuls.cuts_short {
            End::BinaryCutShort
        } else {
            self.stats.units += 1;
            self.selected_to = end;
            End::BinaryMatch
        }
    }
}
