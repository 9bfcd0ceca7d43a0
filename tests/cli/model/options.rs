//! The flags that the model knows, and what each asks for.

use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Syntax {
    #[default]
    Basic,
    Extended,
    Perl,
    Fixed,
    Rust,
}

/// `Edits` allows one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Matching {
    #[default]
    Exact,
    Edits,
    Rotations,
    Circular,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum UnitKind {
    #[default]
    Line,
    Paragraph,
    LogEntry,
    File,
    /// A record starts at each line that starts with `g`.
    StartingWithG,
    Sequence,
}

/// In `zgrep`, the first of these that is asked for is printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Report {
    Quiet,
    FilesWith,
    FilesWithout,
    CountPerPattern,
    CountBy,
    Histogram,
    Count,
    CountMatches,
    Json,
    Fields,
    Excerpts,
    Matches,
    Lines,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub is_zg: bool,
    pub syntax: Syntax,
    pub matching: Matching,
    pub allows_mismatch: bool,
    pub is_hex: bool,
    pub is_grid: bool,
    pub ignores_case: bool,
    pub smart_case: bool,
    pub whole_words: bool,
    pub whole_lines: bool,
    pub overlapping: bool,
    pub multiline: bool,
    pub normalizes: bool,

    pub terminator: u8,
    pub unit: UnitKind,
    pub byte_range: Option<Range<usize>>,
    pub inverts: bool,
    pub has_and: bool,
    pub has_not: bool,
    pub has_not_file: bool,
    /// In minutes after the hour.
    pub since: Option<u8>,
    pub until: Option<u8>,
    pub wanted_value: Option<char>,
    pub last: Option<usize>,
    pub merges: bool,
    pub max_count: Option<usize>,
    pub stops_on_nonmatch: bool,
    pub before: usize,
    pub after: usize,
    pub passthru: bool,

    pub reports: Vec<Report>,
    pub shows_names: Option<bool>,
    pub null_after_name: bool,
    pub heading: bool,
    pub line_numbers: bool,
    pub columns: bool,
    pub byte_offsets: bool,
    pub match_offsets: bool,
    pub vimgrep: bool,
    pub replaces: bool,
    pub trims: bool,
    pub max_columns: Option<usize>,
}

