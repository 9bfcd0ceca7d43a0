//! The fuzz target for the stored format.

use std::io::{self, Read};

use super::demands::SkipLimits;
use super::format::{IndexReader, Storage};
use super::plan::{TextOutline, UnitStarts};
use super::query::GramQuery;
use super::read::CheckedText;
use crate::budget::DecoderBudget;
use crate::decode::decompress_from;
use crate::frame::IndexedRecords;
use crate::time::{StampResolver, TimeRange, TimeZone};

/// Reads every part of the index file `bytes`, which also stand in for the file that it is about.
pub fn index(bytes: &[u8]) {
    let Some(reader) = IndexReader::new(Storage::Memory(bytes.to_vec()), bytes.len() as u64) else {
        return;
    };
    let table = &reader.table;
    reader.read_filters(|block, filter| {
        assert_eq!(filter.len(), block.filter.len as usize);
        Some(())
    });
    for point in table.points.iter().take(4).filter_map(|point| reader.seek_point(point)) {
        let text = decompress_from(&point, Box::new(bytes), &DecoderBudget::alone(1));
        let _ = text.and_then(|text| io::copy(&mut text.take(1 << 16), &mut io::sink()));
    }
    let query = GramQuery::any(
        [&b"needle in a haystack"[..], b"pin"].map(|it| GramQuery::contains(it, true)),
    );
    let Some((text, may_match)) = table.texts.first().zip(reader.candidates(&query)) else {
        return;
    };
    let mut resolver = StampResolver::new(TimeZone::UTC, std::time::UNIX_EPOCH);
    for times in table.times.iter().flatten() {
        times.bounds.may_overlap(&TimeRange { since: 0, until: 1 }, &resolver);
        times.last_stamp.map(|stamp| resolver.resolve(stamp));
    }
    let limits =
        SkipLimits { context: (1, 2), nuls: true, longest_unit: u64::MAX, ..SkipLimits::default() };
    let plan_by = |starts| {
        let (blocks, times) = (&table.blocks, &table.times);
        TextOutline { blocks, times, traits: text.traits, starts }.plan(&may_match, &limits)
    };
    plan_by(UnitStarts::Known(IndexedRecords::LogEntries));
    plan_by(UnitStarts::Known(IndexedRecords::TableRows));
    let plan = plan_by(UnitStarts::Lines).expect("a text of lines has a plan");
    let read: u64 = plan.runs.iter().map(|run| run.end - run.start).sum();
    let spans = table.spans(&plan.runs, true);
    assert_eq!(spans.iter().map(|span| span.range.end - span.range.start).sum::<u64>(), read);
    table.repays(&spans, true, 2);
    let mut text = CheckedText::new(bytes, table.checks_of(&plan.runs), || ());
    let _ = io::copy(&mut text, &mut io::sink());
    let ranges = plan.runs.into_iter().chain(plan.gaps.into_iter().map(|gap| gap.range));
    assert_eq!(ranges.map(|range| range.end - range.start).sum::<u64>(), table.text_len());
}
