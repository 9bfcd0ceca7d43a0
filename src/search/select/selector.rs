//! Decides which lines of one input are selected, and which are their context.

use std::ops::{ControlFlow, Range};

use super::binary::NulWatch;
use super::context::Context;
use super::lines::{LineFeeder, Spans};
use crate::frame::{Chunk, LineEnds};
use crate::matcher::Matcher;
use crate::output::{Line, Stats};
use crate::search::config::{Detail, ScanConfig};
use crate::search::scanned::Scanned;
use crate::search::sink::Sink;
use crate::simd::prefetch;

const LINES_AHEAD: usize = 8;

/// Why an input was left before its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Enough lines were selected.
    Limit,
    BinaryMatches,
    /// As `BinaryMatches`, where the printer says so.
    BinaryNoted,
    BinarySkipped,
    SinkClosed,
}

type Flow = ControlFlow<Stop>;

pub struct LineSelector<'a> {
    config: &'a ScanConfig,
    pub stats: Stats,
    pub nuls: NulWatch,
    pub feeder: LineFeeder<'a>,
    /// The offset after the last selected line.
    pub selected_to: u64,
    /// The line ends before the current chunk.
    line_ends: u64,
    /// Where the last chunk ended, and the line ends before its start.
    taken_to: u64,
    earlier_line_ends: u64,
    context: Option<Context>,
    long_line: LongLine,
}

/// What is remembered of a line that comes in pieces.
#[derive(Default)]
struct LongLine {
    offset: u64,
    matched: bool,
    matches: u64,
    /// The first bytes of a ring.
    head: Vec<u8>,
}

fn selected<'c>(chunk: &'c Chunk, range: Range<usize>, number: u64) -> Line<'c> {
    Line { selected: true, chunk, offset: chunk.offset(range.start), range, number, wrapped: None }
}

/// Each unit from `start` on, with the number of its first line.
fn numbered(
    chunk: &Chunk,
    start: usize,
    mut number: u64,
) -> impl Iterator<Item = (Range<usize>, u64)> {
    chunk.units_from(start).map(move |unit| {
        let next = number + chunk.lines_in(unit.clone());
        (unit, std::mem::replace(&mut number, next))
    })
}

impl<'a> LineSelector<'a> {
    /// `matcher` is forked if a printed line's matches are not at hand.
    pub fn new(config: &'a ScanConfig, matcher: &'a dyn Matcher, named: bool) -> Self {
        let (nuls, feeder) = (NulWatch::new(config, named), LineFeeder::new(config, matcher));
        let context = config
            .context
            .map(|it| if config.passthru { Context::endless() } else { Context::new(it) });
        let (stats, selected_to, line_ends, taken_to, earlier_line_ends, long_line) =
            Default::default();
        Self {
            config,
            stats,
            nuls,
            feeder,
            selected_to,
            line_ends,
            taken_to,
            earlier_line_ends,
            context,
            long_line,
        }
    }

