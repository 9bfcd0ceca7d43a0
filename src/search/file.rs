//! Searches one entry of the walk: opens it, and finds out whether it is text or an archive.

use std::io;
use std::path::Path;

use super::archive::ArchiveSearch;
use super::batch::Batch;
use super::description::{MissingOperand, OwnOutput};
use super::explain::search_and_explain;
use super::indexed::{IndexUse, IndexedFile};
use super::shared::{Origin, Provenance, Text, TextSearch, Worker};
use crate::budget::DecoderBudget;
use crate::decode::peek::Stream;
use crate::input::{Content, Opener, Pool, Raw};
use crate::sink::{Decoding, End, Notice, Outcome};
use crate::sys::{self, FileKind, OsStrExt};
use crate::walk::{Entry, Slice};

/// Below this size, a decoder's threads would not repay starting them.
const MIN_SHARED: u64 = 64 << 10;

#[derive(Clone, Copy)]
pub struct FileSearch<'a> {
    pub text: TextSearch<'a>,
    pub index: Option<&'a IndexUse<'a>>,
}

/// One thing to search.
pub enum Job<'a> {
    Entry(Entry),
    Reader(Reader<'a>),
}

/// An input that is no file, which a caller of the library has opened.
pub struct Reader<'a> {
    pub name: Vec<u8>,
    pub bytes: Stream<'a>,
}

/// A file that is about to be opened as text or as an archive.
#[derive(Clone, Copy)]
struct OpenFile<'a> {
    provenance: Provenance<'a>,
    /// False if it is wanted only in case it is an archive.
    is_included: bool,
    /// How many threads its decoder may use.
    threads: usize,
    slice: Option<&'a Slice>,
    indexed: Option<&'a IndexedFile<'a>>,
}

