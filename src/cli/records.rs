//! The flags that make records or sequences the unit of a search.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;

use anyhow::{Context, Result, ensure};
use clap::{ArgMatches, ValueEnum};

use super::headings::RECORDS;
use crate::frame::{LineEnds, Records};
use crate::frame::{LogEntries, Paragraphs};
use crate::locale::Locale;
use crate::matcher::{Boundary, Method, Rules};
use crate::output::Report;
use crate::pattern::{Bases, Pattern, Query, Syntax, Units};
use crate::search::{BinaryFiles, Config, MatchingLines, SequenceConfig, Sequences};

#[derive(clap::Args, Debug, Default)]
#[group(skip)]
pub struct RecordArgs {
    /// Select whole log entries or paragraphs, in place of lines
    #[arg(long, value_name = "KIND", help_heading = RECORDS)]
    records: Option<Kind>,
    /// Select whole records, of which one starts at each line that matches this extended regex
    #[arg(long, value_name = "REGEX", help_heading = RECORDS)]
    record_start: Option<OsString>,
    /// Select FASTA or FASTQ entries by their bases or their names; -o prints BED
    #[arg(long, value_name = "PART", help_heading = RECORDS)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "bases")]
    sequences: Option<Part>,
    /// Search for each pattern's reverse complement too
    #[arg(long, help_heading = RECORDS)]
    both_strands: bool,
    /// Give the letters of a pattern their IUPAC meanings, such as R for A or G
    #[arg(long, help_heading = RECORDS)]
    iupac: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Kind {
    Log,
    Paragraph,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Part {
    Bases,
    Names,
}

pub fn searches_bases(matches: &ArgMatches) -> bool {
    matches.get_one("sequences") == Some(&Part::Bases)
}

impl RecordArgs {
    fn searches_bases(&self) -> bool {
        self.sequences == Some(Part::Bases)
    }

    /// Completes a configuration to which the dialect has applied its defaults.
    pub fn adjust_config(&self, config: &mut Config) -> Result<()> {
        for (is_given, flag) in [(self.both_strands, "--both-strands"), (self.iupac, "--iupac")] {
            ensure!(!is_given || self.sequences.is_some(), "{flag} needs --sequences");
            ensure!(
                !is_given || self.searches_bases(),
                "{flag} cannot be used with --sequences=names"
            );
        }
        if self.sequences.is_some() {
            config.reading.sequences = true;
            (config.ends, config.binary_files) = (LineEnds::Newline, BinaryFiles::Text);
            // The matcher closes the ring, and its matches are shown within the entry.
            config.circular = false;
        }
        Ok(())
    }

    /// Compiles `query` for the chosen unit, and tells `config` what follows from that.
    pub fn compile(&self, query: &Query, config: &mut Config) -> Result<Pattern> {
        config.records = match (self.records, &self.record_start) {
            (Some(Kind::Log), _) => Some(&LogEntries),
            (Some(Kind::Paragraph), _) => Some(&Paragraphs),
            (None, Some(regex)) => {
                Some(matching_lines(regex.as_bytes(), query).context("--record-start")?)
            }
            (None, None) => None,
        };
        match (config.records, self.sequences) {
            (Some(_), _) => Query { units: Units::Records, ..*query }.compile(),
            (None, Some(_)) => self.compile_for_sequences(*query, config),
            (None, None) => query.compile(),
        }
    }

    fn compile_for_sequences(&self, mut query: Query, config: &mut Config) -> Result<Pattern> {
        let format = &config.format;
        let shows_spans = format.report.shows_text() && format.shows_first_match();
        let lists_matches = shows_spans || config.counts_matches || query.count_each;
        let (both_strands, iupac, counts_each) = (self.both_strands, self.iupac, query.count_each);
        let bases = Bases { both_strands, iupac, lists_matches, counts_each };
        let bases = self.searches_bases().then_some(bases);
        (query.method.ends, query.method.crlf) = (LineEnds::Newline, false);
        if let Some(bases) = bases {
            (query.units, query.method.rules.locale) = (Units::Bases(bases), Locale::Bytes);
            if format.report == Report::Matches && !query.invert {
                let conditions = query.conditions.iter().flat_map(|it| &it.patterns);
                let all = query.patterns.iter().chain(conditions);
                config.format.bed_names = Some(all.map(|pattern| pattern.to_vec()).collect());
                (config.format.presentation, config.format.line_number) = (None, false);
            }
        }
        let pattern = query.compile()?;
        let names_mark = |pattern: &&[u8]| {
            matches!(pattern.strip_prefix(b"^").unwrap_or(pattern), [b'>' | b'@', ..])
        };
        let config = SequenceConfig {
            bases,
            with_mark: query.patterns.iter().any(names_mark),
            invert: pattern.invert,
            shows_spans,
            max_line_size: config.max_line_size,
        };
        Ok(Pattern { matcher: Box::new(Sequences::new(pattern.matcher, config)), ..pattern })
    }
}

/// The records that start where `regex` matches. Flags such as `-i` and `-w` are not meant for it.
fn matching_lines(regex: &[u8], search: &Query) -> Result<&'static dyn Records> {
    let rules = Rules {
        ignore_case: false,
        boundary: Boundary::Anywhere,
        multiline: false,
        dot_all: false,
        ..search.method.rules
    };
    let patterns: Vec<_> = regex.split(|&byte| byte == b'\n').collect();
    let query = Query {
        method: Method { rules, overlapping: false, captures: false, ..search.method },
        ..Query::new(&patterns, Syntax::Extended)
    };
    Ok(Box::leak(Box::new(MatchingLines::new(query.compile()?.matcher, search.method.crlf))))
}
