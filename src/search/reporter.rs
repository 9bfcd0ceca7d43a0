//! Takes an input's findings in order and selects lines: `-v`, `-m`, context, binary files.
//! All that depends on earlier text happens here, so threads and chunks cannot change it.

use std::ops::{ControlFlow, Range};

use super::binary::NulWatch;
use super::context::Context;
use super::plan::{BinaryFiles, Needs, Plan};
use super::relay::Examined;
use super::run::Run;
use crate::lines::{Chunk, LineEnds};
use crate::output::{Figures, Out, Printer, Record, Report};
use crate::pattern::{Detail, Findings, Matcher, Wants};
use crate::simd::prefetch;

const LINES_AHEAD: usize = 8;

/// Why an input was left before its end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stop {
    /// Enough lines were selected.
    Limit,
    BinaryMatches,
    BinarySkipped,
}

type Flow = ControlFlow<Stop>;

pub struct Reporter<'a> {
    plan: &'a Plan,
    needs: &'a Needs,
    pub printer: Printer<'a>,
    pub figures: Figures,
    pub nuls: NulWatch,
    /// The offset after the last selected line.
    pub selected_to: u64,
    /// The lowest offset that printing has read since this was last reset.
    pub looked_back_to: u64,
    /// The line ends before the current chunk.
    line_ends: u64,
    context: Option<Context>,
    long_line: LongLine,
    /// Finds matches for the few printed lines whose matches are not at hand.
    prototype: &'a dyn Matcher,
    second_look: Option<(Box<dyn Matcher>, Findings)>,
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

impl<'a> Reporter<'a> {
    pub fn new(run: &'a Run, printer: Printer<'a>) -> Self {
        Self {
            plan: run.plan,
            needs: &run.needs,
            printer,
            figures: Figures::default(),
            nuls: NulWatch::default(),
            selected_to: 0,
            looked_back_to: u64::MAX,
            line_ends: 0,
            context: run.plan.context.map(Context::new),
            long_line: LongLine::default(),
            prototype: &*run.pattern.matcher,
            second_look: None,
        }
    }

    pub fn take(&mut self, chunk: &Chunk, examined: &Examined, out: &mut Out) -> Flow {
        self.figures.bytes_searched += chunk.body.len() as u64;
        self.nuls.pass(chunk, examined.census.first_nul);
        if self.is_full() {
            // Only trailing context is still to come.
        } else if self.plan.ends == LineEnds::None {
            self.take_bytes(chunk, &examined.found, out);
        } else if chunk.is_piece() {
            self.take_piece(chunk, &examined.found, out)?;
        } else if !self.plan.format.report.shows_text() && self.needs.limit == u64::MAX {
            self.count_lines(chunk, examined);
        } else if self.needs.invert {
            self.take_other_lines(chunk, &examined.found, out)?;
        } else {
            self.take_hits(chunk, examined, out)?;
        }
        self.line_ends += examined.census.line_ends;
        if chunk.ends_line {
            self.print_trailing(chunk, chunk.body.end, out);
        }
        if self.is_full() && !self.context.as_ref().is_some_and(Context::owes_lines) {
            return Flow::Break(Stop::Limit);
        }
        if self.plan.binary_files == BinaryFiles::Skip && self.nuls.first_nul.is_some() {
            self.check_binary(chunk, chunk.body.end, out)?;
        }
        Flow::Continue(())
    }

    pub fn is_full(&self) -> bool {
        self.figures.lines >= self.needs.limit
    }

    fn count_lines(&mut self, chunk: &Chunk, examined: &Examined) {
        let hits = examined.found.hits.len() as u64;
        let is_unterminated = !chunk.layout.ends.contains(chunk.bytes[chunk.body.end - 1]);
        let lines = examined.census.line_ends + u64::from(is_unterminated);
        self.figures.lines += if self.needs.invert { lines.saturating_sub(hits) } else { hits };
        self.figures.matches += examined.found.match_count as u64;
    }