impl FileSearch<'_> {
    /// The last job may use every thread. `opened` is told the size as soon as that is known.
    pub fn search(
        &self,
        worker: &mut Worker,
        pool: &Pool,
        job: Job,
        is_last: bool,
        opened: impl FnOnce(u64),
    ) {
        match job {
            Job::Entry(Entry::Problem { path, error }) => worker.batch.fail(path.as_bytes(), error),
            Job::Entry(Entry::Warning { path, text }) => {
                worker.batch.notify(path.as_bytes(), Notice::Warning(text));
            }
            Job::Entry(entry) => {
                let name = match entry {
                    Entry::Stdin => &self.text.description.inputs.stdin_name,
                    _ => entry.path().as_bytes(),
                };
                sys::working_on(name, || self.search_entry(worker, pool, &entry, is_last, opened));
            }
            Job::Reader(Reader { name, bytes }) => {
                let threads = if is_last { self.text.budget.threads.size() } else { 1 };
                let budget =
                    DecoderBudget::new(self.text.budget, worker.batch.turn.ticket, threads);
                let opener = self.opener(pool, &budget);
                let provenance = Provenance {
                    name: &name,
                    origin: Origin::Named,
                    modified: None,
                    decoding: Some(Decoding::Streamed),
                };
                let content = opener.open_member(bytes, &name);
                self.search_content(worker, opener, content, provenance, None);
            }
        }
    }

    fn search_entry(
        &self,
        worker: &mut Worker,
        pool: &Pool,
        entry: &Entry,
        is_last: bool,
        opened: impl FnOnce(u64),
    ) {
        let (inputs, plan) = (&self.text.description.inputs, self.text.plan);
        let (path, is_named, is_included) = match entry {
            Entry::File { path, named, included, .. } => (Some(path.as_path()), *named, *included),
            _ => (None, true, true),
        };
        let name = path.map_or(&inputs.stdin_name[..], OsStrExt::as_bytes);
        let origin = if is_named { Origin::Named } else { Origin::Found };
        let provenance = Provenance { name, origin, modified: None, decoding: None };
        let indexed = self.index.and_then(|index| index.look_up(entry));
        if let Some(indexed) = &indexed {
            let budget = DecoderBudget::new(self.text.budget, worker.batch.turn.ticket, 1);
            if indexed.skip(worker, self.opener(pool, &budget), provenance) {
                return opened(0);
            }
        }

        let batch = &mut worker.batch;
        let raw = match self.open(batch, entry, path, is_named) {
            Ok(Some(raw)) => raw,
            Ok(None) => return,
            Err(error) => return batch.fail(name, error),
        };
        match inputs.own_output.filter(|(id, _)| *id == raw.status.id) {
            Some((_, OwnOutput::Skipped)) if !is_named => return,
            // Searching such a file for lines to print might never end.
            Some(_) if plan.shows_text() && plan.limit > 1 => {
                let error = io::Error::other("input file is also the output");
                return batch.notify(name, Notice::Unreadable(error));
            }
            _ => {}
        }
        opened(raw.size().unwrap_or(0));

        let is_small = raw.size().is_some_and(|size| size < MIN_SHARED);
        let modified = (raw.status.kind == FileKind::Regular).then_some(raw.status.modified);
        let decoding = (raw.is_stdin || modified.is_none()).then_some(Decoding::Streamed);
        let file = OpenFile {
            provenance: Provenance { modified, decoding, ..provenance },
            is_included,
            threads: if is_last && !is_small { self.text.budget.threads.size() } else { 1 },
            slice: entry.slice(),
            indexed: indexed.as_ref(),
        };
        let Some((preprocessor, path)) = (inputs.preprocessor.as_ref().zip(path))
            .filter(|(it, path)| it.applies_to(path) && raw.status.kind != FileKind::Directory)
        else {
            return self.search_file(worker, pool, &raw, file);
        };
        let outcome = preprocessor.start(path, raw.file).and_then(|(running, printed)| {
            let printed = Raw::new(printed, None)?;
            let provenance =
                Provenance { decoding: Some(Decoding::Preprocessed), ..file.provenance };
            self.search_file(worker, pool, &printed, OpenFile { provenance, ..file });
            running.finish(&printed.file)
        });
        if let Err(error) = outcome {
            worker.batch.notify(name, Notice::Unreadable(error));
        }
    }

    pub fn opener<'p>(&'p self, pool: &'p Pool, budget: &'p DecoderBudget) -> Opener<'p> {
        Opener {
            reading: &self.text.description.reading,
            chunking: self.text.chunking,
            pool,
            budget,
        }
    }

    fn search_file(&self, worker: &mut Worker, pool: &Pool, raw: &Raw, file: OpenFile) {
        let OpenFile { provenance, is_included, threads, slice, indexed } = file;
        let budget = DecoderBudget::new(self.text.budget, worker.batch.turn.ticket, threads);
        let opener = self.opener(pool, &budget);
        if indexed.is_some_and(|indexed| indexed.search(worker, opener, provenance, raw)) {
            return;
        }
        if let Some(slice) = slice {
            // A slice may start inside an entry, whose time a filter must look back for.
            let plan = self.text.plan;
            let needs_text_before = plan.needs.offsets || !plan.rules.filters.is_empty();
            match opener.open_slice(raw, slice.bytes.clone(), needs_text_before) {
                Ok(Some(source)) => {
                    let text = Text { source, provenance, raw: None };
                    return search_and_explain(&self.text, worker, text, None);
                }
                Ok(None) if slice.has_middle => {}
                Ok(None) => return,
                Err(error) => return worker.batch.fail(provenance.name, error),
            }
        }
        match opener.open(raw, provenance.origin == Origin::Named) {
            Ok(Content::Text(..)) if !is_included => {}
            content => self.search_content(worker, opener, content, provenance, Some(raw)),
        }
    }

    pub fn search_content<'s>(
        &self,
        worker: &mut Worker,
        opener: Opener,
        content: io::Result<Content<'s>>,
        provenance: Provenance,
        raw: Option<&'s Raw<'s>>,
    ) {
        match content {
            Ok(Content::Archive(kind, input)) => {
                ArchiveSearch::new(self.text, opener, provenance).search(worker, kind, input);
            }
            Ok(Content::Text(source, unread)) => {
                search_and_explain(&self.text, worker, Text { source, provenance, raw }, unread);
            }
            Err(error) => {
                let (batch, is_from_system) = (&mut worker.batch, error.raw_os_error().is_some());
                batch.fail(provenance.name, error);
                // Grep counts a file that opens but cannot be read, such as a directory, as empty.
                if is_from_system {
                    let mut sink = self.text.sinks.begin(self.text.input(batch, provenance));
                    let outcome = Outcome { end: End::Unread, ..Outcome::default() };
                    batch.write(provenance.name, |out| sink.finish(out, &outcome));
                }
            }
        }
    }

    /// `None` if the search has ended meanwhile.
    fn open(
        &self,
        batch: &mut Batch,
        entry: &Entry,
        path: Option<&Path>,
        is_named: bool,
    ) -> io::Result<Option<Raw<'_>>> {
        let (inputs, meter, turn) = (&self.text.description.inputs, self.text.meter, batch.turn);
        // Pipes and stdin wait for the earlier inputs: opening may block, and reading uses them up.
        let may_be_special = turn.ticket > 0 && (is_named || inputs.selection.may_yield_devices());
        let is_special = |path: &Path| path.metadata().is_ok_and(|found| !found.is_file());
        if path.is_none_or(|path| may_be_special && is_special(path))
            && !turn.deliver(&mut batch.buffer, true)
        {
            return Ok(None);
        }
        let tries_suffixes = inputs.missing == MissingOperand::TriesGzipSuffixes;
        Ok(Some(match path {
            None => Raw::stdin(meter)?,
            Some(path) if is_named => Raw::open(path, tries_suffixes, meter)?,
            Some(path) => Raw::new(entry.open()?, meter)?.with_path(path),
        }))
    }
}
