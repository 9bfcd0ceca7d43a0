//! Turns the options into the description of a search.

use std::io;
use std::path::{Path, PathBuf};

use super::builder::Search;
use super::error::SearchError;
use super::options::{Case, Records, Syntax};
use crate::frame::{LineEnds, Paragraphs, UnitKind};
use crate::index::{Cache, CachePurpose};
use crate::input::Reading;
use crate::locale::Locale;
use crate::matcher::{Boundary, Method, Rules};
use crate::pattern::{self, Pattern, Query, Units};
use crate::search::{Delivery, Description, Inputs, Tuning};
use crate::select::{
    BinaryFiles, BinaryRule, Limit, NulSearch, SelectRules, TimeFilter, TimeQuestion,
};
use crate::sink::Needs;
use crate::time::{LayoutOverrides, TimeRange, from_system_time, log_entries, system_zone};
use crate::walk::{Directories, Selection};

impl Search {
    pub(super) fn description(&self) -> Result<Description, SearchError> {
        if self.paths.is_empty() && self.readers.is_empty() {
            return Err(SearchError::NoInput);
        }
        let unit_kind = match self.records {
            Records::Lines => UnitKind::default(),
            Records::Log => log_entries(LayoutOverrides::default()),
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
        Ok(Description {
            inputs: Inputs {
                operands: self.paths.iter().map(|path| not_stdin(path)).collect(),
                selection: Selection { directories: Directories::Recurse, ..Selection::default() },
                ..Inputs::default()
            },
            pattern: self.compile(&unit_kind, &tuning)?,
            reading: Reading {
                decompress: true,
                windows_text: true,
                unit_kind,
                ..Reading::default()
            },
            rules: SelectRules { limit: Limit { max_count, ..Limit::default() }, ..self.rules()? },
            tuning,
            delivery: Delivery::AtOnce,
            index: self.index.as_ref().map(cache),
            hints: None,
            whole_input: None,
        })
    }

    fn has_range(&self) -> bool {
        self.since.is_some() || self.until.is_some()
    }

    fn rules(&self) -> Result<SelectRules, SearchError> {
        if !self.has_range() {
            return Ok(SelectRules::default());
        }
        let since = self.since.map_or(TimeRange::ALL.since, from_system_time);
        let until = self.until.map_or(TimeRange::ALL.until, from_system_time);
        if since >= until {
            return Err(SearchError::EmptyRange);
        }
        let zone = system_zone().map_err(|cause| SearchError::System(io::Error::other(cause)))?;
        let question = TimeQuestion {
            range: Some(TimeRange { since, until }),
            overrides: LayoutOverrides::default(),
            log_zone: zone.clone(),
            user_zone: zone,
        };
        Ok(SelectRules {
            filters: vec![Box::new(TimeFilter::new(question, Needs::default(), false))],
            binary: BinaryRule { files: BinaryFiles::Text, nuls: NulSearch::UnlessText },
            ..SelectRules::default()
        })
    }

    fn compile(&self, unit_kind: &UnitKind, tuning: &Tuning) -> Result<Pattern, SearchError> {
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
        let ends = if self.has_range() { LineEnds::NewlineOrNul } else { LineEnds::Newline };
        let width = tuning.vectors;
        let query = Query {
            invert: self.invert,
            smart_case: self.case == Case::Smart,
            units: if unit_kind.has_multiline_units() { Units::Records } else { Units::Lines },
            method: Method { rules, width, ends, crlf: true, ..Method::default() },
            ..Query::new(&patterns, syntax)
        };
        query.compile().map_err(|error| SearchError::Pattern(format!("{error:#}")))
    }
}

/// To the walk `-` is standard input, and to a program it is a file like any other.
fn not_stdin(path: &Path) -> PathBuf {
    if path.as_os_str() == "-" { Path::new(".").join(path) } else { path.into() }
}
