//! Takes an input's findings in order and selects lines: `-v`, `-m`, context, binary files.
//! All that depends on earlier text happens here, so threads and chunks cannot change it.

mod binary;
mod context;
mod long_line;
mod printing;

use std::ops::{ControlFlow, Range};

use self::binary::NulWatch;
use self::context::Context;
use self::long_line::LongLine;
use super::config::{BinaryFiles, Config, ScanConfig};
use super::run::Run;
use crate::lines::{Chunk, LineEnds};
use crate::output::{Out, Printer, Stats};
use crate::pattern::{Findings, Matcher};
use crate::search::parallel::parts::Examined;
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

pub struct LineSelector<'a> {
    config: &'a Config,
    needs: &'a ScanConfig,
    pub printer: Printer<'a>,
    pub stats: Stats,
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

impl<'a> LineSelector<'a> {
    pub fn new(run: &'a Run, printer: Printer<'a>) -> Self {
        Self {
            config: run.config,
            needs: &run.needs,
            printer,
            stats: Stats::default(),
            nuls: NulWatch::default(),
            selected_to: 0,
            looked_back_to: u64::MAX,
            line_ends: 0,
            context: run.config.context.map(Context::new),
            long_line: LongLine::default(),
            prototype: &*run.pattern.matcher,
            second_look: None,
        }
    }

    pub fn take(&mut self, chunk: &Chunk, examined: &Examined, out: &mut Out) -> Flow {
        self.stats.bytes_searched += chunk.body.len() as u64;
        self.nuls.pass(chunk, examined.census.first_nul);
        if self.is_full() {
            // Only trailing context is still to come.
        } else if self.config.ends == LineEnds::None {
            self.take_bytes(chunk, &examined.found, out);
        } else if chunk.is_piece() {
            self.take_piece(chunk, &examined.found, out)?;
        } else if !self.config.format.report.shows_text() && self.needs.limit == u64::MAX {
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
        if self.config.binary_files == BinaryFiles::Skip && self.nuls.first_nul.is_some() {
            self.check_binary(chunk, chunk.body.end, out)?;
        }
        Flow::Continue(())
    }

    pub fn is_full(&self) -> bool {
        self.stats.lines >= self.needs.limit
    }

    fn count_lines(&mut self, chunk: &Chunk, examined: &Examined) {
        let hits = examined.found.hits.len() as u64;
        let is_unterminated = !chunk.layout.ends.contains(chunk.bytes[chunk.body.end - 1]);
        let lines = examined.census.line_ends + u64::from(is_unterminated);
        self.stats.lines += if self.needs.invert { lines.saturating_sub(hits) } else { hits };
        self.stats.matches += examined.found.match_count as u64;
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
            self.stats.matches += found.matches_of(nth).len() as u64;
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
        let count = count.min(self.needs.limit - self.stats.lines);
        let spans = &found.spans[..found.spans.len().min(count as usize)];
        self.print(chunk, true, chunk.body.clone(), 0, spans, out);
        self.stats.lines += count;
        self.stats.matches += count;
        self.selected_to = chunk.offset(spans.last().map_or(chunk.body.end, |span| span.end));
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
            if self.config.prints_matches_at_once(self.needs.invert) {
                let spans = self.before_binary(chunk, spans.unwrap_or_default());
                self.print(chunk, true, line, number, spans, out);
            }
            return stop;
        }
        self.stats.lines += 1;
        self.selected_to = chunk.offset(end);
        if !self.config.format.report.shows_text() {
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
}
