//! Compiles a query for the entries of FASTA and FASTQ.

use anyhow::Result;

use crate::frame::LineEnds;
use crate::locale::Locale;
use crate::pattern::query::{Pattern, Query, Units};
use crate::pattern::sequence::{Bases, SequenceConfig, Sequences};

/// What the patterns are matched against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SequenceField {
    Bases { both_strands: bool, iupac: bool },
    Names,
}

#[derive(Clone, Copy, Debug)]
pub struct SequenceOptions {
    pub field: SequenceField,
    /// Whether the output shows where in an entry a match is.
    pub shows_spans: bool,
    pub counts_matches: bool,
    pub max_line_size: usize,
}

impl Query<'_> {
    /// The pattern for inputs that are framed by `UnitKind::sequences`.
    pub fn compile_for_sequences(&self, options: SequenceOptions) -> Result<Pattern> {
        let SequenceOptions { field, shows_spans, counts_matches, max_line_size } = options;
        let (mut query, counts_each) = (*self, self.count_each);
        let lists_matches = shows_spans || counts_matches || counts_each;
        let bases = match field {
            SequenceField::Bases { both_strands, iupac } => {
                Some(Bases { both_strands, iupac, lists_matches, counts_each })
            }
            SequenceField::Names => None,
        };
        (query.method.ends, query.method.crlf) = (LineEnds::Newline, false);
        query.units = bases.map_or(Units::Lines, Units::Bases);
        if bases.is_some() {
            query.method.rules.locale = Locale::Bytes;
        }
        let pattern = query.compile()?;
        let names_mark = |pattern: &&[u8]| {
            matches!(pattern.strip_prefix(b"^").unwrap_or(pattern), [b'>' | b'@', ..])
        };
        let with_mark = query.patterns.iter().any(names_mark);
        let config =
            SequenceConfig { bases, with_mark, invert: pattern.invert, shows_spans, max_line_size };
        Ok(Pattern { matcher: Box::new(Sequences::new(pattern.matcher, config)), ..pattern })
    }
}
