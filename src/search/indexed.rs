//! `--index`: works out what a search may skip, and searches a file by its index or indexes it.

use std::io::Seek;
use std::sync::{Mutex, PoisonError};

use super::config::{Config, ScanConfig};
use super::explain::{Subject, search_and_explain};
use super::hint::Evidence;
use super::text::{TextSearch, Worker};
use crate::frame::{Chunk, LineEnds};
use crate::index::{Builder, Cache, Found, Lookup, Needs, Query, Traits};
use crate::input::{Content, Opener, Raw, Reading, Remainder};
use crate::matcher::{Case, Matcher, Requirement};
use crate::output::{Name, Stats};
use crate::walk::Entry;

pub struct IndexUse<'a> {
    cache: &'a Cache,
    query: Query,
    needs: Needs,
    /// Whether a file without a match leaves no trace in the output.
    is_silent: bool,
}

impl Config {
    /// Whether the search sees the text that is indexed, and goes by its lines.
    pub fn can_use_index(&self) -> bool {
        // Every setting is named, so that a new one cannot be added without a decision here.
        let Config {
            reading:
                Reading {
                    decompress,
                    archives,
                    windows_text,
                    encoding,
                    range,
                    unit_kind,
                    map: _,
                    keeps_cr: _,
                },
            preprocessor,
            ends,
            // `IndexUse::new` allows for these.
            index: _,
            multiline: _,
            circular: _,
            context: _,
            passthru: _,
            stops_on_nonmatch: _,
            max_line_size: _,
            needs_utf8: _,
            normalizes: _,
            format: _,
            binary_files: _,
            samples_nuls: _,
            max_count: _,
            // These choose the inputs, or concern only the lines that are read.
            operands: _,
            selection: _,
            tries_gzip_suffixes: _,
            skips_output_file: _,
            show_names: _,
            stdin_label: _,
            locale: _,
            selects_in_last_context: _,
            omits_empty_past_end: _,
            stops_at_match: _,
            multiline_dotall: _,
            chunk_size: _,
            threads: _,
            vectors: _,
            flush_always: _,
            hide_file_errors: _,
            counts_matches: _,
            progress: _,
        } = self;
        let is_usual_text = *decompress
            && *windows_text
            && !archives
            && encoding.is_none()
            && range.is_none()
            && preprocessor.is_none()
            && !unit_kind.needs_head();
        is_usual_text && matches!(ends, LineEnds::Newline | LineEnds::NewlineOrNul)
    }
}

impl<'a> IndexUse<'a> {
    /// `None` if the search is to make no use of an index.
    pub fn new(text: &TextSearch<'a>) -> Option<Self> {
        let Config {
            index,
            ends,
            circular,
            context,
            passthru,
            stops_on_nonmatch,
            max_line_size,
            needs_utf8,
            format,
            ..
        } = text.config;
        let ScanConfig { invert, limit, shows_text, minds_nuls, spans_lines, .. } =
            *text.scan_config;
        let cache = index.as_ref()?;
        if !text.config.can_use_index() || text.mode.is_some() || spans_lines || limit == 0 {
            return None;
        }
        let may_stop = limit != u64::MAX || *stops_on_nonmatch;
        let unit_kind = &text.config.reading.unit_kind;
        let records = unit_kind.has_multiline_units().then(|| unit_kind.indexed_kind());
        // The index has the number of lines in a block, but not the number of records.
        let needs_all_lines = records == Some(None)
            || invert && (shows_text || may_stop || records.is_some())
            || *passthru
            || *stops_on_nonmatch
            || *circular;
        let query = if needs_all_lines { Query::anything() } else { query_of(text.matcher) };
        let (before, after) = context.filter(|_| shows_text).unwrap_or_default();
        let [odd_head, odd_spelling] =
            if text.config.gives_hints() { Evidence::reach(*needs_utf8) } else { [0; 2] };
        // The totals say how many bytes were searched, which in a search that stops depends on
        // where its chunks end.
        let has_totals = format.totals.is_some();
        let needs = Needs {
            records: records.flatten(),
            context: (before as u64, after as u64),
            nuls: minds_nuls || *ends == LineEnds::NewlineOrNul,
            odd_head,
            odd_spelling,
            longest_line: *max_line_size as u64,
            all_or_nothing: has_totals && may_stop,
            all_if_binary: has_totals && minds_nuls,
        };
        let is_silent = !invert && !text.scan_config.reports_absence && !has_totals;
        Some(Self { cache, query, needs, is_silent })
    }

    /// `None` for what is no whole file.
    pub fn look_up<'e>(&'e self, entry: &'e Entry) -> Option<IndexedFile<'e>> {
        let Entry::File { path, parent, named, included: true, slice: None } = entry else {
            return None;
        };
        let lookup = self.cache.look_up(path, parent.as_ref(), &self.query, &self.needs);
        Some(IndexedFile { index: self, lookup, named: *named })
    }
}

