//! The flags that go by the times of a log.

use super::capability::Capability::{self, *};
use super::declaration::PatternNeed::Optional;
use super::declaration::Release::*;
use super::declaration::flag;
use super::group::flag_group;
use crate::cli::values;
use crate::time::{TimeFormat, TimeStep, TimeZone, parse_zone};

/// `None` stands for a step that fits a screen.
fn step(text: &str) -> Result<Option<TimeStep>, String> {
    (text != "auto").then(|| TimeStep::parse(text)).transpose()
}

/// What a flag needs in order to judge lines by their times.
const LOG_LINES: &[Capability] = &[Lines, LineEdges, StoredText];

/// The flags that read timestamps.
const READERS: &[&str] =
    &["since", "until", "histogram", "merge", "records", "where", "fields", "count-by"];

flag_group! {
    heading: "Logs: time";
    pub struct TimeArgs {
        /// Keep only what was logged since TIME, such as 2h or '2026-03-02 10:30'; TIME may also be
        /// today, yesterday, a time of today, @SECONDS, or a timestamp copied from a log
        since: Option<String> = flag("since", Third).value("TIME", values::string).everyday()
            .needs(LOG_LINES).pattern(Optional);
        /// Keep only what was logged before TIME
        until: Option<String> = flag("until", Third).value("TIME", values::string).zg_everyday()
            .needs(LOG_LINES).pattern(Optional);
        /// Count the selected lines over time; STEP is a length such as 1m or 1d, and by default one
        /// that fits the result on a screen
        histogram: Option<Option<TimeStep>> = flag("histogram", Third).zg_everyday()
            .optional_value("STEP", || step.into(), "auto")
            .needs(&[Lines, LineEdges, StoredText, SelectedUnits, OutputChoice, InputOrder])
            .removes(&[OutputChoice, ResultsPerFile, WholeLines, Rows]).pattern(Optional);
        /// Take timestamps that name no time zone to be in ZONE, such as UTC; the default is $TZ
        timezone: Option<TimeZone> = flag("timezone", Third).value("ZONE", || parse_zone.into())
            .requires(READERS);
        /// Read timestamps in FORMAT, which has the codes of strptime, as in '%d/%m/%Y %H:%M:%S'; by
        /// default the format is recognised
        time_format: Option<TimeFormat> = flag("time-format", Third)
            .value("FORMAT", || TimeFormat::new.into()).requires(READERS);
        /// Take the time from the key or the column called NAME
        time_field: Option<String> = flag("time-field", Third).value("NAME", values::string)
            .requires(READERS);
    }
}
