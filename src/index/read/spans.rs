//! Divides runs at seek points, and works out what reading them costs.

use std::ops::Range;

use crate::decode::PointKind;
use crate::index::format::IndexTable;

/// A worker is given no span that takes more decoding than this.
pub(super) const LONGEST_JOB: u64 = 8 << 20;

/// A part of a run that has no seek point inside it.
#[derive(Clone, Debug)]
pub struct SeekSpan {
    pub range: Range<u64>,
    /// Where decoding starts: at a seek point or at the text's start, or where the last span ended.
    pub decoded_from: u64,
}

impl IndexTable {
    /// The number of seek points up to `offset`.
    pub(super) fn points_up_to(&self, offset: u64) -> usize {
        self.points.partition_point(|point| point.offset <= offset)
    }

    /// The nearest place at or before `offset` that reading can start from.
    pub(super) fn start_before(&self, offset: u64, is_compressed: bool) -> u64 {
        match self.points_up_to(offset).checked_sub(1) {
            Some(nth) => self.points[nth].offset,
            None if is_compressed => 0,
            None => offset,
        }
    }

    pub fn spans(&self, runs: &[Range<u64>], is_compressed: bool) -> Vec<SeekSpan> {
        let mut spans = Vec::<SeekSpan>::new();
        for run in runs {
            let inside = self.points_up_to(run.start)..self.points_up_to(run.end - 1);
            let mut start = run.start;
            for end in self.points[inside].iter().map(|point| point.offset).chain([run.end]) {
                let reached = spans.last().map_or(0, |span| span.range.end);
                let decoded_from = self.start_before(start, is_compressed).max(reached);
                spans.push(SeekSpan { range: start..end, decoded_from });
                start = end;
            }
        }
        spans
    }

    /// Whether reading `spans` is quicker than an ordinary search on `threads` threads.
    pub fn repays(&self, spans: &[SeekSpan], is_compressed: bool, threads: usize) -> bool {
        let (points, len) = (&self.points, self.text_len());
        let decoded: u64 = spans.iter().map(|span| span.range.end - span.decoded_from).sum();
        if !is_compressed {
            // An ordinary search maps the file, which takes no copy.
            decoded <= len / 2
        } else if spans.iter().map(|span| span.range.end - span.range.start).sum::<u64>() == len {
            // Other formats have blocks that an ordinary search decodes independently too.
            threads > 1 && points.iter().any(|point| point.kind == PointKind::Deflate)
        } else {
            let suits_workers = len / (points.len() as u64 + 1) < LONGEST_JOB;
            suits_workers || points.is_empty() || decoded <= len / threads as u64
        }
    }
}
