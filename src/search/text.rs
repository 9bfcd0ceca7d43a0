//! The search loop for one text: has its chunks scanned, gives them to the selector in order, and
//! reports how the text ended.

use std::io;
use std::os::unix::fs::MetadataExt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::batch::{BatchOutput, OutputSlot};
use super::config::{Config, ScanConfig};
use super::hint::Evidence;
use super::parallel::parts::{self, Helpers};
use super::record::Remarks;
use super::scan::ChunkScanner;
use super::scanned::Scanned;
use super::select::{LineSelector, Stop};
use super::sink::PrinterSink;
use super::summary::Summary;
use crate::budget::Budget;
use crate::frame::{Chunk, LineEnds};
use crate::input::{self, Chunking, Gap, OwnedChunk, Raw, Source};
use crate::matcher::{Hits, Matcher};
use crate::output::{Name, Out, OutputBuffer, Printer, Stats};

/// A search that has no lines, and takes each input whole.
pub struct WholeInput {
    pub framing: Chunking,
    pub search: Box<SearchWhole>,
}

/// Shows each chunk that it reads to the observer, prints what it finds, and fills in the figures.
type SearchWhole = dyn Fn(
        &Source,
        &mut dyn FnMut(&Chunk),
        &mut dyn Matcher,
        &Printer,
        &mut Out,
        &mut Stats,
    ) -> io::Result<()>
    + Sync;

/// What one thread changes as it searches a batch of inputs.
pub struct Worker<'a> {
    pub scanner: ChunkScanner<'a>,
    pub output: BatchOutput<'a>,
}

/// What is the same for every text.
#[derive(Clone, Copy)]
pub struct TextSearch<'a> {
    pub config: &'a Config,
    pub(super) scan_config: &'a ScanConfig,
    pub matcher: &'a dyn Matcher,
    pub mode: Option<&'a WholeInput>,
    pub budget: &'a Arc<Budget>,
    /// Counts the bytes read, for the progress bar.
    pub meter: Option<&'a AtomicU64>,
}

impl TextSearch<'_> {
    pub fn framing(&self) -> Chunking {
        self.mode.map_or(self.scan_config.framing, |mode| mode.framing)
    }

    /// `raw` is the file that holds this text and nothing else; `None` for an archive's member.
    /// `named` tells an operand from what recursion came across.
    pub fn search<'s>(
        &self,
        worker: &mut Worker,
        mut source: Source<'s>,
        name: Name,
        raw: Option<&'s Raw>,
        named: bool,
        mut evidence: Option<&mut Evidence>,
    ) {
        let (config, Worker { scanner, output }) = (self.config, worker);
        let started = config.format.totals.is_some().then(Instant::now);
        let mut printer = Printer::new(&config.format, name, source.size);
        if let Some(mode) = self.mode {
            let mut observe = |chunk: &Chunk| evidence.iter_mut().for_each(|it| it.observe(chunk));
            let (matcher, mut stats) = (&mut *scanner.matcher, Stats::default());
            let outcome = output.print(|out| {
                let outcome =
                    (mode.search)(&source, &mut observe, matcher, &printer, out, &mut stats);
                if outcome.is_ok() || stats.bytes_searched > 0 {
                    printer.finish(out, &mut stats, None);
                }
                outcome
            });
            output.summary.stats += stats;
            return outcome.unwrap_or_else(|error| output.fail(name.bytes, &error));
        }
        let selects_holes = raw.is_some_and(|raw| self.skip_holes(&mut source, raw, scanner));
        let (source, slot) = (&source, output.slot);
        let selector = LineSelector::new(self.scan_config, self.matcher, named);
        let (read_to, stop, failure, counted, remarks) = Default::default();
        let mut pass = Pass {
            search: self,
            source,
            slot,
            selector,
            printer,
            evidence,
            selects_holes,
            gaps: &source.gaps,
            read_to,
            stop,
            failure,
            counted,
            remarks,
        };

        let helpers = Helpers {
            threads: &self.budget.threads,
            new_scanner: &|| ChunkScanner::new(self.scan_config, self.matcher),
            // An input whose output must wait would only pile up results, and a search that may
            // end at its first match gets the first part to itself.
            are_wanted: &|parts| slot.is_next() && (parts > 0 || !self.framing().stops_early),
            abandon: &|| raw.into_iter().for_each(Raw::abandon),
        };
        let take = |portion: &OwnedChunk, scanned: &mut Scanned| {
            pass.take(portion, scanned, &mut output.buffer)
        };
        if self.scan_config.limit > 0 && parts::scan_in_order(source, scanner, helpers, take) {
            pass.failure = source.failure();
            if pass.failure.is_none() {
                pass.pass_gaps(u64::MAX);
            }
        }
        pass.selector.stats.elapsed = started.map(|start| start.elapsed()).unwrap_or_default();
        pass.finish(output, name, named, raw.filter(|raw| raw.is_stdin));
    }

    /// Has the holes of a sparse file skipped, if that cannot change the answer. Returns whether
    /// the empty lines that they hold are selected.
    fn skip_holes<'s>(
        &self,
        source: &mut Source<'s>,
        raw: &'s Raw,
        scanner: &mut ChunkScanner,
    ) -> bool {
        /// Skipping less than this would not repay the system calls.
        const LEAST_SKIPPED: u64 = 1 << 20;
        let (ScanConfig { framing, .. }, config) = (self.scan_config, self.scan_config);
        let is_sparse = raw.metadata.blocks() * 512 + LEAST_SKIPPED < source.size.unwrap_or(0);
        if !is_sparse
            || self.config.reading.range.is_some()
            || config.circular
            || source.framer.get().has_multiline_units()
            || config.spans_lines
        {
            return false;
        }
        let nuls_end_lines = framing.ends.contains(0);
        let Some(len) = framing.margin.or(nuls_end_lines.then_some(1)) else { return false };
        let mut hits = Hits::default();
        let judged = scanner.matcher.scan(&Chunk::whole(&vec![0; len], source.layout), &mut hits);
        let are_selected = nuls_end_lines && (hits.count() > 0) != config.invert;
        // In a binary file, the first selected line ends the search and context is not shown.
        let is_hidden = framing.ends == LineEnds::NewlineOrNul && config.shows_text;
        let is_counted = !config.shows_text && config.limit == u64::MAX;
        let can_skip = match nuls_end_lines {
            true => is_hidden || is_counted || !are_selected && config.context.is_none(),
            false => hits.count() == 0,
        };
        if judged.is_ok() && can_skip {
            source.skip_holes(&raw.file);
        }
        are_selected
    }
}