    fn take_hits(&mut self, chunk: &Chunk, examined: &Examined, out: &mut Out) -> Flow {
        let Examined { found, census, .. } = examined;
        for (nth, hit) in found.hits.iter().enumerate() {
            // Another thread may have searched this chunk, and its cache holds the lines.
            if let Some(&ahead) = census.starts.get(nth + LINES_AHEAD) {
                prefetch(chunk.bytes, ahead);
                prefetch(chunk.bytes, found.hits[nth + LINES_AHEAD].end);
            }
            let line = *census.starts.get(nth).unwrap_or(&hit.end)..hit.end;
            let number = self.line_ends + census.before_hits.get(nth).unwrap_or(&0) + 1;
            self.figures.matches += found.matches_of(nth).len() as u64;
            self.select(chunk, line, number, Some(found.spans_of(nth)), out)?;
            if self.is_full() {
                break;
            }
        }
        Flow::Continue(())
    }

    fn take_other_lines(&mut self, chunk: &Chunk, found: &Findings, out: &mut Out) -> Flow {
        let mut hits = found.hits.iter().peekable();
        for (line, number) in chunk.lines_from(chunk.body.start).zip(self.line_ends + 1..) {
            if hits.next_if(|hit| hit.end == line.end).is_none() {
                self.select(chunk, line, number, Some(&[]), out)?;
                if self.is_full() {
                    break;
                }
            }
        }
        Flow::Continue(())
    }

    /// Without lines, each match counts as one.
    fn take_bytes(&mut self, chunk: &Chunk, found: &Findings, out: &mut Out) {
        let count = found.match_count.max(found.hits.len()) as u64;
        let count = count.min(self.needs.limit - self.figures.lines);
        let spans = &found.spans[..found.spans.len().min(count as usize)];
        self.print(chunk, true, chunk.body.clone(), 0, spans, out);
        self.figures.lines += count;
        self.figures.matches += count;
        self.selected_to = chunk.offset(spans.last().map_or(chunk.body.end, |span| span.end));
    }

    fn take_piece(&mut self, chunk: &Chunk, found: &Findings, out: &mut Out) -> Flow {
        let Needs { invert, framing, .. } = *self.needs;
        let (report, margin) = (self.plan.format.report, framing.margin.unwrap_or(0));
        if chunk.starts_line {
            self.long_line =
                LongLine { offset: chunk.offset(chunk.body.start), ..LongLine::default() };
            if self.plan.circular {
                let content = &chunk.bytes[chunk.content(chunk.body.clone()).start..];
                self.long_line.head = content[..content.len().min(margin)].to_vec();
            }
        }
        self.long_line.matched |= !found.hits.is_empty();
        self.long_line.matches += found.match_count as u64;
        let (start, number) = (chunk.position(self.long_line.offset), self.line_ends + 1);
        let is_terminated = chunk.layout.ends.contains(chunk.bytes[chunk.body.end - 1]);
        let end = chunk.body.end - usize::from(is_terminated);

        let at_once = self.plan.prints_matches_at_once(invert);
        if at_once && !found.spans.is_empty() {
            let horizon = &chunk.bytes[..chunk.bytes.len().min(end + margin)];
            let visible = start..chunk.layout.ends.line_end(horizon, end);
            let spans = self.before_binary(chunk, &found.spans);
            let ring_head = self.plan.circular.then_some(&self.long_line.head[..]);
            let offset = self.long_line.offset;
            let record =
                Record { selected: true, chunk, line: visible, offset, number, spans, ring_head };
            self.printer.record(out, &record);
        }
        let is_settled =
            chunk.ends_line || !invert && report.needs_one_line() && !self.needs.minds_nuls;
        if is_settled && self.long_line.matched != invert {
            self.figures.matches += self.long_line.matches;
            self.select(chunk, start..end, number, (at_once || invert).then_some(&[]), out)?;
        }
        Flow::Continue(())
    }

