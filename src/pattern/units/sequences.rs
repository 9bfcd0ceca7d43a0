//! Compiles a query for the entries of FASTA and FASTQ.

use std::borrow::Cow;

use anyhow::Result;

use crate::frame::LineEnds;
use crate::locale::Locale;
use crate::matcher::Boundary;
use crate::pattern::query::{Condition, Pattern, Query, Syntax, Units};
use crate::pattern::sequence::{Bases, EntryPart, SequenceConfig, Sequences};

/// What the patterns are matched against.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SequenceField {
    Bases { both_strands: bool, iupac: bool },
    Names,
    Ids,
}

#[derive(Clone, Copy, Debug)]
pub struct SequenceOptions {
    pub field: SequenceField,
    /// Whether the output shows where in an entry a match is.
    pub shows_spans: bool,
    /// Whether each match is counted, or listed as a site.
    pub counts_matches: bool,
    pub max_line_size: usize,
}

impl Query<'_> {
    /// The pattern for inputs that are framed by `UnitKind::sequences`.
    pub fn compile_for_sequences(&self, options: SequenceOptions) -> Result<Pattern> {
        let SequenceOptions { field, shows_spans, counts_matches, max_line_size } = options;
        let mut query = Query { units: Units::Lines, ..*self };
        (query.method.ends, query.method.crlf) = (LineEnds::Newline, false);
        let (pattern, part) = match field {
            SequenceField::Bases { both_strands, iupac } => {
                let lists_matches = shows_spans || counts_matches || self.count_each;
                let keeps_repeats = self.count_each || !self.names.is_empty();
                let bases = Bases { both_strands, iupac, lists_matches, keeps_repeats };
                (query.units, query.method.rules.locale) = (Units::Bases(bases), Locale::Bytes);
                (query.compile()?, EntryPart::Bases { reads_u_as_t: bases.reads_u_as_t() })
            }
            SequenceField::Names => query.compile_for_headers()?,
            SequenceField::Ids => (
                Query { units: Units::Ids, syntax: Syntax::Fixed, ..query }.compile()?,
                EntryPart::Id,
            ),
        };
        let config = SequenceConfig { part, invert: pattern.invert, shows_spans, max_line_size };
        // The matcher closes the ring, and its matches are shown within the entry.
        Ok(Pattern {
            matcher: Box::new(Sequences::new(pattern.matcher, config)),
            wraps: false,
            ..pattern
        })
    }

    /// Headers are searched with their `>` or `@` only if a pattern starts with one. The other patterns
    /// must then still match at the start of the name.
    fn compile_for_headers(&self) -> Result<(Pattern, EntryPart)> {
        let lists = || self.conditions.iter().map(|it| &it.patterns[..]).chain([self.patterns]);
        let (is_marked, is_whole) =
            (|it: &&[u8]| self.mark_in(it).is_some(), self.method.rules.boundary == Boundary::Line);
        let mut all = lists().flatten();
        let with_mark = if is_whole { all.all(is_marked) } else { all.any(is_marked) };
        let adapted: Vec<Vec<_>> = lists()
            .map(|list| list.iter().map(|it| self.for_headers(it, with_mark)).collect())
            .collect();
        let mut lists =
            adapted.iter().map(|list| list.iter().map(AsRef::as_ref).collect::<Vec<_>>());
        let conditions = self.conditions.iter().zip(lists.by_ref());
        let conditions = &conditions
            .map(|(old, patterns)| Condition { patterns, must_match: old.must_match })
            .collect::<Vec<_>>();
        let patterns = &lists.next().unwrap_or_default();
        Ok((Query { patterns, conditions, ..*self }.compile()?, EntryPart::Header { with_mark }))
    }

    fn starts_with_anchor(&self, pattern: &[u8]) -> bool {
        pattern.starts_with(b"^") && !matches!(self.syntax, Syntax::Fixed | Syntax::RustFixed)
    }

    /// The position of the `>` or `@` that `pattern` starts with.
    fn mark_in(&self, pattern: &[u8]) -> Option<usize> {
        let at = usize::from(self.starts_with_anchor(pattern));
        matches!(pattern.get(at), Some(b'>' | b'@')).then_some(at)
    }

    /// `pattern` as it must be for headers that are searched `with_mark`, or without.
    fn for_headers<'p>(&self, pattern: &'p [u8], with_mark: bool) -> Cow<'p, [u8]> {
        match self.mark_in(pattern) {
            Some(at) if !with_mark => [&pattern[..at], &pattern[at + 1..]].concat().into(),
            None if with_mark && self.starts_with_anchor(pattern) => {
                [b"^[>@]", &pattern[1..]].concat().into()
            }
            _ => pattern.into(),
        }
    }
}
