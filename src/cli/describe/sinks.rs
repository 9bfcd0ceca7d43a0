//! The sink that prints the report, and the ones around it.

use super::request::Request;
use crate::cli::dialect::ByteOrderMark;
use crate::cli::report::Report;
use crate::output::{
    Adjacent, Bed, Counted, CountingMatches, Counts, Diff, FieldRows, FileNames, Histogram, Json,
    KeepingHeader, Listed, PatternCounts, Quiet, Replacing, Rows, Template, Totals, Unmarked,
};
use crate::pattern::{Pattern, Query};
use crate::select::Context;
use crate::sink::{Detail, Last, Merge, Role, SinkFactory};
use crate::sys::OsStrExt;

pub type Sinks<'a> = Box<dyn SinkFactory + 'a>;

impl Request<'_> {
    /// The sinks for `pattern`, which was compiled from `query`. With `last`, they keep only that many
    /// units.
    pub fn sinks<'s>(
        &'s self,
        query: &Query<'s>,
        pattern: &Pattern,
        last: Option<u64>,
    ) -> Sinks<'s> {
        let report =
            if self.counts_spanning_matches(pattern) { Report::MatchCount } else { self.report };
        let mut sinks = self.ordered(report, query, last);
        if let Some(text) = self.args.presentation.replace.as_ref().filter(|_| report.shows_text())
        {
            let template = Template::parse(text.as_bytes(), &pattern.group_names);
            sinks = Box::new(Replacing { inner: sinks, template });
        }
        if self.conventions.byte_order_mark == ByteOrderMark::Dropped && report != Report::Diff {
            sinks = Box::new(Unmarked(sinks));
        }
        sinks
    }

    /// Whether `--count` counts matches. As in ripgrep, the lines of one are not several findings.
    pub(super) fn counts_spanning_matches(&self, pattern: &Pattern) -> bool {
        self.report == Report::UnitCount && pattern.spans_lines && !pattern.invert
    }

    /// The sinks that can be made before the pattern is compiled: the printer, and those that choose
    /// and order what it is given.
    pub(super) fn ordered<'s>(
        &'s self,
        report: Report,
        query: &Query<'s>,
        last: Option<u64>,
    ) -> Sinks<'s> {
        let (style, context) = (&self.style, self.context());
        let (mut sinks, mut last) = (self.printer(report, query), last.filter(|&count| count > 0));
        let has_groups = context != Context::None && report.shows_text();
        if self.args.order.merge && report != Report::Quiet {
            let separator =
                style.group_separator().filter(|_| has_groups && report != Report::Json);
            let separator = separator.map(|parts| parts.concat()).unwrap_or_default();
            sinks = Box::new(Merge::new(sinks, last.take(), context.reach().1, separator));
        }
        if matches!(report, Report::Rows(_) | Report::Json) {
            let always_joins =
                report == Report::Json || style.prefix.column || style.long_lines.is_some();
            sinks = Box::new(Adjacent { inner: sinks, always_joins });
        }
        if let Some(count) = last {
            let before =
                if context == Context::Everything { usize::MAX } else { context.reach().0 };
            sinks = Box::new(Last { inner: sinks, count, before: has_groups.then_some(before) });
        }
        sinks
    }

    fn printer<'s>(&'s self, report: Report, query: &Query<'s>) -> Sinks<'s> {
        let (style, conventions) = (&self.style, &self.conventions);
        let counts =
            |counted| Box::new(Counts { style, counted, inputs: conventions.counted_inputs });
        let mut sinks: Sinks = match report {
            Report::Rows(of) => Box::new(Rows {
                style,
                of,
                binary_note: conventions.binary_note,
                are_matches_counted: conventions.totals.is_some(),
            }),
            Report::Json => Box::new(Json::new(style, self.args.fields.printed())),
            Report::Bed => {
                let conditions = query.conditions.iter().flat_map(|it| &it.patterns);
                let labels =
                    query.labels().iter().chain(conditions).map(|it| it.to_vec()).collect();
                Box::new(Bed { style, labels })
            }
            Report::Diff => Box::new(Diff { style, context: self.patch_context() }),
            Report::UnitCount => counts(Counted::Units),
            Report::MatchCount => counts(Counted::Matches),
            Report::CountPerPattern => Box::new(PatternCounts::new(style, query.labels())),
            Report::CountBy => Box::new(self.count_by()),
            Report::Histogram(step) => {
                let zone = &self.time.as_ref().expect("a histogram wants times").user_zone;
                Box::new(Histogram::new(style, conventions.locale, step, zone))
            }
            Report::FilesWithMatch => Box::new(FileNames { style, listed: Listed::WithMatch }),
            Report::FilesWithoutMatch => {
                Box::new(FileNames { style, listed: Listed::WithoutMatch })
            }
            Report::Quiet if self.dialect.wants_files_without_match() => {
                Box::new(Quiet(Detail::EachInput))
            }
            Report::Quiet => Box::new(Quiet(Detail::AnyInput)),
        };
        if matches!(report, Report::Rows(_)) && !self.args.fields.fields.is_empty() {
            sinks = Box::new(FieldRows { inner: sinks, is_terminal: style.is_terminal });
        }
        if report.shows_text() && self.args.fields.keep_header {
            let role = if report == Report::Json { Role::Context } else { Role::Selected };
            sinks = Box::new(KeepingHeader { inner: sinks, role });
        }
        // JSON has its own totals.
        if let Some(format) = conventions.totals.filter(|_| report != Report::Json) {
            sinks = Box::new(Totals::new(sinks, format));
        }
        // Without lines, each match counts as a unit.
        if self.shows_engine_stats() || self.args.modes.hex {
            sinks = Box::new(CountingMatches(sinks));
        }
        sinks
    }
}
