//! One pass through one text: gives its findings to the selector, and hands the output on.

use std::collections::HashMap;
use std::io;
use std::sync::atomic::Ordering::Relaxed;

use super::batch::Turn;
use super::description::Delivery;
use super::hint::{self, Evidence};
use super::remarks::Remarks;
use super::shared::{Origin, Text, TextSearch};
use crate::frame::Chunk;
use crate::input::{self, Gap, OwnedChunk, Source};
use crate::select::{Findings, Polarity, Selector, Target};
use crate::sink::{Buffer, End, Out, Outcome, Sink};

pub struct Pass<'a, 's, 'o> {
    search: &'a TextSearch<'a>,
    source: &'a Source<'s>,
    pub turn: Turn<'a, 'o>,
    selector: Selector<'a>,
    sink: &'a mut dyn Sink,
    evidence: Option<&'a mut Evidence>,
    selects_holes: bool,
    /// Those that are still to come.
    gaps: &'a [Gap],
    read_to: Option<u64>,
    end: Option<End>,
    failure: Option<io::Error>,
    per_pattern: HashMap<usize, u64>,
    remarks: Remarks,
    is_log_with_gap: bool,
}

/// How a pass ended.
pub struct PassEnd {
    pub outcome: Outcome,
    /// The offset after the last selected unit.
    pub selected_to: u64,
    pub remarks: Remarks,
    pub failure: Option<io::Error>,
    /// Whether the text was left as binary for what looks like a run of NULs in a log.
    pub is_log_with_gap: bool,
}

impl<'a, 's, 'o> Pass<'a, 's, 'o> {
    pub fn new(
        search: &'a TextSearch<'a>,
        text: &'a Text<'_, 's>,
        sink: &'a mut dyn Sink,
        turn: Turn<'a, 'o>,
        evidence: Option<&'a mut Evidence>,
        selects_holes: bool,
    ) -> Self {
        let (source, is_named) = (&text.source, text.provenance.origin == Origin::Named);
        let mut selector = Selector::new(search.plan, is_named, source.head());
        selector.skip_lines(source.lines_before, false);
        Self {
            search,
            source,
            turn,
            selector,
            sink,
            evidence,
            selects_holes,
            gaps: &source.gaps,
            read_to: None,
            end: None,
            failure: None,
            per_pattern: HashMap::new(),
            remarks: Remarks::default(),
            is_log_with_gap: false,
        }
    }

    /// Takes the next stretch, and returns whether to go on.
    pub fn take(
        &mut self,
        owned: &OwnedChunk,
        findings: &mut Findings,
        buffer: &mut Buffer,
    ) -> bool {
        let chunk = findings.chunk(self.source.chunk(owned));
        if !chunk.body.is_empty() {
            self.pass_gaps(chunk.offset(chunk.body.start));
            if !self.select(&chunk, findings, buffer) {
                self.failure = Some(input::shrunk());
                return false;
            }
            for &(pattern, count) in &findings.per_pattern {
                *self.per_pattern.entry(pattern).or_default() += count;
            }
            self.remarks.observe(&chunk, &mut findings.faults);
            if !findings.goes_on {
                self.move_past(&chunk);
            }
        }
        let unjudged = findings.failure.take().filter(|_| self.end.is_none());
        if let Some(cause) = self.selector.selection.feeder.failure.take().or(unjudged) {
            self.failure = Some(io::Error::other(format!("{cause:#}")));
        }
        self.end.is_none() && self.failure.is_none() && !self.turn.is_stopped()
    }

    /// Notes that all chunks have been taken.
    pub fn reach_end(&mut self) {
        self.failure = self.source.failure();
        if self.failure.is_none() {
            self.pass_gaps(u64::MAX);
        }
    }

    pub fn end(self) -> PassEnd {
        let Self { selector, end, mut per_pattern, remarks, failure, is_log_with_gap, .. } = self;
        // A search that stops early never comes to the error at the end of a damaged text.
        let failure = failure.or_else(|| self.source.damage_before(selector.selection.selected_to));
        let (selection, end) = (selector.selection, end.unwrap_or_default());
        if matches!(end, End::BinarySkipped | End::BinaryCutShort) {
            per_pattern.clear();
        }
        let first_nul = selection.nuls.first_nul;
        let outcome = Outcome { stats: selection.stats, end, first_nul, per_pattern };
        PassEnd { outcome, selected_to: selection.selected_to, remarks, failure, is_log_with_gap }
    }

