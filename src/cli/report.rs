//! Which kind of output the flags ask for.

use super::flags::{Args, SequencePart};
use crate::output::RowsOf;
use crate::time::TimeStep;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Report {
    Rows(RowsOf),
    Json,
    Bed,
    Diff,
    UnitCount,
    MatchCount,
    CountPerPattern,
    CountBy,
    /// With its step, if one was given.
    Histogram(Option<TimeStep>),
    FilesWithMatch,
    FilesWithoutMatch,
    Quiet,
}

impl Report {
    /// Of several such flags, the one that prints least wins, as in grep.
    pub fn of(args: &Args) -> Self {
        let (output, invert) = (&args.output, args.patterns.invert_match);
        let searches_bases = args.units.sequences == Some(SequencePart::Bases);
        let chosen = [
            (output.quiet, Self::Quiet),
            (output.files_with_matches, Self::FilesWithMatch),
            (output.files_without_match, Self::FilesWithoutMatch),
            (!args.fields.count_by.is_empty(), Self::CountBy),
            (args.time.histogram.is_some(), Self::Histogram(args.time.histogram.flatten())),
            (output.count_per_pattern, Self::CountPerPattern),
            // The lines that `-v` selects hold no matches, so those lines are counted.
            (output.count || output.count_matches && invert, Self::UnitCount),
            (output.count_matches, Self::MatchCount),
            (args.presentation.diff, Self::Diff),
            (output.json, Self::Json),
            (args.modes.hex, Self::Rows(RowsOf::Hex)),
            (output.excerpt.is_some(), Self::Rows(RowsOf::Excerpts(output.excerpt.unwrap_or(0)))),
            (output.only_matching && searches_bases && !invert, Self::Bed),
            (output.only_matching, Self::Rows(RowsOf::Matches)),
            (args.presentation.vimgrep, Self::Rows(RowsOf::LinePerMatch)),
        ];
        let first = chosen.into_iter().find_map(|(is_given, report)| is_given.then_some(report));
        first.unwrap_or(Self::Rows(RowsOf::Lines))
    }

    /// Whether the output shows the input's text.
    pub fn shows_text(self) -> bool {
        matches!(self, Self::Rows(_) | Self::Json | Self::Bed | Self::Diff)
    }
}
