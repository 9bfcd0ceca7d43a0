//! What a scan has found in one stretch of a chunk.

use std::ops::Range;

use crate::frame::{Chunk, Site};
use crate::matcher::{Fault, Hits};
use crate::sink::{Annotations, SpanTable};

/// A stretch ends at the first unit's end after this many hits or matches: half a megabyte of them.
pub const CAPACITY: usize = 32 << 10;

/// Positions are in the chunk's bytes.
#[derive(Default)]
pub struct Findings {
    /// What has been judged.
    pub body: Range<usize>,
    /// Whether earlier findings, or later ones, have more matches of the same piece of a line.
    pub follows_on: bool,
    pub goes_on: bool,
    /// Whether the unit of this piece can be no hit, whatever the rest of it holds.
    pub(super) rules_out_unit: bool,
    /// A filter sees whole units here: those that the pattern, `-v` and earlier filters select.
    pub hits: Hits,
    pub annotations: Annotations,
    /// Empty unless matches are looked for.
    pub(super) matches: SpanTable,
    pub(super) sites: Vec<Site>,
    pub faults: Vec<Fault>,
    /// A pattern's index and how often it occurs, if the sink needs that.
    pub per_pattern: Vec<(usize, u64)>,
    pub(super) lines: LineCounts,
    /// Why the unit after `body` could not be judged.
    pub failure: Option<anyhow::Error>,
}

/// What `line_counter` has measured in the stretch.
#[derive(Default)]
pub struct LineCounts {
    pub line_ends: u64,
    /// Counted only if they are records, and the hits are to be left out of them.
    pub records: u64,
    /// For each hit, the line ends in the chunk before it. Empty unless lines are numbered.
    pub before_hits: Vec<u64>,
    pub first_nul: Option<usize>,
}

impl Findings {
    /// The part of `whole` that these findings speak of.
    pub fn chunk<'a>(&self, whole: Chunk<'a>) -> Chunk<'a> {
        let starts_unit = whole.starts_unit && !self.follows_on;
        Chunk { body: self.body.clone(), starts_unit, ..whole }
    }

    /// Keeps the hits for which `passes` holds, with their annotations. It is shown each hit in
    /// order, with the annotations and the hit's row in them.
    #[inline(always)]
    pub fn retain(&mut self, mut passes: impl FnMut(Range<usize>, &Annotations, usize) -> bool) {
        let (hits, mut kept) = (&mut self.hits.ranges, 0);
        for nth in 0..hits.len() {
            if passes(hits[nth].clone(), &self.annotations, nth) {
                hits[kept] = hits[nth].clone();
                self.annotations.move_row(nth, kept);
                kept += 1;
            }
        }
        hits.truncate(kept);
        self.annotations.truncate(kept);
    }

    pub(super) fn clear(&mut self, capacity: Option<usize>) {
        self.hits.reset(capacity);
        self.annotations.clear();
        self.matches.clear();
        self.sites.clear();
        self.faults.clear();
        self.per_pattern.clear();
    }

    /// Adds a hit that has the latest `matches`.
    pub(super) fn add_hit(&mut self, lines: Range<usize>, matches: usize) {
        self.matches.ends.push(self.matches.count() + matches);
        self.hits.add(lines);
    }

    pub(super) fn is_full(&self) -> bool {
        self.hits.is_full() || self.matches.spans.len() >= CAPACITY
    }

    /// Roughly the memory in use, with the room that growing vectors leave.
    pub fn weight(&self) -> usize {
        let spans = self.matches.spans.len() + self.per_pattern.len() + self.sites.len() * 3;
        (self.hits.ranges.len() * 32 + spans * 16 + self.annotations.weight()) * 3 / 2
    }
}
