//! `--index`: searches a file by its index, or indexes it.

use std::io::Seek;
use std::sync::{Mutex, PoisonError};

use super::explain::search_and_explain;
use super::hint::Evidence;
use super::shared::{Origin, Provenance, Text, TextSearch, Worker};
use crate::frame::Chunk;
use crate::index::{
    Approach, Cache, Demands, FileReading, IndexBuilder, Lookup, Omission, PartialRead, TextTraits,
};
use crate::input::{Content, Opener, Raw};
use crate::select::Polarity;
use crate::sink::{Inputs, Outcome, Stats};
use crate::time::TimeBounds;
use crate::walk::Entry;

pub struct IndexUse<'a> {
    search: TextSearch<'a>,
    cache: &'a Cache,
    demands: Demands,
    /// Whether a file without a match leaves no trace in the output.
    is_silent: bool,
}

impl<'a> IndexUse<'a> {
    /// `None` if the search is to make no use of an index.
    pub fn new(search: &TextSearch<'a>) -> Option<Self> {
        let TextSearch { description, plan, .. } = *search;
        let cache = description.index.as_ref()?;
        let goes_by_lines = description.whole_input.is_none() && !plan.wanted.spans_lines;
        if !description.can_use_index() || !goes_by_lines || plan.limit == 0 {
            return None;
        }
        let is_silent =
            plan.wanted.polarity == Polarity::Found && plan.needs.inputs == Inputs::Matching;
        Some(Self { search: *search, cache, demands: search.index_demands(), is_silent })
    }

    /// `None` for what is no whole file.
    pub fn look_up<'e>(&'e self, entry: &'e Entry) -> Option<IndexedFile<'e>> {
        let Entry::File { path, parent, included: true, slice: None, .. } = entry else {
            self.cache.note_omission(entry.path(), Omission::NotAFile);
            return None;
        };
        let lookup = self.cache.look_up(path, parent.as_ref(), &self.demands);
        Some(IndexedFile { index: self, lookup })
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
        let Some(nothing) = self.lookup.skip_unopened(own_output.map(|(id, _)| id)) else {
            return false;
        };
        // Most files of a tree end here, and the search loop would take as long as their `stat`.
        if self.index.is_silent {
            let bytes_searched = nothing.gaps.last().map_or(0, |gap| gap.range.end);
            let stats = Stats { bytes_searched, ..Stats::default() };
            worker.batch.summary.add_input(&Outcome { stats, ..Outcome::default() });
            self.index.cache.count_skipped(bytes_searched, &[]);
        } else {
            let read = PartialRead { remainder: nothing, decoded: Vec::new() };
            self.search_in_part(worker, opener, provenance, read);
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
        let search = &self.index.search;
        let range = search
            .time_question()
            .and_then(|question| Some((question.range?, question.resolver(provenance.modified))));
        let may_be_in_range = &|times: &TimeBounds| {
            range.as_ref().is_none_or(|(range, resolver)| times.may_overlap(range, resolver))
        };
        let reading = FileReading { raw, opener: &opener, meter: search.meter, may_be_in_range };
        match self.lookup.approach(reading) {
            Approach::InFull => false,
            Approach::InPart(read) => {
                self.search_in_part(worker, opener, provenance, *read);
                true
            }
            Approach::Indexing(builder) => {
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

    fn search_in_part(
        &self,
        worker: &mut Worker,
        opener: Opener,
        provenance: Provenance,
        PartialRead { remainder, decoded }: PartialRead,
    ) {
        let searched = |worker: &Worker| worker.batch.summary.stats.bytes_searched;
        let (source, before) = match opener.open_remainder(remainder) {
            Ok(source) => (source, searched(worker)),
            Err(error) => return worker.batch.fail(provenance.name, error),
        };
        search_and_explain(
            &self.index.search,
            worker,
            Text { source, provenance, raw: None },
            None,
        );
        self.index.cache.count_skipped(searched(worker) - before, &decoded);
    }

    /// Returns false, having printed nothing, if the file turns out not to be one that is indexed.
    fn search_and_index(
        &self,
        worker: &mut Worker,
        mut opener: Opener,
        provenance: Provenance,
        raw: &Raw,
        builder: &IndexBuilder,
    ) -> bool {
        opener.chunking.wants_head |= builder.wants_head();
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
        source.head().inspect(|head| builder.learn(head));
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
            builder.finish(TextTraits { has_mark, has_odd_head, has_odd_spelling });
        }
        true
    }
}
