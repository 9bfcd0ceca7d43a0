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
const READERS: &[&str] = &["since", "until", "histogram", "merge", "records"];

flag_group! {
    heading: "Time";
    pub struct TimeArgs {
        /// Keep what was logged at TIME or later; for example '2026-03-02 10:30', yesterday or 2h
        since: Option<String> = flag("since", Third).value("TIME", values::string).everyday()
            .needs(LOG_LINES).pattern(Optional);
        /// Keep what was logged before TIME
        until: Option<String> = flag("until", Third).value("TIME", values::string)
            .needs(LOG_LINES).pattern(Optional);
        /// Count the selected lines in each STEP of time; for example 1m or 1d
        histogram: Option<Option<TimeStep>> = flag("histogram", Third)
            .optional_value("STEP", || step.into(), "auto")
            .needs(&[Lines, LineEdges, StoredText, SelectedUnits, OutputChoice, InputOrder])
            .removes(&[OutputChoice, ResultsPerFile, WholeLines, Rows]).pattern(Optional);
        /// Take timestamps without a zone to be in ZONE, such as UTC; the default is $TZ
        timezone: Option<TimeZone> = flag("timezone", Third).value("ZONE", || parse_zone.into())
            .requires(&["since", "until", "histogram", "merge"]);
        /// Read timestamps by strptime's codes; for example '%d/%m/%Y %H:%M:%S'
        time_format: Option<TimeFormat> = flag("time-format", Third)
            .value("FORMAT", || TimeFormat::new.into()).requires(READERS);
        /// Take the time from the key or the column called NAME
        time_field: Option<String> = flag("time-field", Third).value("NAME", values::string)
            .requires(READERS);
    }
}