    /// Takes the next stretch of the input, which is not empty.
    pub fn take(&mut self, chunk: &Chunk, scanned: &Scanned, sink: &mut impl Sink) -> Flow {
        let config = self.config;
        let mut first_nul = scanned.lines.first_nul;
        let prints_without_hits = config.passthru || config.reports_absence && self.nuls.cuts_short;
        if prints_without_hits && scanned.hits.count() == 0 {
            // A text without a hit has not been measured.
            let body = chunk.body.clone();
            first_nul = memchr::memchr(0, &chunk.bytes[body.clone()]).map(|at| body.start + at);
        }
        self.nuls.pass(chunk, first_nul);
        let is_taken = config.framing.shows_open_unit && self.take_again(chunk, scanned, sink);
        if is_taken || self.is_full() {
            // Only trailing context is still to come.
        } else if config.detail == Detail::Sites {
            self.take_sites(chunk, scanned, sink);
        } else if chunk.layout.ends == LineEnds::None {
            self.take_bytes(chunk, scanned, sink);
        } else if chunk.is_piece() {
            self.take_piece(chunk, scanned, sink)?;
        } else if !config.shows_text && config.limit == u64::MAX && !config.stops_on_nonmatch {
            self.stats.lines += self.count_lines(chunk, scanned);
            self.stats.matches += scanned.match_count() as u64;
        } else if config.invert {
            self.take_other_lines(chunk, scanned, sink)?;
        } else if !self.feed_rows(chunk, scanned, sink) {
            self.take_hits(chunk, scanned, sink)?;
        }
        if !scanned.goes_on {
            self.line_ends += scanned.lines.line_ends;
            if chunk.ends_unit {
                if config.stops_on_nonmatch {
                    self.check_gap(chunk, chunk.offset(chunk.body.end), sink)?;
                }
                self.feed_trailing(chunk, chunk.body.end, sink);
            }
        }
        if self.is_full() && !self.context.as_ref().is_some_and(Context::owes_lines) {
            self.nuls.stop_at(self.selected_to);
            return Flow::Break(Stop::Limit);
        }
        if (config.skips_binary || self.nuls.cuts_short)
            && self.nuls.first_nul.is_some()
            && self.nuls.hides(chunk, chunk.body.end)
        {
            return Flow::Break(self.stop_at_binary(chunk.offset(chunk.body.end), sink));
        }
        if sink.is_closed() { Flow::Break(Stop::SinkClosed) } else { Flow::Continue(()) }
    }

    /// Takes `count` lines that were not read, and are only to be counted.
    pub fn skip_lines(&mut self, count: u64, are_selected: bool) {
        self.line_ends += count;
        self.stats.lines += if are_selected { count } else { 0 };
    }

    fn is_full(&self) -> bool {
        self.stats.lines >= self.config.limit
    }

    fn count_lines(&self, chunk: &Chunk, scanned: &Scanned) -> u64 {
        let hits = scanned.hits.count() as u64;
        let lines = match chunk.has_multiline_units() {
            true => scanned.lines.records,
            false => scanned.lines.line_ends + u64::from(!chunk.is_terminated()),
        };
        if self.config.invert { lines.saturating_sub(hits) } else { hits }
    }

    /// Whether the lines of `chunk` must be selected one by one.
    fn minds_each_line(&mut self, chunk: &Chunk) -> bool {
        self.config.limit != u64::MAX
            || self.context.is_some()
            || self.config.stops_on_nonmatch
            || chunk.offset(chunk.body.start) < chunk.layout.mark_end
            || self.nuls.hides(chunk, chunk.body.end)
            || self.nuls.needs_lines(chunk, chunk.body.clone())
    }

    /// Feeds all hits at once, if the sink takes them so and nothing else is done for each.
    fn feed_rows(&mut self, chunk: &Chunk, scanned: &Scanned, sink: &mut impl Sink) -> bool {
        let (ScanConfig { detail, circular, line_numbers, .. }, hits) =
            (*self.config, &scanned.hits.ranges);
        let Some(last) = hits.last() else { return true };
        let lacks_spans = detail == Detail::Matches && scanned.spans.len() < scanned.match_count();
        let is_plain = !circular && !self.config.spans_lines && !chunk.has_multiline_units();
        if !is_plain || lacks_spans || !sink.takes_rows() || self.minds_each_line(chunk) {
            return false;
        }
        let number =
            |nth: usize| self.line_ends + scanned.lines.before_hits.get(nth).unwrap_or(&0) + 1;
        if detail != Detail::Matches {
            sink.rows(chunk, hits.iter().enumerate().map(|(nth, hit)| (number(nth), hit.clone())));
        } else if line_numbers {
            let of_hit =
                |nth| scanned.spans_of(nth).into_iter().flatten().map(move |it| (nth, it.clone()));
            sink.rows(
                chunk,
                (0..hits.len()).flat_map(of_hit).map(|(nth, span)| (number(nth), span)),
            );
        } else {
            sink.rows(chunk, scanned.spans.iter().map(|span| (0, span.clone())));
        }
        self.stats.lines += hits.len() as u64;
        self.stats.matches += scanned.match_count() as u64;
        self.selected_to = chunk.offset(chunk.after_line(last.end));
        true
    }