/// The state of one text's search.
struct Pass<'a, 's> {
    search: &'a TextSearch<'a>,
    source: &'a Source<'s>,
    slot: OutputSlot<'a>,
    selector: LineSelector<'a>,
    printer: Printer<'a>,
    evidence: Option<&'a mut Evidence>,
    selects_holes: bool,
    /// Those that are still to come.
    gaps: &'a [Gap],
    read_to: Option<u64>,
    stop: Option<Stop>,
    failure: Option<io::Error>,
    /// The counts for each pattern, which a binary file may yet take back.
    counted: Summary,
    remarks: Remarks,
}

impl Pass<'_, '_> {
    /// Takes the next stretch, and returns whether to go on.
    fn take(
        &mut self,
        portion: &OwnedChunk,
        scanned: &mut Scanned,
        buffer: &mut OutputBuffer,
    ) -> bool {
        let chunk = scanned.chunk(self.source.chunk(portion));
        if !chunk.body.is_empty() {
            self.pass_gaps(chunk.offset(chunk.body.start));
            if !self.select(&chunk, scanned, buffer) {
                self.failure = Some(input::shrunk());
                return false;
            }
            self.counted.count_per_pattern(scanned.per_pattern.iter().copied());
            self.remarks.observe(&chunk, &mut scanned.faults);
            if !scanned.goes_on {
                self.move_past(&chunk);
            }
        }
        let unjudged = scanned.failure.take().filter(|_| self.stop.is_none());
        let cause = self.selector.feeder.failure.take().or(unjudged);
        self.failure = cause.map(|cause| io::Error::other(format!("{cause:#}")));
        self.stop.is_none() && self.failure.is_none() && !self.slot.is_stopped()
    }

    /// Counts the lines before `offset` that an index has ruled out.
    fn pass_gaps(&mut self, offset: u64) {
        while let Some((Gap { range, lines }, later)) = self.gaps.split_first()
            && range.end <= offset
        {
            self.selector.stats.bytes_searched += range.end - range.start;
            self.selector.skip_lines(*lines, self.search.scan_config.invert);
            self.remarks.pass_gap();
            // The index has had all that could give a hint read before the first gap.
            (self.gaps, self.read_to, self.evidence) = (later, Some(range.end), None);
        }
    }

