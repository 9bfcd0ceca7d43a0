//! Searches one entry of the walk: opens it, goes into archives, and reports how it ended.

use std::io;
use std::ops::ControlFlow;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::Instant;

use super::hint::{Evidence, Suspect};
use super::parallel::parts::{self, ChunkScanner, Examined};
use super::pass::Pass;
use super::run::Run;
use super::select::{LineSelector, Stop};
use crate::budget::DecoderBudget;
use crate::input::walk::Entry;
use crate::input::{Content, Opener, Pool, Portion, Raw, Source, archive};
use crate::modes::grid;
use crate::output::{Name, Printer, Report, Stats};
use crate::search::batch::BatchOutput;

const MAX_ARCHIVE_DEPTH: usize = 4;
/// Below this size, a decoder's threads would not repay starting them.
const MIN_SHARED: u64 = 64 << 10;

pub struct FileSearch<'a> {
    pub run: &'a Run<'a>,
    pub examiner: &'a mut ChunkScanner,
    pub pool: &'a Pool,
    pub outlet: BatchOutput<'a>,
}

impl FileSearch<'_> {
    /// The last entry may use every thread. `opened` is told the size as soon as that is known.
    pub fn search(&mut self, entry: &Entry, is_last: bool, opened: impl FnOnce(u64)) {
        let config = self.run.config;
        let (path, named, included) = match entry {
            Entry::Stdin => (None, true, true),
            Entry::File { path, named, included, .. } => (Some(path.as_path()), *named, *included),
            Entry::Problem { path, error } => return self.outlet.fail(bytes_of(path), error),
            Entry::Warning { .. } if config.hide_file_errors => return,
            Entry::Warning { path, text } => {
                return self.outlet.say(bytes_of(path), &format!("warning: {text}"));
            }
        };
        let shown = config.show_names.unwrap_or(!named || config.operands.len() > 1);
        let name = Name { bytes: path.map_or(&config.stdin_label, bytes_of), shown };
        let raw = match self.open(entry, path, named) {
            Ok(Some(raw)) => raw,
            Ok(None) => return,
            Err(error) => return self.outlet.fail(name.bytes, &error),
        };
        if self.is_the_output(&raw) {
            self.outlet.results.trouble = true;
            if !config.hide_file_errors {
                self.outlet.say(name.bytes, "input file is also the output");
            }
            return;
        }
        opened(raw.size().unwrap_or(0));
        let is_small = raw.size().is_some_and(|size| size < MIN_SHARED);
        let threads = if is_last && !is_small { self.run.crew.size() } else { 1 };
        let budget = DecoderBudget {
            memory: &self.run.budget.memory,
            rank: self.outlet.place.ticket,
            threads,
        };
        let framing =
            if config.grid.is_some() { grid::framing(config) } else { self.run.needs.framing };
        let opener = Opener { reading: &config.reading, framing, pool: self.pool, budget };
        match opener.open(&raw, named) {
            Ok(Content::Archive(kind, input)) => {
                self.search_archive(opener, kind, input, name, &raw, 1)
            }
            Ok(Content::Text(source)) if included => {
                let may_be_misread = named && !source.is_decoded && config.gives_hints();
                let again = path.filter(|_| raw.metadata.is_file());
                let mut evidence =
                    (may_be_misread && again.is_none()).then(|| Evidence::new(config));
                self.search_text(&source, name, &raw, evidence.as_mut(), true);
                self.outlet.results.suspect = match (evidence, again) {
                    (Some(evidence), _) => Some(Suspect::Seen(name.bytes.to_vec(), evidence)),
                    (None, again) => {
                        again.filter(|_| may_be_misread).map(|path| Suspect::File(path.into()))
                    }
                };
            }
            Ok(Content::Text(_)) => {}
            Err(error) => {
                self.outlet.fail(name.bytes, &error);
                // Grep counts a file that opens but cannot be read, such as a directory, as empty.
                if error.raw_os_error().is_some() {
                    let mut printer = Printer::new(&config.format, name, None);
                    self.outlet.print(|out| printer.finish(out, &mut Stats::default(), None));
                }
            }
        }
    }

    /// `None` if the search has ended meanwhile.
    fn open<'r>(
        &mut self,
        entry: &Entry,
        path: Option<&Path>,
        named: bool,
    ) -> io::Result<Option<Raw<'r>>>
    where
        Self: 'r,
    {
        let (run, ticket) = (self.run, self.outlet.place.ticket);
        // Pipes and stdin are opened in their turn: that may block, and they cannot be read twice.
        let may_be_special = named || run.config.selection.may_yield_devices();
        let is_special = |path: &Path| path.metadata().is_ok_and(|found| !found.is_file());
        if path.is_none_or(|path| may_be_special && ticket > 0 && is_special(path)) {
            if !run.turns.wait(ticket) {
                return Ok(None);
            }
            run.write(&mut self.outlet.results.buffer, true);
        }
        let meter = run.progress.map(|progress| &progress.meter);
        if !named {
            return Raw::new(entry.open()?, meter).map(Some);
        }
        let try_gz = run.config.reading.decompress;
        path.map_or_else(|| Raw::stdin(meter), |path| Raw::open(path, try_gz, meter)).map(Some)
    }

    /// Searching such a file for lines to print might never end.
    fn is_the_output(&self, raw: &Raw) -> bool {
        self.run.config.format.report.shows_text()
            && self.run.config.max_count > 1
            && self.run.output_file == Some((raw.metadata.dev(), raw.metadata.ino()))
    }

    fn search_archive(
        &mut self,
        opener: Opener,
        kind: archive::Kind,
        input: archive::Input,
        outer: Name,
        raw: &Raw,
        depth: usize,
    ) {
        let config = self.run.config;
        if depth > MAX_ARCHIVE_DEPTH {
            let cause = format!(
                "archives are nested deeper than the limit of {MAX_ARCHIVE_DEPTH}; unpack the outer one first"
            );
            return self.outlet.fail(outer.bytes, &io::Error::other(cause));
        }
        let names = &config.selection.names;
        let outcome = archive::for_each_member(kind, input, &mut |path, member| {
            if names.excludes(path) || names.excludes_parent(path) {
                return ControlFlow::Continue(());
            }
            let bytes = &[outer.bytes, b"{", path, b"}"].concat();
            let name = Name { bytes, shown: config.show_names.unwrap_or(true) };
            match member.and_then(|stream| opener.open_stream(stream, None)) {
                Ok(Content::Archive(kind, input)) => {
                    self.search_archive(opener, kind, input, name, raw, depth + 1);
                }
                Ok(Content::Text(source)) if names.admits_member(path) => {
                    self.search_text(&source, name, raw, None, false);
                }
                Ok(Content::Text(_)) => {}
                Err(error) => self.outlet.fail(bytes, &error),
            }
            if self.is_over() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if let Err(error) = outcome {
            self.outlet.fail(outer.bytes, &error);
        }
    }

    pub fn is_over(&self) -> bool {
        let is_answered = self.run.config.format.report == Report::Quiet;
        self.run.turns.is_stopped() || is_answered && self.outlet.results.stats.lines > 0
    }

    /// `is_all` says that nothing in `raw` follows this text.
    fn search_text(
        &mut self,
        source: &Source,
        name: Name,
        raw: &Raw,
        evidence: Option<&mut Evidence>,
        is_all: bool,
    ) {
        let (run, config, place) = (self.run, self.run.config, self.outlet.place);
        let started = (config.format.report == Report::Json).then(Instant::now);
        let printer = Printer::new(&config.format, name, source.size);
        if let Some(directions) = config.grid {
            let matcher = &mut *self.examiner.matcher;
            return grid::search(
                directions,
                source,
                matcher,
                printer,
                name.bytes,
                &mut self.outlet,
                evidence,
            );
        }
        let mut pass = Pass::new(place, source, printer, evidence);
        let buffer = &mut self.outlet.results.buffer;
        let report =
            |portion: &Portion, examined: &mut Examined| pass.take(portion, examined, buffer);
        let on_stop = || {
            if is_all {
                raw.abandon();
            }
        };
        let has_reached_the_end =
            run.needs.limit > 0 && parts::search(place, source, self.examiner, report, on_stop);
        pass.end(has_reached_the_end);

        let Pass { reporter, stop, failure, tally, .. } = pass;
        let LineSelector { mut printer, mut stats, nuls, selected_to, .. } = reporter;
        if stop == Some(Stop::BinaryMatches) {
            self.outlet.say(name.bytes, "binary file matches");
        }
        if let Some(error) = &failure {
            self.outlet.fail(name.bytes, error);
        }
        stats.elapsed = started.map(|start| start.elapsed()).unwrap_or_default();
        self.outlet.print(|out| printer.finish(out, &mut stats, nuls.first_nul));
        self.outlet.results.stats += stats;
        for (pattern, count) in tally.into_iter().filter(|_| stop != Some(Stop::BinarySkipped)) {
            *self.outlet.results.tally.entry(pattern).or_default() += count;
        }
        if is_all && raw.is_stdin && !config.format.report.needs_one_line() && failure.is_none() {
            if stats.lines >= config.max_count && !source.is_decompressed && !source.is_decoded {
                raw.leave_at(selected_to)
                    .unwrap_or_else(|error| self.outlet.fail(name.bytes, &error));
            } else if stop.is_some_and(|stop| stop != Stop::Limit) {
                place.pass_on(&mut self.outlet.results.buffer, true);
                raw.use_up();
            }
        }
    }
}

fn bytes_of(path: &Path) -> &[u8] {
    path.as_os_str().as_bytes()
}