fn query_of(matcher: &dyn Matcher) -> Query {
    fn convert(requirement: &Requirement) -> Query {
        match requirement {
            Requirement::Nothing => Query::anything(),
            Requirement::OneOf(strings, _, case) => {
                Query::any(strings.iter().map(|it| Query::contains(it, *case == Case::AnyAscii)))
            }
            Requirement::All(parts) => Query::all(parts.iter().map(convert)),
            Requirement::Any(parts) => Query::any(parts.iter().map(convert)),
        }
    }
    convert(&matcher.requirement())
}

pub struct IndexedFile<'a> {
    index: &'a IndexUse<'a>,
    lookup: Lookup<'a>,
    named: bool,
}

/// What searching a file takes besides the file.
#[derive(Clone, Copy)]
pub struct Means<'a> {
    pub text: &'a TextSearch<'a>,
    pub opener: Opener<'a>,
    pub name: Name<'a>,
}

impl IndexedFile<'_> {
    /// Reports a file that cannot match without opening it, if that can be done.
    pub fn skip(&self, means: Means, worker: &mut Worker, output_file: Option<(u64, u64)>) -> bool {
        let Some(nothing) = self.lookup.skip_unopened(output_file) else { return false };
        // Most files of a tree end here, and the search loop would take as long as their `stat`.
        if self.index.is_silent {
            let bytes_searched = nothing.gaps.last().map_or(0, |gap| gap.range.end);
            worker.output.summary.stats += Stats { inputs: 1, bytes_searched, ..Stats::default() };
            self.index.cache.count_skipped(bytes_searched, &[]);
        } else {
            self.search_remainder(means, worker, nothing, &[]);
        }
        true
    }

    /// Returns false if `raw` is still to be searched in the ordinary way.
    pub fn search(&self, means: Means, worker: &mut Worker, raw: &Raw) -> bool {
        match self.lookup.find(raw, &means.opener, means.text.meter) {
            Found::Whole => false,
            Found::Remainder(remainder, decoded) => {
                self.search_remainder(means, worker, remainder, &decoded);
                true
            }
            Found::Unindexed(builder) => {
                if self.search_and_index(means, worker, raw, &builder) {
                    return true;
                }
                builder.decline();
                let rewound = (&raw.file).rewind();
                rewound.inspect_err(|error| worker.output.fail(means.name.bytes, error)).is_err()
            }
        }
    }

    fn search_remainder(
        &self,
        Means { text, opener, name }: Means,
        worker: &mut Worker,
        remainder: Remainder,
        decoded: &[std::ops::Range<u64>],
    ) {
        let searched = |worker: &Worker| worker.output.summary.stats.bytes_searched;
        let (source, before) = match opener.open_remainder(remainder, None) {
            Ok(source) => (source, searched(worker)),
            Err(error) => return worker.output.fail(name.bytes, &error),
        };
        let subject = Subject { source, name, raw: None, named: self.named, unread: None };
        search_and_explain(text, worker, subject);
        self.index.cache.count_skipped(searched(worker) - before, decoded);
    }

    /// Returns false, having printed nothing, if the file turns out not to be one that is indexed.
    fn search_and_index(
        &self,
        means: Means,
        worker: &mut Worker,
        raw: &Raw,
        builder: &Builder,
    ) -> bool {
        let (Means { text, opener, name }, named) = (means, self.named);
        let evidence = Mutex::new(None);
        let observe = |chunk: &Chunk| {
            builder.add(chunk.offset(chunk.body.start), &chunk.bytes[chunk.body.clone()]);
            let mut evidence = evidence.lock().unwrap_or_else(PoisonError::into_inner);
            evidence.get_or_insert_with(|| Evidence::thorough(chunk.layout)).observe(chunk);
        };
        let source = match builder.is_compressed() {
            true => builder.open_compressed(raw, &opener),
            false => match opener.open(raw, named) {
                Ok(Content::Text(it, None)) if !it.is_decompressed && !it.is_decoded => Some(it),
                _ => None,
            },
        };
        let Some(mut source) = source else { return false };
        source.observer = Some(&observe);
        let has_mark = source.layout.mark_end > 0;
        search_and_explain(
            text,
            worker,
            Subject { source, name, raw: Some(raw), named, unread: None },
        );
        if let Some(evidence) = evidence.lock().unwrap_or_else(PoisonError::into_inner).take() {
            let [has_odd_head, has_odd_spelling] = evidence.oddities();
            builder.finish(Traits { has_mark, has_odd_head, has_odd_spelling });
        }
        true
    }
}
