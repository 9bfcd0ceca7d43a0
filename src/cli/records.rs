//! Applies the flags that make records or sequences the unit of a search.

use std::os::unix::ffi::OsStrExt;

use anyhow::{Context, Result};

use super::flags::{RecordKind, SequencePart, UnitArgs};
use crate::frame::{LineEnds, LogEntries, Paragraphs, UnitKind};
use crate::output::Report;
use crate::pattern::{Pattern, Query, SequenceField, SequenceOptions, Syntax, Units};
use crate::search::{BinaryFiles, Config};

impl UnitArgs {
    fn searches_bases(&self) -> bool {
        self.sequences == Some(SequencePart::Bases)
    }

    /// Completes a configuration to which the dialect has applied its defaults.
    pub fn adjust_config(&self, config: &mut Config) -> Result<()> {
        if self.sequences.is_some() {
            config.reading.unit_kind = UnitKind::sequences();
            (config.ends, config.binary_files) = (LineEnds::Newline, BinaryFiles::Text);
            // The matcher closes the ring, and its matches are shown within the entry.
            config.circular = false;
        }
        Ok(())
    }

    /// Compiles `query` for the chosen unit, and tells `config` what follows from that.
    pub fn compile(
        &self,
        query: &Query,
        start_syntax: Syntax,
        config: &mut Config,
    ) -> Result<Pattern> {
        config.reading.unit_kind = match (self.records, &self.record_start) {
            (Some(RecordKind::Log), _) => UnitKind::fixed(LogEntries),
            (Some(RecordKind::Paragraph), _) => UnitKind::fixed(Paragraphs),
            (None, Some(regex)) => {
                query.record_starts(regex.as_bytes(), start_syntax).context("--record-start")?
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