    /// Counts and prints a selected line. Its `spans` are looked for again if they are not given.
    #[inline]
    fn select(
        &mut self,
        chunk: &Chunk,
        line: Range<usize>,
        number: u64,
        spans: Option<&[Range<usize>]>,
        out: &mut Out,
    ) -> Flow {
        let end = chunk.body.end.min(line.end + 1);
        self.print_trailing(chunk, line.start, out);
        if let stop @ Flow::Break(_) = self.check_binary(chunk, end, out) {
            // Matches are printed as far as they would have been had the line come in pieces.
            if self.plan.prints_matches_at_once(self.needs.invert) {
                let spans = self.before_binary(chunk, spans.unwrap_or_default());
                self.print(chunk, true, line, number, spans, out);
            }
            return stop;
        }
        self.figures.lines += 1;
        self.selected_to = chunk.offset(end);
        if !self.plan.format.report.shows_text() {
            return Flow::Continue(());
        }
        if let Some(context) = &mut self.context {
            let (start, count, after_gap) = context.select(chunk, line.clone(), number);
            if after_gap {
                self.printer.start_group(out);
            }
            for (number, before) in (0..count)
                .zip(chunk.lines_from(start))
                .map(|(nth, l)| ((number + nth).wrapping_sub(count), l))
            {
                self.print_context(chunk, before, number, out);
            }
        }
        match spans {
            Some(spans) => self.print(chunk, true, line, number, spans, out),
            None => self.print_after_second_look(chunk, true, line, number, out),
        }
        Flow::Continue(())
    }

    /// Ends the input if what ends at `end` is binary, and that matters.
    #[inline]
    fn check_binary(&mut self, chunk: &Chunk, end: usize, out: &mut Out) -> Flow {
        if !self.is_hidden(chunk, end) {
            Flow::Continue(())
        } else if self.plan.binary_files == BinaryFiles::Skip {
            (self.figures.lines, self.figures.matches) = (0, 0);
            Flow::Break(Stop::BinarySkipped)
        } else {
            self.figures.lines += 1;
            self.selected_to = chunk.offset(end);
            self.printer.hidden_group(out);
            Flow::Break(Stop::BinaryMatches)
        }
    }

    /// JSON can carry any bytes, so it hides nothing unless it is told to.
    #[inline]
    fn is_hidden(&mut self, chunk: &Chunk, end: usize) -> bool {
        self.needs.minds_nuls
            && self.nuls.is_binary(chunk, end)
            && (self.plan.format.report != Report::Json
                || self.plan.binary_files == BinaryFiles::Skip)
    }

    fn before_binary<'s>(
        &mut self,
        chunk: &Chunk,
        spans: &'s [Range<usize>],
    ) -> &'s [Range<usize>] {
        let is_text = |span: &&Range<usize>| !self.is_hidden(chunk, span.start + 1);
        &spans[..spans.iter().take_while(is_text).count()]
    }

    /// Prints the lines owed to the last selected one that start before `limit`.
    #[inline]
    fn print_trailing(&mut self, chunk: &Chunk, limit: usize, out: &mut Out) {
        while let Some((line, number)) =
            self.context.as_mut().and_then(|c| c.next_trailing(chunk, limit))
        {
            if !self.is_hidden(chunk, chunk.body.end.min(line.end + 1)) {
                self.print_context(chunk, line, number, out);
            }
        }
    }

    /// Only under `-v` are the matches of context shown.
    fn print_context(&mut self, chunk: &Chunk, line: Range<usize>, number: u64, out: &mut Out) {
        if self.needs.invert {
            self.print_after_second_look(chunk, false, line, number, out);
        } else {
            self.print(chunk, false, line, number, &[], out);
        }
    }

    fn print_after_second_look(
        &mut self,
        chunk: &Chunk,
        selected: bool,
        line: Range<usize>,
        number: u64,
        out: &mut Out,
    ) {
        if !self.plan.format.needs_spans() {
            return self.print(chunk, selected, line, number, &[], out);
        }
        let fresh = || (self.prototype.fork(), Findings::default());
        let (mut matcher, mut found) = self.second_look.take().unwrap_or_else(fresh);
        found.clear();
        // The line is printed either way; a failure costs only the marking of its matches.
        let _ =
            matcher.scan(&chunk.line(line.start, line.end), Wants::all(Detail::Spans), &mut found);
        self.print(chunk, selected, line, number, &found.spans, out);
        self.second_look = Some((matcher, found));
    }

    #[inline]
    fn print(
        &mut self,
        chunk: &Chunk,
        selected: bool,
        line: Range<usize>,
        number: u64,
        spans: &[Range<usize>],
        out: &mut Out,
    ) {
        let offset = chunk.offset(line.start);
        if self.needs.framing.prints_lines {
            self.looked_back_to = self.looked_back_to.min(offset);
        }
        let ring_head = self.plan.circular.then(|| &chunk.bytes[chunk.content(line.clone())]);
        self.printer
            .record(out, &Record { selected, chunk, line, offset, number, spans, ring_head });
    }
}
