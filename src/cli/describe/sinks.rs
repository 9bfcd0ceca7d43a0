//! The sink that prints the report, and the ones around it.

use super::request::Request;
use crate::cli::dialect::ByteOrderMark;
use crate::cli::report::Report;
use crate::output::{
    Bed, Counted, CountingMatches, Counts, FieldRows, FileNames, Histogram, Json, KeepingHeader,
    Listed, PatternCounts, Quiet, Replacing, Rows, Template, Totals, Unmarked,
};
use crate::pattern::{Pattern, Query};
use crate::sink::{Detail, Role, SinkFactory};
use crate::sys::OsStrExt;

pub type Sinks<'a> = Box<dyn SinkFactory + 'a>;

impl Request<'_> {
    /// The sinks for `pattern`, which was compiled from `query`.
    pub fn sinks<'s>(&'s self, query: &Query<'s>, pattern: &Pattern) -> Sinks<'s> {
        let report =
            if self.counts_spanning_matches(pattern) { Report::MatchCount } else { self.report };
        let mut sinks = self.printer(report, query);
        if let Some(text) = self.args.presentation.replace.as_ref().filter(|_| report.shows_text())
        {
            let template = Template::parse(text.as_bytes(), &pattern.group_names);
            sinks = Box::new(Replacing { inner: sinks, template });
        }
        if self.conventions.byte_order_mark == ByteOrderMark::Dropped {
            sinks = Box::new(Unmarked(sinks));
        }
        sinks
    }

    /// Whether `--count` counts matches. As in ripgrep, the lines of one are not several findings.
    pub(super) fn counts_spanning_matches(&self, pattern: &Pattern) -> bool {
        self.report == Report::UnitCount && pattern.spans_lines && !pattern.invert
    }

    /// The sinks that can be made before the pattern is compiled: all that print.
    pub(super) fn printer<'s>(&'s self, report: Report, query: &Query<'s>) -> Sinks<'s> {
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