/// A flag as it is typed, and its effect. `?` stands for a pattern.
pub type ModelFlag = (&'static str, fn(&mut Options));

pub const FLAGS: &[ModelFlag] = &[
    ("--fixed-strings", |it| it.syntax = Syntax::Fixed),
    ("--extended-regexp", |it| it.syntax = Syntax::Extended),
    ("--perl-regexp", |it| it.syntax = Syntax::Perl),
    ("--ignore-case", |it| (it.ignores_case, it.smart_case) = (true, false)),
    ("--smart-case", |it| (it.ignores_case, it.smart_case) = (false, true)),
    ("--word-regexp", |it| (it.whole_words, it.whole_lines) = (true, it.whole_lines && !it.is_zg)),
    ("--line-regexp", |it| it.whole_lines = true),
    ("--fuzzy=1", |it| it.matching = Matching::Edits),
    ("--mismatches=1", |it| it.allows_mismatch = true),
    ("--rotations", |it| it.matching = Matching::Rotations),
    ("--circular", |it| it.matching = Matching::Circular),
    ("--hex", |it| it.is_hex = true),
    ("--grid=4", |it| it.is_grid = true),
    ("--overlapping", |it| it.overlapping = true),
    ("--multiline", |it| {
        it.multiline = true;
        it.stops_on_nonmatch &= !it.is_zg;
    }),
    ("--null-data", |it| it.terminator = 0),
    ("--records=paragraph", |it| it.unit = UnitKind::Paragraph),
    ("--records=log", |it| it.unit = UnitKind::LogEntry),
    ("--records=file", |it| it.unit = UnitKind::File),
    ("--record-start=^g", |it| it.unit = UnitKind::StartingWithG),
    ("--sequences", |it| it.unit = UnitKind::Sequence),
    ("--byte-range=9:50", |it| it.byte_range = Some(9..50)),
    ("--invert-match", |it| it.inverts = true),
    ("--and=?", |it| it.has_and = true),
    ("--not=?", |it| it.has_not = true),
    ("--not-file=unwanted", |it| it.has_not_file = true),
    ("--since=2026-03-02T10:02:00Z", |it| it.since = Some(2)),
    ("--until=2026-03-02T10:06:00Z", |it| it.until = Some(6)),
    ("--where=k=1", |it| it.wanted_value = Some('1')),
    ("--last=2", |it| it.last = Some(2)),
    ("--merge", |it| it.merges = true),
    ("--max-count=2", |it| it.max_count = Some(2)),
    ("--stop-on-nonmatch", |it| {
        it.stops_on_nonmatch = true;
        it.multiline &= !it.is_zg;
    }),
    ("--before-context=2", |it| (it.before, it.passthru) = (2, false)),
    ("--after-context=1", |it| (it.after, it.passthru) = (1, false)),
    ("--passthru", |it| (it.before, it.after, it.passthru) = (0, 0, true)),
    ("--quiet", |it| it.reports.push(Report::Quiet)),
    ("--files-with-matches", |it| it.choose(Report::FilesWith, Report::FilesWithout)),
    ("--files-without-match", |it| it.choose(Report::FilesWithout, Report::FilesWith)),
    ("--count", |it| it.choose(Report::Count, Report::CountMatches)),
    ("--count-matches", |it| it.choose(Report::CountMatches, Report::Count)),
    ("--json", |it| it.choose(Report::Json, Report::Json)),
    ("--count-per-pattern", |it| it.reports.push(Report::CountPerPattern)),
    ("--count-by=k", |it| it.reports.push(Report::CountBy)),
    ("--histogram=1m", |it| it.reports.push(Report::Histogram)),
    ("--fields=k", |it| it.reports.push(Report::Fields)),
    ("--excerpt=2", |it| it.reports.push(Report::Excerpts)),
    ("--only-matching", |it| it.reports.push(Report::Matches)),
    ("--with-filename", |it| it.shows_names = Some(true)),
    ("--no-filename", |it| it.shows_names = Some(false)),
    ("--null", |it| it.null_after_name = true),
    ("--heading", |it| it.heading = true),
    ("--line-number", |it| it.line_numbers = true),
    ("--column", |it| it.columns = true),
    ("--byte-offset", |it| it.byte_offsets = true),
    ("--offsets", |it| it.match_offsets = true),
    ("--vimgrep", |it| it.vimgrep = true),
    ("--replace=<$0>", |it| it.replaces = true),
    ("--trim", |it| it.trims = true),
    ("--max-columns=7", |it| it.max_columns = Some(7)),
    // These change nothing for the model's texts, which are plain ASCII.
    ("--normalize", |it| it.normalizes = true),
    ("--encoding=utf-8", |_| ()),
    ("--keep-header", |_| ()),
    ("--text", |_| ()),
    ("--archives", |_| ()),
    ("--index", |_| ()),
    ("--shard=1/1", |_| ()),
];

impl Options {
    pub fn new(is_zg: bool, flags: &[ModelFlag]) -> Self {
        let syntax = if is_zg { Syntax::Rust } else { Syntax::Basic };
        let mut options = Self { is_zg, syntax, terminator: b'\n', ..Self::default() };
        flags.iter().for_each(|(_, apply)| apply(&mut options));
        options
    }

    /// In `zgrep` a report cancels one rival, and in `zg` all that ripgrep has.
    fn choose(&mut self, report: Report, rival: Report) {
        use Report::*;
        let is_ripgreps = |it| matches!(it, FilesWith | FilesWithout | Count | CountMatches | Json);
        self.reports.retain(|&it| it != rival && !(self.is_zg && is_ripgreps(it)));
        self.reports.push(report);
    }

    pub fn report(&self) -> Report {
        match self.reports.iter().copied().min().unwrap_or(Report::Lines) {
            Report::Count
                if self.is_zg && self.reports.contains(&Report::Matches) && !self.inverts =>
            {
                Report::CountMatches
            }
            Report::CountMatches if self.inverts => Report::Count,
            report => report,
        }
    }

    pub fn takes_only_strings(&self) -> bool {
        self.syntax == Syntax::Fixed
            || self.matching != Matching::Exact
            || self.allows_mismatch
            || self.is_hex
            || self.is_grid
            || self.overlapping
    }

    pub fn lets_pattern_span_lines(&self) -> bool {
        self.multiline
            && self.terminator == b'\n'
            && self.unit != UnitKind::Sequence
            && !(self.takes_only_strings()
                || self.normalizes
                || self.has_and
                || self.has_not
                || self.has_not_file)
            && !self.reports.contains(&Report::CountPerPattern)
    }

    pub fn reads_logs(&self) -> bool {
        let is_about_logs =
            |it: &Report| matches!(it, Report::CountBy | Report::Histogram | Report::Fields);
        self.since.or(self.until).is_some()
            || self.wanted_value.is_some()
            || self.merges
            || self.unit == UnitKind::LogEntry
            || self.reports.iter().any(is_about_logs)
    }

    pub fn has_context(&self) -> bool {
        self.before + self.after > 0
    }
}
