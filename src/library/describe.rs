//! Turns the options into the description of a search.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use super::builder::Search;
use super::error::SearchError;
use super::options::{Case, Records, Syntax};
use crate::field::{Comparing, Question};
use crate::frame::{LineEnds, Paragraphs, UnitKind};
use crate::index::{Cache, CachePurpose};
use crate::input::Reading;
use crate::locale::Locale;
use crate::matcher::{Boundary, Method, Rules};
use crate::pattern::{self, Pattern, Query, Units};
use crate::search::{Delivery, Description, Inputs, Tuning};
use crate::select::{
    BinaryFiles, BinaryRule, FieldFilter, Limit, NulSearch, SelectRules, TimeFilter, TimeQuestion,
};
use crate::sink::{Detail, Needs, Spans};
use crate::sys;
use crate::time::{
    LayoutOverrides, TimeFormat, TimeRange, TimeZone, from_system_time, log_entries, parse_zone,
    system_zone,
};
use crate::walk::{Directories, Selection};

impl Search {
    pub(super) fn description(&self) -> Result<Description, SearchError> {
        if self.paths.is_empty() && self.readers.is_empty() {
            return Err(SearchError::NoInput);
        }
        let overrides = self.overrides()?;
        let mut unit_kind = match self.records {
            Records::Lines => UnitKind::default(),
            Records::Log => log_entries(overrides.clone()),
            Records::Paragraphs => UnitKind::fixed(Paragraphs),
        };
        let tuning =
            Tuning { threads: Some(self.threads).filter(|&it| it > 0), ..Tuning::default() };
        let cache = |directory: &PathBuf| {
            Cache::new(
                Some(directory.clone()),
                Cache::SIZE,
                Cache::BLOCK_SIZE,
                CachePurpose::Search,
            )
        };
        let max_count = if self.last == Some(0) { 0 } else { u64::MAX };
        let pattern = self.compile(&tuning)?;
        let fields = self.field_question(&pattern, &tuning)?;
        if let Some(fields) = fields.clone().filter(|_| self.records == Records::Lines) {
            unit_kind = fields.unit_kind();
        }
        Ok(Description {
            inputs: Inputs {
                operands: self.paths.iter().map(|path| not_stdin(path)).collect(),
                selection: Selection { directories: Directories::Recurse, ..Selection::default() },
                ..Inputs::default()
            },
            pattern,
            reading: Reading {
                decompress: true,
                windows_text: true,
                unit_kind,
                ..Reading::default()
            },
            rules: SelectRules {
                limit: Limit { max_count, ..Limit::default() },
                ..self.rules(fields, overrides)?
            },

            tuning,
            delivery: Delivery::AtOnce,
            index: self.index.as_ref().map(cache),
            hints: None,
            whole_input: None,
        })
    }

    /// What each hit is to have.
    pub(super) fn needs(&self) -> Needs {
        Needs {
            detail: Detail::Units,
            spans: Spans::All,
            line_numbers: true,
            offsets: true,
            binary_text: true,
            times: self.times || self.merge || self.fields.names_time(),
            ..Needs::default()
        }
    }

    fn overrides(&self) -> Result<LayoutOverrides, SearchError> {
        let parse = |text: &String| {
            let malformed = |cause| SearchError::Time(format!("the time format '{text}': {cause}"));
            TimeFormat::new(text).map(Arc::new).map_err(malformed)
        };
        let format = self.time_format.as_ref().map(parse).transpose()?;
        Ok(LayoutOverrides { format, field: self.time_field.clone() })
    }

    fn has_range(&self) -> bool {
        self.since.is_some() || self.until.is_some()
    }

    fn asks_about_fields(&self) -> bool {
        !self.fields.tests.is_empty() || !self.fields.printed.is_empty()
    }

    fn field_question(
        &self,
        pattern: &Pattern,
        tuning: &Tuning,
    ) -> Result<Option<Arc<Question>>, SearchError> {
        let ignore_case = self.case == Case::Insensitive;
        let rules = Rules { locale: Locale::Utf8, ignore_case, ..Rules::default() };
        let comparing = Comparing {
            syntax: pattern::Syntax::Rust,
            method: Method { rules, width: tuning.vectors, ..Method::default() },
            read_list: &|path| Ok(fs::read(sys::path(path))?),
        };
        let question =
            || Question::new(&self.fields, &comparing, &pattern.group_names).map(Arc::new);
        let question = self.asks_about_fields().then(question).transpose();
        question.map_err(|error| SearchError::Field(format!("{error:#}")))
    }

