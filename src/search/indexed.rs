//! `--index`: works out what a search may skip, and searches a file by its index or indexes it.

use std::io::Seek;
use std::sync::{Mutex, PoisonError};

use super::description::Description;
use super::explain::search_and_explain;
use super::hint::Evidence;
use super::shared::{Origin, Provenance, Text, TextSearch, Worker};
use crate::frame::{Chunk, LineEnds};
use crate::index::{Builder, Cache, Found, Lookup, Needs, Query, Traits};
use crate::input::{Content, Opener, Raw, Reading, Remainder};
use crate::matcher::{Case, Requirement};
use crate::select::{Context, Polarity};
use crate::sink::{Inputs, Outcome, Stats};
use crate::walk::Entry;

pub struct IndexUse<'a> {
    search: TextSearch<'a>,
    cache: &'a Cache,
    query: Query,
    needs: Needs,
    /// Whether a file without a match leaves no trace in the output.
    is_silent: bool,
}

impl Description {
    /// Whether the search sees the text that is indexed, and goes by its lines.
    pub fn can_use_index(&self) -> bool {
        // Every way of reading is named, so that a new one cannot be added without a decision here.
        let Reading {
            decompress,
            refusal_of_compressed,
            archives,
            windows_text,
            encoding,
            range,
            unit_kind,
            map: _,
            keeps_cr: _,
        } = &self.reading;
        let is_usual_text = *decompress
            && refusal_of_compressed.is_none()
            && *windows_text
            && !archives
            && encoding.is_none()
            && range.is_none()
            && self.inputs.preprocessor.is_none()
            && !unit_kind.needs_head();
        is_usual_text && matches!(self.pattern.ends, LineEnds::Newline | LineEnds::NewlineOrNul)
    }
}

impl<'a> IndexUse<'a> {
    /// `None` if the search is to make no use of an index.
    pub fn new(search: &TextSearch<'a>) -> Option<Self> {
        let TextSearch { description, plan, chunking, .. } = *search;
        let cache = description.index.as_ref()?;
        // What is left of a text does not come with its head, which filters need.
        let goes_by_lines =
            description.whole_input.is_none() && !plan.wanted.spans_lines && !chunking.wants_head;
        if !description.can_use_index() || !goes_by_lines || plan.limit == 0 {
            return None;
        }
        let inverts = plan.wanted.polarity == Polarity::Others;
        let unit_kind = &description.reading.unit_kind;
        let records = unit_kind.has_multiline_units().then(|| unit_kind.indexed_kind());
        // The index has the number of lines in a block, but not the number of records.
        let needs_all_lines = records == Some(None)
            || inverts && (!plan.only_counts() || plan.has_filters() || records.is_some())
            || plan.context == Context::Everything
            || plan.rules.limit.stops_at_gap
            || plan.wanted.wraps;
        let of_filters = plan.rules.filters.iter().map(|filter| filter.requirement());
        let required = Requirement::all(of_filters.chain([plan.wanted.matcher.requirement()]));
        let query = if needs_all_lines { Query::anything() } else { query_of(&required) };
        let (before, after) = plan.context.reach();
        let [odd_head, odd_spelling] =
            description.hints_on_text().map_or([0; 2], |hints| Evidence::reach(hints.needs_utf8));
        // The totals say how many bytes were searched, which in a search that stops depends on
        // where its chunks end.
        let has_totals = plan.needs.inputs.are_measured();
        let needs = Needs {
            records: records.flatten(),
            context: (before as u64, after as u64),
            nuls: plan.minds_nuls() || plan.wanted.ends == LineEnds::NewlineOrNul,
            odd_head,
            odd_spelling,
            longest_line: description.tuning.max_line_size as u64,
            all_or_nothing: has_totals && plan.may_stop(),
            all_if_binary: has_totals && plan.minds_nuls(),
        };
        let is_silent = !inverts && plan.needs.inputs == Inputs::Matching;
        Some(Self { search: *search, cache, query, needs, is_silent })
    }

    /// `None` for what is no whole file.
    pub fn look_up<'e>(&'e self, entry: &'e Entry) -> Option<IndexedFile<'e>> {
        let Entry::File { path, parent, included: true, slice: None, .. } = entry else {
            return None;
        };
        let lookup = self.cache.look_up(path, parent.as_ref(), &self.query, &self.needs);
        Some(IndexedFile { index: self, lookup })
    }
}

