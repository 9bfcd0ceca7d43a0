//! Searches one entry of the walk: opens it, and finds out whether it is text or an archive.

use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use super::archive::ArchiveSearch;
use super::batch::BatchOutput;
use super::explain::{Subject, search_and_explain};
use super::indexed::{IndexUse, IndexedFile, Means};
use super::text::{TextSearch, Worker};
use crate::budget::DecoderBudget;
use crate::input::{Content, Opener, Pool, Raw};
use crate::output::{Name, Printer, Stats, describe};
use crate::walk::{Entry, Slice};

/// Below this size, a decoder's threads would not repay starting them.
const MIN_SHARED: u64 = 64 << 10;

#[derive(Clone, Copy)]
pub struct FileSearch<'a> {
    pub text: TextSearch<'a>,
    /// The device and inode of standard output, if it is a file.
    pub output_file: Option<(u64, u64)>,
    pub index: Option<&'a IndexUse<'a>>,
}

/// What is known of an input apart from its bytes.
#[derive(Clone, Copy)]
struct Input<'a> {
    name: Name<'a>,
    named: bool,
    included: bool,
    is_last: bool,
    slice: Option<&'a Slice>,
    indexed: Option<&'a IndexedFile<'a>>,
}

impl FileSearch<'_> {
    /// The last entry may use every thread. `opened` is told the size as soon as that is known.
    pub fn search(
        &self,
        worker: &mut Worker,
        pool: &Pool,
        entry: &Entry,
        is_last: bool,
        opened: impl FnOnce(u64),
    ) {
        let (config, output) = (self.text.config, &mut worker.output);
        let (path, named, included) = match entry {
            Entry::Stdin => (None, true, true),
            Entry::File { path, named, included, .. } => (Some(path.as_path()), *named, *included),
            Entry::Problem { path, error } => return output.fail(bytes_of(path), error),
            Entry::Warning { path, text } => {
                return output.say_of_file(bytes_of(path), &format!("warning: {text}"));
            }
        };
        let shown = config.show_names.unwrap_or(!named || config.operands.len() > 1);
        let name = Name { bytes: path.map_or(&config.stdin_label, bytes_of), shown };
        let indexed = self.index.and_then(|index| index.look_up(entry));
        if let Some(indexed) = &indexed {
            let budget = DecoderBudget::new(self.text.budget, output.slot.ticket, 1);
            let means = Means { text: &self.text, opener: self.opener(pool, &budget), name };
            if indexed.skip(means, worker, self.output_file) {
                return opened(0);
            }
        }
        let output = &mut worker.output;
        let raw = match self.open(output, entry, path, named) {
            Ok(Some(raw)) => raw,
            Ok(None) => return,
            Err(error) => return output.fail(name.bytes, &error),
        };
        let is_the_output = self.output_file == Some((raw.metadata.dev(), raw.metadata.ino()));
        if is_the_output && config.skips_output_file && !named {
            return;
        }
        // Searching such a file for lines to print might never end.
        if is_the_output && config.format.report.shows_text() && config.max_count > 1 {
            output.summary.trouble = true;
            return output.say_of_file(name.bytes, "input file is also the output");
        }
        opened(raw.size().unwrap_or(0));
        let (slice, indexed) = (entry.slice(), indexed.as_ref());
        let input = Input { name, named, included, is_last, slice, indexed };
        let Some((preprocessor, path)) = (config.preprocessor.as_ref().zip(path))
            .filter(|(preprocessor, path)| preprocessor.applies_to(path) && !raw.metadata.is_dir())
        else {
            return self.search_content(worker, pool, &raw, input);
        };
        let outcome = preprocessor.start(path, raw.file).and_then(|(running, printed)| {
            let printed = Raw::new(printed, None)?;
            self.search_content(worker, pool, &printed, input);
            running.finish(&printed.file)
        });
        if let Err(error) = outcome {
            worker.output.summary.trouble = true;
            worker.output.say_of_file(name.bytes, &describe(&error));
        }
    }

    fn opener<'p>(&'p self, pool: &'p Pool, budget: &'p DecoderBudget) -> Opener<'p> {
        Opener { reading: &self.text.config.reading, chunking: self.text.framing(), pool, budget }
    }

    fn search_content(&self, worker: &mut Worker, pool: &Pool, raw: &Raw, input: Input) {
        let TextSearch { config, budget, .. } = self.text;
        let Input { name, named, included, is_last, slice, indexed } = input;
        let is_small = raw.size().is_some_and(|size| size < MIN_SHARED);
        let threads = if is_last && !is_small { budget.threads.size() } else { 1 };
        let budget = DecoderBudget::new(budget, worker.output.slot.ticket, threads);
        let opener = self.opener(pool, &budget);
        let means = Means { text: &self.text, opener, name };
        if indexed.is_some_and(|indexed| indexed.search(means, worker, raw)) {
            return;
        }
        let output = &mut worker.output;
        if let Some(slice) = slice {
            let needs_offsets = config.format.byte_offset || config.format.match_offset;
            match opener.open_slice(raw, slice.bytes.clone(), needs_offsets) {
                Ok(Some(source)) => {
                    let subject = Subject { source, name, raw: None, named, unread: None };
                    return search_and_explain(&self.text, worker, subject);
                }
                Ok(None) if slice.has_middle => {}
                Ok(None) => return,
                Err(error) => return output.fail(name.bytes, &error),
            }
        }
        match opener.open(raw, named) {
            Ok(Content::Archive(kind, input)) => {
                ArchiveSearch { text: self.text, opener }.search(worker, kind, input, name, 1);
            }
            Ok(Content::Text(source, unread)) if included => {
                let subject = Subject { source, name, raw: Some(raw), named, unread };
                search_and_explain(&self.text, worker, subject);
            }
            Ok(Content::Text(..)) => {}
            Err(error) => {
                output.fail(name.bytes, &error);
                // Grep counts a file that opens but cannot be read, such as a directory, as empty.
                if error.raw_os_error().is_some() {
                    let mut printer = Printer::new(&config.format, name, None);
                    output.print(|out| printer.finish(out, &mut Stats::default(), None));
                }
            }
        }
    }

    /// `None` if the search has ended meanwhile.
    fn open(
        &self,
        output: &mut BatchOutput,
        entry: &Entry,
        path: Option<&Path>,
        named: bool,
    ) -> io::Result<Option<Raw<'_>>> {
        let (TextSearch { config, meter, .. }, slot) = (self.text, output.slot);
        // Pipes and stdin wait for the earlier inputs: opening may block, and reading uses them up.
        let may_be_special = slot.ticket > 0 && (named || config.selection.may_yield_devices());
        let is_special = |path: &Path| path.metadata().is_ok_and(|found| !found.is_file());
        if path.is_none_or(|path| may_be_special && is_special(path))
            && !slot.write(&mut output.buffer, true)
        {
            return Ok(None);
        }
        Ok(Some(match path {
            None => Raw::stdin(meter)?,
            Some(path) if named => Raw::open(path, config.tries_gzip_suffixes, meter)?,
            Some(path) => Raw::new(entry.open()?, meter)?.with_path(path),
        }))
    }
}

fn bytes_of(path: &Path) -> &[u8] {
    path.as_os_str().as_bytes()
}
