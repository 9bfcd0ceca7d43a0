//! Works out which parts of an indexed file to read, and opens them.

use std::io::Read;
use std::ops::Range;
use std::slice;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::demands::Demands;
use super::format::{BlockTimes, IndexReader};
use super::identity::FileIdentity;
use super::pack::PackEntry;
use super::plan::{BlockPlan, TextOutline, UnitStarts};
use super::read::{CheckedText, SeekableFile, SpanReader, TEXT_START};
use super::stored::StoredBytes;
use crate::decode::decompress_from;
use crate::decode::peek::Stream;
use crate::frame::Head;
use crate::input::{Opener, Raw, Remainder};
use crate::time::TimeBounds;

/// How one file is being searched.
#[derive(Clone, Copy)]
pub struct FileReading<'a, 'o> {
    pub raw: &'a Raw<'a>,
    pub opener: &'o Opener<'o>,
    /// Counts stored bytes for the progress bar.
    pub meter: Option<&'a AtomicU64>,
    /// False only if no line with these times can be selected.
    pub may_be_in_range: &'o dyn Fn(&TimeBounds) -> bool,
}

pub struct PartialRead<'a> {
    pub remainder: Remainder<'a>,
    /// The ranges of the text that it takes reading or decoding.
    pub decoded: Vec<Range<u64>>,
}

/// A large text, and the plan for it.
pub struct PlannedText {
    pub index: IndexReader,
    is_compressed: bool,
    head: Vec<u8>,
    plan: BlockPlan,
}

/// A part of an index file has turned out to be damaged.
pub struct DamagedIndex;

impl PlannedText {
    pub fn skips_nothing(&self) -> bool {
        self.plan.gaps.is_empty()
    }

    /// Whether only the file's digest can show that what is decoded is sound.
    pub fn decodes_unchecked(&self) -> bool {
        let has_checksums = !self.index.table.checksums.is_empty();
        self.is_compressed && !has_checksums && !self.plan.runs.is_empty()
    }
}