    fn rules(
        &self,
        fields: Option<Arc<Question>>,
        overrides: LayoutOverrides,
    ) -> Result<SelectRules, SearchError> {
        let needs = self.needs();
        let time = (self.has_range() || needs.times)
            .then(|| self.time_question(&overrides))
            .transpose()?;
        let zone = time.as_ref().map_or(TimeZone::UTC, |time| time.user_zone.clone());
        let time = time.map(|it| Box::new(TimeFilter::new(it, needs, false)) as _);
        let fields = fields.map(|it| Box::new(FieldFilter::new(it, overrides, zone)) as _);
        let filters = Vec::from_iter(time.into_iter().chain(fields));
        if filters.is_empty() {
            return Ok(SelectRules::default());
        }
        let binary = BinaryRule { files: BinaryFiles::Text, nuls: NulSearch::UnlessText };
        Ok(SelectRules { filters, binary, ..SelectRules::default() })
    }

    fn time_question(&self, overrides: &LayoutOverrides) -> Result<TimeQuestion, SearchError> {
        let since = self.since.map_or(TimeRange::ALL.since, from_system_time);
        let until = self.until.map_or(TimeRange::ALL.until, from_system_time);
        if since >= until {
            return Err(SearchError::EmptyRange);
        }
        let zone = system_zone().map_err(|cause| SearchError::System(io::Error::other(cause)))?;
        let log_zone = match &self.timezone {
            Some(name) => {
                parse_zone(name).map_err(|cause| SearchError::Time(format!("{name}: {cause}")))?
            }
            None => zone.clone(),
        };
        Ok(TimeQuestion {
            range: self.has_range().then_some(TimeRange { since, until }),
            overrides: overrides.clone(),
            log_zone,
            user_zone: zone,
        })
    }

    fn compile(&self, tuning: &Tuning) -> Result<Pattern, SearchError> {
        let syntax = match self.syntax {
            Syntax::Rust => pattern::Syntax::Rust,
            Syntax::Fixed => pattern::Syntax::Fixed,
            Syntax::Basic => pattern::Syntax::Basic,
            Syntax::Extended => pattern::Syntax::Extended,
            Syntax::Perl => pattern::Syntax::Perl,
        };
        // As in grep, a newline in a pattern starts another.
        let is_newline = |&byte: &u8| byte == b'\n' && self.syntax != Syntax::Rust;
        let mut patterns: Vec<&[u8]> =
            self.patterns.iter().flat_map(|it| it.split(is_newline)).collect();
        let is_left_out = patterns.is_empty();
        patterns.extend(is_left_out.then_some(&b""[..]));
        let rules = Rules {
            locale: Locale::Utf8,
            ignore_case: self.case == Case::Insensitive,
            boundary: if self.whole_words && !is_left_out {
                Boundary::Word
            } else {
                Boundary::Anywhere
            },
            ..Rules::default()
        };
        // The entry after a run of NULs must start a line, or its stamp would be missed.
        let is_of_logs = self.has_range() || self.needs().times || self.asks_about_fields();
        let ends = if is_of_logs { LineEnds::NewlineOrNul } else { LineEnds::Newline };
        let width = tuning.vectors;
        let has_records = self.records != Records::Lines || self.asks_about_fields();
        let captures = self.fields.may_name_group(&patterns);
        let query = Query {
            invert: self.invert,
            smart_case: self.case == Case::Smart,
            units: if has_records { Units::Records } else { Units::Lines },
            method: Method { rules, width, ends, captures, crlf: true, ..Method::default() },
            ..Query::new(&patterns, syntax)
        };
        query.compile().map_err(|error| SearchError::Pattern(format!("{error:#}")))
    }
}

/// To the walk `-` is standard input, and to a program it is a file like any other.
fn not_stdin(path: &Path) -> PathBuf {
    if path.as_os_str() == "-" { Path::new(".").join(path) } else { path.into() }
}