    fn take_hits(&mut self, chunk: &Chunk, scanned: &Scanned, sink: &mut impl Sink) -> Flow {
        let hits = &scanned.hits.ranges;
        for (nth, hit) in hits.iter().enumerate() {
            // Another thread may have searched this chunk, and its cache holds the lines.
            if let Some(ahead) = hits.get(nth + LINES_AHEAD) {
                prefetch(chunk.bytes, ahead.start);
                prefetch(chunk.bytes, ahead.end);
            }
            if self.config.stops_on_nonmatch {
                self.check_gap(
                    chunk,
                    chunk.offset(chunk.line_start(chunk.body.start, hit.start)),
                    sink,
                )?;
            }
            let number = self.line_ends + scanned.lines.before_hits.get(nth).unwrap_or(&0) + 1;
            let flow =
                self.select(selected(chunk, hit.clone(), number), scanned.spans_of(nth), sink);
            if flow != Flow::Break(Stop::BinarySkipped) {
                self.stats.matches += scanned.matches_of(nth).map_or(0, |it| it.len()) as u64;
            }
            flow?;
            if self.is_full() {
                break;
            }
        }
        Flow::Continue(())
    }

    fn take_other_lines(&mut self, chunk: &Chunk, scanned: &Scanned, sink: &mut impl Sink) -> Flow {
        if self.feed_runs_between_hits(chunk, scanned, sink) {
            self.stats.lines += self.count_lines(chunk, scanned);
            return Flow::Continue(());
        }
        let mut hits = scanned.hits.ranges.iter().peekable();
        for (line, number) in numbered(chunk, chunk.body.start, self.line_ends + 1) {
            if hits.next_if(|hit| hit.end == line.end).is_none() {
                if self.config.stops_on_nonmatch {
                    self.check_gap(chunk, chunk.offset(line.start), sink)?;
                }
                self.select(selected(chunk, line, number), Some(&[]), sink)?;
                if self.is_full() {
                    break;
                }
            }
        }
        Flow::Continue(())
    }

    /// Under `-v`, feeds all selected lines without finding each one's end, if nothing needs that.
    fn feed_runs_between_hits(
        &mut self,
        chunk: &Chunk,
        scanned: &Scanned,
        sink: &mut impl Sink,
    ) -> bool {
        if !chunk.is_terminated() || self.minds_each_line(chunk) || !sink.lines(&[]) {
            return false;
        }
        let mut start = chunk.body.start;
        for hit in &scanned.hits.ranges {
            sink.lines(&chunk.bytes[start..hit.start.max(start)]);
            start = chunk.after_line(hit.end);
        }
        sink.lines(&chunk.bytes[start..chunk.body.end])
    }

    /// Without lines, each match counts as one.
    fn take_bytes(&mut self, chunk: &Chunk, scanned: &Scanned, sink: &mut impl Sink) {
        let count = scanned.match_count().max(scanned.hits.count()) as u64;
        let count = count.min(self.config.limit - self.stats.lines);
        let spans = &scanned.spans[..scanned.spans.len().min(count as usize)];
        self.feeder.feed(sink, selected(chunk, chunk.body.clone(), 0), Some(spans), |_| true);
        self.stats.lines += count;
        self.stats.matches += count;
        self.selected_to = chunk.offset(spans.last().map_or(chunk.body.end, |span| span.end));
    }

    /// An entry is counted at its end, so that `-m` lets all its sites through.
    fn take_sites(&mut self, chunk: &Chunk, scanned: &Scanned, sink: &mut impl Sink) {
        for site in &scanned.sites {
            self.stats.lines += u64::from(site.is_first && self.long_line.matched);
            if self.is_full() {
                return;
            }
            (self.long_line.matched, self.selected_to) = (true, chunk.offset(chunk.body.end));
            if !site.bases.is_empty() {
                self.stats.matches += 1;
                sink.site(site);
            }
        }
        if chunk.ends_unit && !scanned.goes_on {
            self.stats.lines += u64::from(std::mem::take(&mut self.long_line.matched));
        }
    }