impl<'a> FileReading<'a, '_> {
    pub(super) fn needs_head(&self) -> bool {
        self.opener.chunking.wants_head || self.opener.reading.unit_kind.needs_head()
    }

    /// The first bytes of a text of `len` bytes, or none if they are not needed.
    fn read_head<R: Read>(&self, len: u64, open: impl FnOnce() -> Option<R>) -> Option<Vec<u8>> {
        if !self.needs_head() {
            return Some(Vec::new());
        }
        let mut head = vec![0; len.min(Head::MAX_LEN as u64) as usize];
        open()?.read_exact(&mut head).ok().map(|()| head)
    }

    fn unit_starts(&self, head: &[u8]) -> Option<UnitStarts> {
        Some(UnitStarts::of(self.opener.framer_for(head).ok()?.get()))
    }

    /// `has_grams` says which blocks pass the query. `None` if the text needs an ordinary search.
    fn plan(
        &self,
        mut outline: TextOutline,
        mut has_grams: Vec<bool>,
        demands: &Demands,
    ) -> Option<BlockPlan> {
        if !demands.times {
            outline.times = &[];
        } else if outline.times.is_empty() {
            return None;
        }
        let is_in_range = |times: BlockTimes| (self.may_be_in_range)(&times.bounds);
        for (may_match, times) in has_grams.iter_mut().zip(outline.times) {
            *may_match &= !outline.starts.share_a_time() || times.is_none_or(is_in_range);
        }
        outline.plan(&has_grams, &demands.limits)
    }

    /// A text of one block is skipped whole or not at all. If its head is needed, it is a plain file.
    pub(super) fn of_small_text(
        &self,
        entry: &PackEntry,
        demands: &Demands,
    ) -> Option<PartialRead<'a>> {
        if entry.may_match && !demands.times {
            return None;
        }
        let (PackEntry { text, block, .. }, file) = (entry, &self.raw.file);
        let head = self.read_head(block.len, || Some(StoredBytes { file, offset: 0 }))?;
        let times = Vec::from_iter(entry.times.as_deref().map(|&times| Some(times)));
        let (blocks, starts) = (slice::from_ref(block), self.unit_starts(&head)?);
        let outline = TextOutline { blocks, times: &times, traits: text.traits, starts };
        let plan = self.plan(outline, vec![entry.may_match], demands);
        let BlockPlan { gaps, .. } = plan.filter(|plan| plan.runs.is_empty())?;
        let (decoded, has_mark) =
            (Vec::from_iter(Some(0..head.len() as u64)), text.traits.has_mark);
        let remainder = Remainder { gaps, head, has_mark, ..Remainder::default() };
        Some(PartialRead { remainder, decoded })
    }

    /// `None` if an ordinary search is needed, or is as quick.
    pub(super) fn plan_large_text(
        &self,
        identity: &FileIdentity,
        index: IndexReader,
        demands: &Demands,
    ) -> Result<Option<PlannedText>, DamagedIndex> {
        let (table, is_compressed, budget) =
            (&index.table, identity.is_compressed, self.opener.budget);
        let stored = Box::new(StoredBytes { file: identity.file, offset: 0 });
        let head = self.read_head(table.text_len(), || match is_compressed {
            true => decompress_from(&TEXT_START, stored, &budget.on_one_thread()).ok(),
            false => Some(stored as Stream),
        });
        let Some((starts, head)) = head.and_then(|head| Some((self.unit_starts(&head)?, head)))
        else {
            return Ok(None);
        };
        let is_by_lines = starts == UnitStarts::Lines;
        let query = if is_by_lines { &demands.query } else { &demands.query_across_blocks };
        let mut has_grams = index.candidates(query).ok_or(DamagedIndex)?;
        for other in &query.elsewhere {
            if !index.candidates(other).ok_or(DamagedIndex)?.contains(&true) {
                has_grams.fill(false);
            }
        }
        let traits = table.texts.first().ok_or(DamagedIndex)?.traits;
        let outline = TextOutline { blocks: &table.blocks, times: &table.times, traits, starts };
        let plan = self.plan(outline, has_grams, demands).filter(|plan| {
            table.repays(&table.spans(&plan.runs, is_compressed), is_compressed, budget.threads)
        });
        Ok(plan.map(|plan| PlannedText { index, is_compressed, head, plan }))
    }

    /// `on_failure` is called if the text turns out not to be what the index says. `None` if the
    /// process has no descriptor to spare.
    pub(super) fn of_large_text(
        &self,
        PlannedText { index, is_compressed, head, plan: BlockPlan { runs, gaps } }: PlannedText,
        on_failure: impl FnMut() + Send + 'a,
    ) -> Option<PartialRead<'a>> {
        let file = (!runs.is_empty()).then(|| self.raw.file.try_clone()).transpose().ok()?;
        let (table, stored_len) = (&index.table, self.raw.status.size);
        let spans = table.spans(&runs, is_compressed);
        let head_end = spans.iter().map(|span| span.decoded_from).fold(head.len() as u64, u64::min);
        let decoded = spans.iter().map(|span| span.decoded_from..span.range.end);
        let decoded = std::iter::once(0..head_end).chain(decoded).collect();

        let meter = self.meter.map(|meter| (meter, stored_len as f64 / table.text_len() as f64));
        if let Some((meter, stored_per_byte)) = meter {
            let after_runs = table.text_len() - runs.last().map_or(0, |run| run.end);
            meter.fetch_add((after_runs as f64 * stored_per_byte) as u64, Relaxed);
        }
        let has_mark = table.texts.iter().any(|text| text.traits.has_mark);
        let (checks, size) = (table.checks_of(&runs), (!is_compressed).then_some(stored_len));
        let text = file.map(|file| {
            let file = SeekableFile { file: Arc::new(file), index, is_compressed };
            let text = SpanReader::new(file, spans, self.opener.budget, meter);
            Box::new(CheckedText::new(text, checks, on_failure)) as Stream
        });
        Some(PartialRead {
            remainder: Remainder { text, runs, gaps, head, has_mark, size },
            decoded,
        })
    }
}
