//! The one search loop: has a text's chunks scanned, and gives the findings to a `Pass` in order.

use std::io;
use std::time::Instant;

use super::batch::Batch;
use super::description::WholeInput;
use super::hint::Evidence;
use super::parallel::parts::{self, Helpers};
use super::pass::{Pass, PassEnd};
use super::shared::{Origin, Provenance, Text, TextSearch, Worker};
use super::{from_end, holes};
use crate::frame::Chunk;
use crate::input::{OwnedChunk, Raw, Source};
use crate::select::{FilteredInput, Findings, InputFilter, Scanner};
use crate::sink::{Decoding, End, Input, Notice, Outcome, Shape};

impl TextSearch<'_> {
    /// What a sink is told of an input of which only the name is known.
    pub fn input<'n>(&self, batch: &Batch, provenance: Provenance<'n>) -> Input<'n> {
        let is_alone =
            provenance.origin == Origin::Named && self.description.inputs.operands.len() <= 1;
        Input { name: provenance.name, is_alone, rank: batch.next_rank(), ..Input::default() }
    }

    fn opened_input<'n>(&self, batch: &Batch, text: &Text<'n, '_>) -> Input<'n> {
        let Text { source, provenance, .. } = text;
        let shape = match source.framer.get().has_multiline_units() {
            true => Shape::Records,
            false if self.plan.wanted.spans_lines => Shape::SpannedLines,
            false => Shape::Lines,
        };
        let decoding = (provenance.decoding)
            .or(source.is_decompressed.then_some(Decoding::Decompressed))
            .or(source.is_decoded.then_some(Decoding::Transcoded));
        let (size, mark_len) = (source.size, source.layout.mark_end);
        Input { size, shape, mark_len, decoding, ..self.input(batch, *provenance) }
    }

    /// Searches `text`, shows `evidence` what it reads until something is selected, and returns the
    /// number of units that were selected.
    pub fn search(
        &self,
        worker: &mut Worker,
        mut text: Text,
        evidence: Option<&mut Evidence>,
    ) -> u64 {
        let (input, name) = (self.opened_input(&worker.batch, &text), text.provenance.name);
        let started = self.plan.needs.inputs.are_measured().then(Instant::now);
        let errors_before = worker.batch.summary.errors;
        let (filters, mut sink, mut outcome);
        if let Some(whole_input) = &self.description.whole_input {
            sink = self.sinks.begin(input);
            let Some(searched) =
                search_whole(&**whole_input, worker, &text.source, &input, evidence)
            else {
                return 0;
            };
            outcome = searched;
        } else {
            filters = match self.open_filters(&mut text, &mut worker.scanner) {
                Ok(Some(filters)) => filters,
                Ok(None) => return 0,
                Err(error) => {
                    worker.batch.fail(name, error);
                    return 0;
                }
            };
            let header = filters.iter().find_map(|filter| filter.header());
            sink = self.sinks.begin(Input { header, ..input });
            let selects_holes = holes::skip(self, &mut text, &mut *worker.scanner.matcher);
            let pass =
                Pass::new(self, &text, &mut *sink, worker.batch.turn, evidence, selects_holes);
            let end = self.pass_through(worker, &text, &filters, pass);
            outcome = self.report(&mut worker.batch, &text, end);
            filters
                .iter()
                .filter_map(|it| it.finish())
                .for_each(|it| worker.batch.notify(name, it));
        }
        outcome.stats.elapsed = started.map(|start| start.elapsed()).unwrap_or_default();

        let batch = &mut worker.batch;
        let is_blank = outcome.stats.units == 0 && batch.summary.errors == errors_before;
        let is_no_file = text.provenance.origin == Origin::AroundArchive;
        if !(is_blank && is_no_file && self.plan.needs.inputs.are_listed()) {
            batch.write(name, |out| sink.finish(out, &outcome));
        }
        batch.summary.add_input(&outcome);
        outcome.stats.units
    }

    /// Also prepares `scanner` for the text. `None` if a filter passes the input over.
    fn open_filters(
        &self,
        text: &mut Text,
        scanner: &mut Scanner,
    ) -> io::Result<Option<Vec<Box<dyn InputFilter>>>> {
        let Provenance { name, origin, modified, .. } = text.provenance;
        let mut opened = Vec::new();
        for filter in &self.plan.rules.filters {
            let unknown = || io::Error::other("the start of its text is not known");
            let head = text.source.head().ok_or_else(unknown)?;
            let input = FilteredInput { name, head, modified, is_named: origin == Origin::Named };
            let Some(mut filter) = filter.open(&input)? else { return Ok(None) };
            for gap in &text.source.gaps {
                filter.note_skipped(&gap.times, &gap.some_stamps);
            }
            opened.push(filter);
        }
        scanner.begin_text(&opened);
        from_end::skip_start(self, &mut text.source, &opened, scanner);
        if let Some(starts_entry) = opened.iter().find_map(|filter| filter.starts_entry()) {
            scanner.begin_part(text.source.track_entry_starts(starts_entry)?.as_deref());
        }
        Ok(Some(opened))
    }

    fn pass_through(
        &self,
        worker: &mut Worker,
        text: &Text,
        filters: &[Box<dyn InputFilter>],
        mut pass: Pass,
    ) -> PassEnd {
        let (Worker { scanner, batch }, turn) = (worker, pass.turn);
        let new_scanner = || {
            let mut scanner = Scanner::new(self.plan);
            scanner.begin_text(filters);
            scanner
        };
        let helpers = Helpers {
            threads: &self.budget.threads,
            new_scanner: &new_scanner,
            // An input whose output must wait would only pile up results, and a search that may
            // end at its first match gets the first part to itself.
            are_wanted: &|parts| turn.is_next() && (parts > 0 || !self.chunking.stops_early),
            abandon: &|| text.raw.into_iter().for_each(Raw::abandon),
        };
        let take = |chunk: &OwnedChunk, findings: &mut Findings| {
            pass.take(chunk, findings, &mut batch.buffer)
        };
        if self.plan.limit > 0 && parts::scan_in_order(&text.source, scanner, helpers, take) {
            pass.reach_end();
        }
        pass.end()
    }

    /// Says what there is to say of how the text ended.
    fn report(&self, batch: &mut Batch, text: &Text, end: PassEnd) -> Outcome {
        let PassEnd { outcome, selected_to, remarks, failure, is_log_with_gap } = end;
        let Provenance { name, origin, .. } = text.provenance;
        if outcome.end == End::BinaryMatch && !self.plan.rules.binary.files.is_noted() {
            batch.notify(name, Notice::BinaryMatch);
        }
        let gives_hints = self.description.hints.is_some();
        if is_log_with_gap && gives_hints {
            let hint =
                "this text has a run of NULs, so it was left as binary; --text searches all of it";
            batch.notify(name, Notice::Hint(hint.into()));
        }
        let judged_to = if outcome.end == End::OfText { u64::MAX } else { selected_to };
        let gives_hint = gives_hints && (origin == Origin::Named || outcome.stats.units > 0);
        remarks.report(batch, name, judged_to, gives_hint);
        match (failure, text.raw.filter(|raw| raw.is_stdin)) {
            (Some(error), _) => batch.fail(name, error),
            (None, Some(stdin)) => self.leave_stdin(batch, text, stdin, &outcome, selected_to),
            (None, None) => {}
        }
        outcome
    }

    /// Leaves standard input where the next program would expect it.
    fn leave_stdin(
        &self,
        batch: &mut Batch,
        text: &Text,
        stdin: &Raw,
        outcome: &Outcome,
        selected_to: u64,
    ) {
        let is_as_stored = !text.source.is_decompressed && !text.source.is_decoded;
        if self.plan.needs.detail.is_settled_by_one() {
            // As in grep, the rest is left unread.
        } else if outcome.stats.units >= self.plan.rules.limit.max_count && is_as_stored {
            stdin
                .leave_at(selected_to)
                .unwrap_or_else(|error| batch.fail(text.provenance.name, error));
        } else if matches!(outcome.end, End::BinarySkipped | End::BinaryCutShort)
            || outcome.end == End::BinaryMatch && !self.plan.rules.binary.files.is_noted()
        {
            batch.turn.pass_on(&mut batch.buffer, true);
            stdin.use_up();
        }
    }
}

/// `None` if nothing could be read.
fn search_whole(
    whole_input: &dyn WholeInput,
    worker: &mut Worker,
    source: &Source,
    input: &Input,
    mut evidence: Option<&mut Evidence>,
) -> Option<Outcome> {
    let mut observe = |chunk: &Chunk| evidence.iter_mut().for_each(|it| it.observe(chunk));
    let (matcher, mut outcome) = (&mut *worker.scanner.matcher, Outcome::default());
    let searched = worker.batch.write(input.name, |out| {
        whole_input.search(source, input, &mut observe, matcher, out, &mut outcome.stats)
    });
    let has_read = searched.is_ok() || outcome.stats.bytes_searched > 0;
    searched.unwrap_or_else(|error| worker.batch.fail(input.name, error));
    has_read.then_some(outcome)
}