    /// Returns false if the file has shrunk. The zeros that stand in for its lost text are then
    /// neither counted nor written.
    fn select(&mut self, chunk: &Chunk, scanned: &Scanned, buffer: &mut OutputBuffer) -> bool {
        let (source, slot, framing) = (self.source, self.slot, self.search.framing());
        let (start, end) = (chunk.offset(chunk.body.start), chunk.offset(chunk.body.end));
        let margin = framing.margin.filter(|_| !chunk.ends_unit).unwrap_or(0);
        let has_shrunk = || source.has_shrunk(end.saturating_add(margin as u64));
        if has_shrunk() {
            return false;
        }
        let hole = start.saturating_sub(self.read_to.unwrap_or(start));
        if hole > 0 && !scanned.follows_on {
            self.selector.stats.bytes_searched += hole;
            let lines = if framing.ends.contains(0) { hole } else { 0 };
            self.selector.skip_lines(lines, self.selects_holes);
        }
        let writes_at_once = source.is_live || self.search.config.flush_always;
        let (stats_before, mut sound_len, mut is_sound) = (self.selector.stats, buffer.len(), true);
        let mut pass_on = |buffer: &mut OutputBuffer| {
            is_sound = is_sound && !has_shrunk();
            if !is_sound {
                buffer.truncate(sound_len);
            }
            let is_due = writes_at_once || buffer.holds_a_block();
            let is_open = !is_due || slot.pass_on(buffer, source.is_live);
            sound_len = buffer.len();
            is_sound && is_open
        };
        let mut sink =
            PrinterSink { printer: &mut self.printer, out: Out::new(buffer, &mut pass_on) };
        self.stop = self.selector.take(chunk, scanned, &mut sink).break_value();
        pass_on(buffer);
        // The NUL that made the file binary may lie ahead, and be one of those zeros.
        let first_nul = self.selector.nuls.first_nul.filter(|_| self.stop.is_some());
        if !is_sound || first_nul.is_some_and(|nul| source.has_shrunk(nul + 1)) {
            (self.selector.stats, self.stop) = (stats_before, None);
            return false;
        }
        true
    }

    fn move_past(&mut self, chunk: &Chunk) {
        let (start, end) = (chunk.offset(chunk.body.start), chunk.offset(chunk.body.end));
        self.selector.stats.bytes_searched += end - start.max(self.read_to.unwrap_or(0));
        if let Some(evidence) = self.evidence.as_mut().filter(|_| self.selector.stats.lines == 0) {
            evidence.observe(chunk);
        }
        self.source.observer.inspect(|observe| observe(chunk));
        let looked_back_to = std::mem::replace(&mut self.selector.feeder.looked_back_to, u64::MAX);
        self.source.done_with(looked_back_to.min(start)..end);
        let read_before = self.read_to.replace(end).unwrap_or(start);
        if let Some(meter) = self.search.meter.filter(|_| self.source.is_mapped()) {
            meter.fetch_add(end - read_before, Relaxed);
        }
    }

    /// Reports how the text ended. `stdin` is left where the next program would expect it.
    fn finish(mut self, output: &mut BatchOutput, name: Name, named: bool, stdin: Option<&Raw>) {
        let (config, source) = (self.search.config, self.source);
        let LineSelector { mut stats, nuls, selected_to, .. } = self.selector;
        if self.stop == Some(Stop::BinaryMatches) {
            output.say(name.bytes, "binary file matches");
        }
        let judged_to = if self.stop.is_some() { selected_to } else { u64::MAX };
        let gives_hint = config.makes_remarks() && (named || stats.lines > 0);
        self.remarks.report(output, name.bytes, judged_to, gives_hint);
        if let Some(error) = &self.failure {
            output.fail(name.bytes, error);
        }
        let mark_len = if config.format.drops_mark { source.layout.mark_end } else { 0 };
        stats.bytes_searched = stats.bytes_searched.saturating_sub(mark_len);
        let first_nul = nuls.first_nul.map(|offset| offset - mark_len);
        output.print(|out| self.printer.finish(out, &mut stats, first_nul));
        output.summary.stats += stats;
        if self.stop != Some(Stop::BinarySkipped) {
            output.summary.count_per_pattern(self.counted.per_pattern);
        }
        let is_left = config.format.report.needs_one_line() || self.failure.is_some();
        let Some(stdin) = stdin.filter(|_| !is_left) else { return };
        if stats.lines >= config.max_count && !source.is_decompressed && !source.is_decoded {
            stdin.leave_at(selected_to).unwrap_or_else(|error| output.fail(name.bytes, &error));
        } else if matches!(self.stop, Some(Stop::BinaryMatches | Stop::BinarySkipped)) {
            self.slot.pass_on(&mut output.buffer, true);
            stdin.use_up();
        }
    }
}