    /// A record that was open while its pipe was quiet comes again, perhaps longer. If it was printed
    /// then, this prints the rest and returns true. Otherwise it is to be judged anew.
    fn take_again(&mut self, chunk: &Chunk, scanned: &Scanned, sink: &mut impl Sink) -> bool {
        let (start, end) = (chunk.offset(chunk.body.start), chunk.offset(chunk.body.end));
        let (taken_to, number) = (std::mem::replace(&mut self.taken_to, end), self.line_ends + 1);
        if start >= taken_to || scanned.follows_on {
            self.earlier_line_ends = self.line_ends;
            return false;
        }
        self.line_ends = self.earlier_line_ends;
        let was_selected = self.selected_to > start;
        if !was_selected && !self.context.as_ref().is_some_and(|it| it.has_printed(start)) {
            return false;
        }
        let is_hit = scanned.hits.count() > 0;
        let is_selected = was_selected || !self.is_full() && is_hit != self.config.invert;
        let record = chunk.unterminated(chunk.body.clone());
        if let Some(context) = &mut self.context {
            let last = self.line_ends + chunk.lines_in(record.clone());
            context.move_past(chunk, record.end, last + 1);
            if is_selected {
                context.select(chunk, record.clone(), last);
            }
        }
        if is_selected {
            (self.stats.lines, self.selected_to) =
                (self.stats.lines + u64::from(!was_selected), end);
        }
        let rest = chunk.position(taken_to)..record.end;
        if self.config.shows_text && taken_to < end && !self.nuls.hides_line(chunk, rest.clone()) {
            let spans = &scanned.spans[scanned.spans.partition_point(|it| it.start < rest.start)..];
            let line = Line { selected: is_selected, ..selected(chunk, rest, number) };
            self.feeder.feed(sink, line, Some(spans), |_| true);
        }
        true
    }

    fn take_piece(&mut self, chunk: &Chunk, scanned: &Scanned, sink: &mut impl Sink) -> Flow {
        let ScanConfig { invert, framing, circular, prints_matches_at_once, .. } = *self.config;
        let margin = framing.margin.unwrap_or(0);
        if chunk.starts_unit {
            let content = &chunk.bytes[chunk.content(chunk.body.clone()).start..];
            let head = content[..if circular { content.len().min(margin) } else { 0 }].to_vec();
            let offset = chunk.offset(chunk.body.start);
            self.long_line = LongLine { offset, head, ..LongLine::default() };
        }
        self.long_line.matched |= scanned.hits.count() > 0;
        self.long_line.matches += scanned.match_count() as u64;
        let LongLine { offset, matched, matches, ref head } = self.long_line;
        let (start, number) = (chunk.position(offset), self.line_ends + 1);
        let end = chunk.body.end - usize::from(chunk.is_terminated());

        if prints_matches_at_once && !scanned.spans.is_empty() {
            let horizon = &chunk.bytes[..chunk.bytes.len().min(end + margin)];
            let visible = selected(chunk, start..chunk.layout.ends.line_end(horizon, end), number);
            let line = match chunk.has_multiline_units() {
                true => selected(chunk, chunk.body.start..end, number),
                false => Line { offset, wrapped: circular.then_some(head), ..visible },
            };
            let is_text = |span: &Range<usize>| !self.nuls.hides(chunk, span.start + 1);
            self.feeder.feed(sink, line, Some(&scanned.spans), is_text);
        }
        let is_settled = chunk.ends_unit && !scanned.goes_on || self.config.settles_at_first_match;
        if is_settled && matched != invert {
            self.stats.matches += matches;
            let spans = (prints_matches_at_once || invert).then_some(&[][..]);
            self.select(selected(chunk, start..end, number), spans, sink)?;
        }
        Flow::Continue(())
    }