    /// Counts the lines before `offset` that an index has ruled out.
    fn pass_gaps(&mut self, offset: u64) {
        while let Some((Gap { range, lines, .. }, later)) = self.gaps.split_first()
            && range.end <= offset
        {
            self.selector.selection.stats.bytes_searched += range.end - range.start;
            self.selector.skip_lines(*lines, self.search.plan.hit_polarity() == Polarity::Others);
            self.remarks.pass_gap();
            // The index has had all that could give a hint read before the first gap.
            (self.gaps, self.read_to, self.evidence) = (later, Some(range.end), None);
        }
    }

    /// Returns false if the file has shrunk. The zeros that stand in for its lost text are then
    /// neither counted nor written.
    fn select(&mut self, chunk: &Chunk, findings: &Findings, buffer: &mut Buffer) -> bool {
        let (source, turn, chunking) = (self.source, self.turn, self.search.chunking);
        let (start, end) = (chunk.offset(chunk.body.start), chunk.offset(chunk.body.end));
        let margin = chunking.margin.filter(|_| !chunk.ends_unit).unwrap_or(0);
        let has_shrunk = || source.has_shrunk(end.saturating_add(margin as u64));
        if has_shrunk() {
            return false;
        }
        let hole = start.saturating_sub(self.read_to.unwrap_or(start));
        if hole > 0 && !findings.follows_on {
            self.selector.selection.stats.bytes_searched += hole;
            let are_lines = chunking.ends.contains(0) && !self.search.plan.skips_nul_runs();
            self.selector.skip_lines(if are_lines { hole } else { 0 }, self.selects_holes);
        }

        let is_at_once = source.is_live || self.search.description.delivery == Delivery::AtOnce;
        let stats_before = self.selector.selection.stats;
        let (mut sound, mut is_sound) = (buffer.checkpoint(), true);
        let mut pass_on = |buffer: &mut Buffer, flush: bool| {
            is_sound = is_sound && !has_shrunk();
            if !is_sound {
                buffer.retract_to(sound);
            }
            let is_open = !(is_at_once || buffer.is_due()) || turn.pass_on(buffer, flush);
            sound = buffer.checkpoint();
            is_sound && is_open
        };
        let mut pass_on_block = |buffer: &mut Buffer| pass_on(buffer, false);
        let mut out = Out::new(buffer, &mut pass_on_block);
        let mut target = Target { sink: self.sink, out: &mut out };
        self.end = self.selector.take(chunk, findings, &mut target).break_value();
        self.failure = out.take_input_failure();
        pass_on(buffer, source.is_live);

        // The NUL that made the file binary may lie ahead, and be one of those zeros.
        let first_nul = self.selector.selection.nuls.first_nul.filter(|_| self.end.is_some());
        if !is_sound || first_nul.is_some_and(|nul| source.has_shrunk(nul + 1)) {
            (self.selector.selection.stats, self.end) = (stats_before, None);
            return false;
        }
        true
    }

    fn move_past(&mut self, chunk: &Chunk) {
        let (start, end) = (chunk.offset(chunk.body.start), chunk.offset(chunk.body.end));
        let selection = &mut self.selector.selection;
        selection.stats.bytes_searched += end - start.max(self.read_to.unwrap_or(0));
        if let Some(evidence) = self.evidence.as_mut().filter(|_| selection.stats.units == 0) {
            evidence.observe(chunk);
        }
        if selection.nuls.cuts_short && self.end != Some(End::Limit) {
            self.is_log_with_gap = hint::has_gap_of_nuls(chunk, selection.nuls.first_nul);
        }
        self.source.observer.inspect(|observe| observe(chunk));
        let looked_back_to = std::mem::replace(&mut selection.feeder.looked_back_to, u64::MAX);
        self.source.done_with(looked_back_to.min(start)..end);
        let read_before = self.read_to.replace(end).unwrap_or(start);
        if let Some(meter) = self.search.meter.filter(|_| self.source.is_mapped()) {
            meter.fetch_add(end - read_before, Relaxed);
        }
    }
}