fn query_of(requirement: &Requirement) -> Query {
    match requirement {
        Requirement::Nothing => Query::anything(),
        Requirement::OneOf(strings, _, case) => {
            Query::any(strings.iter().map(|it| Query::contains(it, *case == Case::AnyAscii)))
        }
        Requirement::All(parts) => Query::all(parts.iter().map(query_of)),
        Requirement::Any(parts) => Query::any(parts.iter().map(query_of)),
    }
}

pub struct IndexedFile<'a> {
    index: &'a IndexUse<'a>,
    lookup: Lookup<'a>,
}

impl IndexedFile<'_> {
    /// Reports a file that cannot match without opening it, if that can be done.
    pub fn skip(&self, worker: &mut Worker, opener: Opener, provenance: Provenance) -> bool {
        let own_output = self.index.search.description.inputs.own_output;
        let own_output = own_output.map(|(id, _)| (id.device, id.inode));
        let Some(nothing) = self.lookup.skip_unopened(own_output) else { return false };
        // Most files of a tree end here, and the search loop would take as long as their `stat`.
        if self.index.is_silent {
            let bytes_searched = nothing.gaps.last().map_or(0, |gap| gap.range.end);
            let stats = Stats { bytes_searched, ..Stats::default() };
            worker.batch.summary.add_input(&Outcome { stats, ..Outcome::default() });
            self.index.cache.count_skipped(bytes_searched, &[]);
        } else {
            self.search_remainder(worker, opener, provenance, nothing, &[]);
        }
        true
    }

    /// Returns false if `raw` is still to be searched in the ordinary way.
    pub fn search(
        &self,
        worker: &mut Worker,
        opener: Opener,
        provenance: Provenance,
        raw: &Raw,
    ) -> bool {
        match self.lookup.find(raw, &opener, self.index.search.meter) {
            Found::Whole => false,
            Found::Remainder(remainder, decoded) => {
                self.search_remainder(worker, opener, provenance, remainder, &decoded);
                true
            }
            Found::Unindexed(builder) => {
                if self.search_and_index(worker, opener, provenance, raw, &builder) {
                    return true;
                }
                builder.decline();
                (&raw.file)
                    .rewind()
                    .map_err(|error| worker.batch.fail(provenance.name, error))
                    .is_err()
            }
        }
    }

    fn search_remainder(
        &self,
        worker: &mut Worker,
        opener: Opener,
        provenance: Provenance,
        remainder: Remainder,
        decoded: &[std::ops::Range<u64>],
    ) {
        let searched = |worker: &Worker| worker.batch.summary.stats.bytes_searched;
        let (source, before) = match opener.open_remainder(remainder, None) {
            Ok(source) => (source, searched(worker)),
            Err(error) => return worker.batch.fail(provenance.name, error),
        };
        search_and_explain(
            &self.index.search,
            worker,
            Text { source, provenance, raw: None },
            None,
        );
        self.index.cache.count_skipped(searched(worker) - before, decoded);
    }

    /// Returns false, having printed nothing, if the file turns out not to be one that is indexed.
    fn search_and_index(
        &self,
        worker: &mut Worker,
        opener: Opener,
        provenance: Provenance,
        raw: &Raw,
        builder: &Builder,
    ) -> bool {
        let evidence = Mutex::new(None);
        let observe = |chunk: &Chunk| {
            builder.add(chunk.offset(chunk.body.start), &chunk.bytes[chunk.body.clone()]);
            let mut evidence = evidence.lock().unwrap_or_else(PoisonError::into_inner);
            evidence.get_or_insert_with(|| Evidence::thorough(chunk.layout)).observe(chunk);
        };
        let source = match builder.is_compressed() {
            true => builder.open_compressed(raw, &opener),
            false => match opener.open(raw, provenance.origin == Origin::Named) {
                Ok(Content::Text(it, None)) if !it.is_decompressed && !it.is_decoded => Some(it),
                _ => None,
            },
        };
        let Some(mut source) = source else { return false };
        source.observer = Some(&observe);
        let has_mark = source.layout.mark_end > 0;
        search_and_explain(
            &self.index.search,
            worker,
            Text { source, provenance, raw: Some(raw) },
            None,
        );
        if let Some(evidence) = evidence.lock().unwrap_or_else(PoisonError::into_inner).take() {
            let [has_odd_head, has_odd_spelling] = evidence.oddities();
            builder.finish(Traits { has_mark, has_odd_head, has_odd_spelling });
        }
        true
    }
}