    /// Counts a selected line, and feeds it and its leading context to the sink.
    #[inline]
    fn select(&mut self, line: Line, spans: Spans, sink: &mut impl Sink) -> Flow {
        let (chunk, end) = (line.chunk, line.chunk.after_line(line.range.end));
        self.feed_trailing(chunk, line.range.start, sink);
        if self.nuls.hides_line(chunk, line.range.clone()) {
            let stop = self.stop_at_binary(chunk.offset(end), sink);
            // Matches are printed as far as they would have been had the line come in pieces.
            if self.config.prints_matches_at_once {
                self.feeder.feed(sink, line, spans, |span| !self.nuls.hides(chunk, span.start + 1));
            }
            return Flow::Break(stop);
        }
        self.stats.lines += 1;
        self.selected_to = chunk.offset(end);
        if !self.config.shows_text {
            return Flow::Continue(());
        }
        if let Some(context) = &mut self.context {
            let has_several = self.config.spans_lines || chunk.has_multiline_units();
            let inner = if has_several { &chunk.bytes[line.range.clone()] } else { &[] };
            let inner_ends = inner.iter().filter(|&&byte| chunk.layout.ends.contains(byte)).count();
            let last_number = line.number + inner_ends as u64;
            let (start, count, after_gap) = context.select(chunk, line.range.clone(), last_number);
            if after_gap {
                sink.start_group();
            }
            let lines = match chunk.has_multiline_units() {
                true if count > 0 => chunk.lines_in(start..line.range.start - 1),
                _ => count,
            };
            let first = line.number.saturating_sub(lines);
            for (before, number) in numbered(chunk, start, first).take(count as usize) {
                if !self.nuls.hides_line(chunk, before.clone()) {
                    self.feed_context(chunk, before, number, sink);
                }
            }
        }
        self.feeder.feed(sink, line, spans, |_| true);
        Flow::Continue(())
    }

    /// `--stop-on-nonmatch`: ends the input if a line stands between the last selected one and
    /// `offset`. That line may still be context.
    fn check_gap(&mut self, chunk: &Chunk, offset: u64, sink: &mut impl Sink) -> Flow {
        if self.stats.lines == 0 || offset <= self.selected_to {
            return Flow::Continue(());
        }
        self.feed_trailing(chunk, chunk.position(self.selected_to) + 1, sink);
        self.nuls.stop_at(self.selected_to);
        Flow::Break(Stop::Limit)
    }

    /// Feeds the lines owed to the last selected one that start before `limit`.
    #[inline]
    fn feed_trailing(&mut self, chunk: &Chunk, limit: usize, sink: &mut impl Sink) {
        while let Some((line, number)) =
            self.context.as_mut().and_then(|context| context.next_trailing(chunk, limit))
        {
            if self.nuls.hides_line(chunk, line.clone()) {
                continue;
            }
            let ScanConfig { selects_in_last_context, invert, .. } = *self.config;
            if selects_in_last_context
                && self.is_full()
                && self.feeder.is_hit(chunk, line.clone()) != invert
            {
                self.stats.lines += 1;
                self.stats.matches += self.feeder.count_matches(chunk, line.clone());
                self.feeder.feed(sink, selected(chunk, line, number), None, |_| true);
            } else {
                self.feed_context(chunk, line, number, sink);
            }
        }
    }

    /// Only under `-v` are the matches of context shown.
    fn feed_context(
        &mut self,
        chunk: &Chunk,
        line: Range<usize>,
        number: u64,
        sink: &mut impl Sink,
    ) {
        let line = Line { selected: false, ..selected(chunk, line, number) };
        self.feeder.feed(sink, line, (!self.config.invert).then_some(&[]), |_| true);
    }

    /// Ends the input, since what ends at the offset `end` is binary.
    fn stop_at_binary(&mut self, end: u64, sink: &mut impl Sink) -> Stop {
        if self.config.skips_binary {
            (self.stats.lines, self.stats.matches) = (0, 0);
            Stop::BinarySkipped
        } else if self.nuls.cuts_short {
            if !self.config.shows_text {
                (self.stats.lines, self.stats.matches) = (0, 0);
            }
            sink.cut_short();
            Stop::BinarySkipped
        } else {
            self.stats.lines += 1;
            self.selected_to = end;
            sink.hidden_line();
            if self.nuls.is_noted { Stop::BinaryNoted } else { Stop::BinaryMatches }
        }
    }
}
