//! The flags that make records or sequences the unit of a search.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;

use anyhow::{Context, Result, ensure};
use clap::{ArgMatches, ValueEnum};

use super::headings::RECORDS;
use crate::frame::{LineEnds, LogEntries, Paragraphs, UnitKind};
use crate::output::Report;
use crate::pattern::{Pattern, Query, SequenceField, SequenceOptions, Syntax, Units};
use crate::search::{BinaryFiles, Config};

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
            config.reading.unit_kind = UnitKind::sequences();
            (config.ends, config.binary_files) = (LineEnds::Newline, BinaryFiles::Text);
            // The matcher closes the ring, and its matches are shown within the entry.
            config.circular = false;
        }
        Ok(())
    }

    /// Compiles `query` for the chosen unit, and tells `config` what follows from that.
    pub fn compile(&self, query: &Query, config: &mut Config) -> Result<Pattern> {
        config.reading.unit_kind = match (self.records, &self.record_start) {
            (Some(Kind::Log), _) => UnitKind::fixed(LogEntries),
            (Some(Kind::Paragraph), _) => UnitKind::fixed(Paragraphs),
            (None, Some(regex)) => {
                query.record_starts(regex.as_bytes(), Syntax::Extended).context("--record-start")?
            }
            (None, None) if self.sequences.is_some() => {
                return self.compile_for_sequences(query, config);
            }
            (None, None) => return query.compile(),
        };
        Query { units: Units::Records, ..*query }.compile()
    }

    fn compile_for_sequences(&self, query: &Query, config: &mut Config) -> Result<Pattern> {
        let format = &mut config.format;
        let shows_spans = format.report.shows_text() && format.shows_first_match();
        let mut field = SequenceField::Names;
        if self.searches_bases() {
            field = SequenceField::Bases { both_strands: self.both_strands, iupac: self.iupac };
            if format.report == Report::Matches && !query.invert {
                let conditions = query.conditions.iter().flat_map(|it| &it.patterns);
                let all = query.patterns.iter().chain(conditions);
                format.bed_names = Some(all.map(|pattern| pattern.to_vec()).collect());
                (format.presentation, format.line_number) = (None, false);
            }
        }
        let Config { counts_matches, max_line_size, .. } = *config;
        query.compile_for_sequences(SequenceOptions {
            field,
            shows_spans,
            counts_matches,
            max_line_size,
        })
    }
}
