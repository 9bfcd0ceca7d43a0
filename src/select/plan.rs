//! What scanning and selection go by: the rules and the sink's needs, and what follows from both.

use super::rules::{BinaryFiles, Context, NulSearch, SelectRules};
use crate::frame::LineEnds;
use crate::matcher::Matcher;
use crate::simd::Width;
use crate::sink::{Counting, Detail, Needs, Spans};

/// Worked out once for a search.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub wanted: Wanted<'a>,
    pub rules: &'a SelectRules,
    pub needs: Needs,
    pub vectors: Option<Width>,
    /// Selecting this many units ends an input.
    pub limit: u64,
    /// That of the rules, if the sink takes any text.
    pub context: Context,
    pub(super) scan: ScanDetail,
}

/// The pattern, as far as selection is concerned.
#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    pub matcher: &'a dyn Matcher,
    pub polarity: Polarity,
    pub ends: LineEnds,
    /// Whether a match may hold line ends.
    pub spans_lines: bool,
    /// Whether a match may run past the end of its line, and on into the line's start.
    pub wraps: bool,
    /// Whether every unit matches, as it does if the pattern is left out.
    pub matches_everything: bool,
}

/// Whether the units that were found are the ones to select.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    Found,
    Others,
}

/// How much a scan finds out about a chunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ScanDetail {
    UnitCount,
    Units,
    MatchCount,
    Matches,
    /// Where the matches lie in their sequences.
    Sites,
}

impl<'a> Plan<'a> {
    pub fn new(
        wanted: Wanted<'a>,
        rules: &'a SelectRules,
        needs: Needs,
        vectors: Option<Width>,
    ) -> Self {
        let max_count = rules.limit.max_count;
        let limit = if needs.detail.is_settled_by_one() { max_count.min(1) } else { max_count };
        let context = if needs.detail.has_text() { rules.context } else { Context::None };
        let scan = ScanDetail::Units;
        let plan = Self { wanted, rules, needs, vectors, limit, context, scan };
        Self { scan: plan.scan_detail(), ..plan }
    }

    /// For an input that goes on from another, in which units were selected already.
    pub fn with_limit(self, limit: u64) -> Self {
        Self { limit, ..self }
    }

    fn scan_detail(&self) -> ScanDetail {
        // A unit that `-v` selects has no matches, and context is searched again if it is shown.
        let has_matches = self.wanted.polarity == Polarity::Found;
        let least_spans = if self.wanted.spans_lines { Spans::First } else { Spans::All };
        if self.needs.detail == Detail::Sites {
            ScanDetail::Sites
        } else if has_matches && self.needs.spans >= least_spans {
            ScanDetail::Matches
        } else if has_matches && self.counts_matches() {
            ScanDetail::MatchCount
        } else if self.only_counts() && !self.has_filters() {
            ScanDetail::UnitCount
        } else {
            ScanDetail::Units
        }
    }

    #[inline]
    pub fn shows_text(&self) -> bool {
        self.needs.detail.has_text()
    }

    /// Whether the selected units of a chunk can be added up without going through them.
    pub fn only_counts(&self) -> bool {
        !self.shows_text() && !self.may_stop()
    }

    /// Whether an input may be left before its end.
    pub fn may_stop(&self) -> bool {
        self.limit != u64::MAX || self.rules.limit.stops_at_gap
    }

    pub fn counts_matches(&self) -> bool {
        self.needs.counting != Counting::Units
    }

    pub fn has_filters(&self) -> bool {
        !self.rules.filters.is_empty() || self.skips_nul_runs()
    }

    /// What the hits of a scan stand for. Filters need the selected units, so under them the scan
    /// has applied `-v` already.
    #[inline]
    pub fn hit_polarity(&self) -> Polarity {
        if self.has_filters() { Polarity::Found } else { self.wanted.polarity }
    }

    /// Whether the sink takes each match as it is found, without regard to the rest of its line.
    pub fn streams_matches(&self) -> bool {
        self.needs.detail.takes_pieces()
            && self.wanted.polarity == Polarity::Found
            && !self.wanted.spans_lines
            && self.context == Context::None
            && !self.rules.limit.stops_at_gap
    }

    /// Whether a unit must be in memory as a whole when it is selected.
    pub fn shows_whole_units(&self) -> bool {
        self.shows_text() && !self.streams_matches()
    }

    /// Whether a record that may yet grow is searched while its pipe is quiet.
    pub fn shows_open_units(&self) -> bool {
        self.shows_text() || self.limit != u64::MAX
    }

    /// Whether the starts of the lines with a hit must be found.
    pub(super) fn needs_line_starts(&self) -> bool {
        let is_bare = matches!(self.needs.detail, Detail::BareMatches | Detail::Sites);
        self.shows_text() && (!is_bare || !self.streams_matches() || self.wanted.wraps)
    }

    /// Whether all the lines of a match must be one hit.
    pub(super) fn keeps_matches_whole(&self) -> bool {
        let shows_extent = self.shows_text() && (self.needs.whole_matches || self.counts_matches());
        self.wanted.polarity == Polarity::Found
            && (!self.rules.filters.is_empty()
                || !self.needs.detail.is_settled_by_one()
                    && (self.limit != u64::MAX || shows_extent))
    }

    /// How many bytes must be visible around a piece of a long unit. `None` if units must be whole.
    pub fn piece_margin(&self) -> Option<usize> {
        // Around a match: one character for `-w`, a CRLF for `-x`, and an excerpt's characters.
        let around = if let Detail::Matches { around } = self.needs.detail { around } else { 0 };
        let around = around.saturating_add(2).saturating_mul(4);
        let longest = self.wanted.matcher.longest_match().filter(|_| !self.has_filters());
        longest.map(|len| around.saturating_add(len))
    }

    /// Whether a binary input counts as having no match at all.
    pub(super) fn skips_binary(&self) -> bool {
        self.can_be_binary() && self.rules.binary.files == BinaryFiles::Skip
    }

    /// Whether an input's first NUL must be found.
    pub fn minds_nuls(&self) -> bool {
        let heeds_them = self.shows_text() || self.rules.binary.files == BinaryFiles::NoteNamed;
        self.skips_binary() || self.can_be_binary() && heeds_them
    }

    fn can_be_binary(&self) -> bool {
        matches!(self.wanted.ends, LineEnds::NewlineOrNul | LineEnds::Newline)
            && self.rules.binary.files != BinaryFiles::Text
    }

    /// Whether a run of NULs ends one line, and is not as many lines as it has NULs.
    #[inline]
    pub fn skips_nul_runs(&self) -> bool {
        self.rules.binary.nuls == NulSearch::UnlessText
            && self.wanted.ends == LineEnds::NewlineOrNul
    }
}
