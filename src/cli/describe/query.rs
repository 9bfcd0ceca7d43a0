//! What is searched for, and in which units.

use std::env;

use anyhow::{Context, Result};

use super::request::Request;
use crate::cli::flags::{RecordKind, SequencePart};
use crate::cli::list_files::{ListReader, ListText};
use crate::frame::{Paragraphs, UnitKind, WholeFile};
use crate::matcher::{Boundary, Method, Rules, Sizes, StrategyName};
use crate::output::Template;
use crate::pattern::{
    Condition, MatchUse, Mode, NulMeaning, Pattern, PcreUse, Query, SequenceField, SequenceOptions,
    Units,
};
use crate::select::{EmptyMatches, NulSearch};
use crate::sink::{Counting, Detail, Needs, Spans};
use crate::sys::OsStrExt;
use crate::time::log_entries;

impl Request<'_> {
    /// The lists of `--not-file`.
    pub fn lists_to_leave_out(&self) -> Result<Vec<ListText>> {
        let reader = ListReader { args: self.args, messages: self.messages };
        self.args.patterns.not_file.iter().map(|path| reader.read(path)).collect()
    }

    /// `--and` and `--not`, each split at its newlines, and then the `lists_to_leave_out`.
    pub fn conditions<'c>(&'c self, lists: &'c [ListText]) -> Vec<Condition<'c>> {
        let flags = &self.args.patterns;
        let given =
            flags.and.iter().map(|it| (it, true)).chain(flags.not.iter().map(|it| (it, false)));
        let lines = |text| <[u8]>::split(text, |&byte| byte == b'\n').collect();
        given
            .map(|(text, must_match)| Condition { patterns: lines(text.as_bytes()), must_match })
            .chain(lists.iter().map(|list| {
                let patterns = list.lines().filter(|line| !line.trim_ascii().is_empty()).collect();
                Condition { patterns, must_match: false }
            }))
            .collect()
    }

    pub fn query<'q>(
        &self,
        patterns: &'q [&'q [u8]],
        conditions: &'q [Condition<'q>],
    ) -> Result<Query<'q>> {
        let (args, flags, binary) = (self.args, &self.args.patterns, self.binary_rule());
        let (modes, is_circular) = (&args.modes, args.modes.circular);
        let (mode, strings_only) = match (modes.fuzzy, modes.mismatches) {
            (Some(max_edits), _) => (Mode::Fuzzy { max_edits }, Some("--fuzzy")),
            (_, Some(most)) => (Mode::Mismatches { most, is_circular }, Some("--mismatches")),
            _ if is_circular => (Mode::Circular, Some("--circular")),
            _ if modes.rotations => (Mode::Rotations, Some("--rotations")),
            _ if modes.grid.is_some() => (Mode::Exact, Some("--grid")),
            _ => (Mode::Exact, flags.overlapping.then_some("--overlapping")),
        };
        let nuls_are_binary = binary.files.is_noted() && binary.nuls != NulSearch::UnlessText;
        Ok(Query {
            conditions,
            invert: flags.invert_match,
            count_each: args.output.count_per_pattern,
            smart_case: flags.smart_case,
            normalize: flags.normalize,
            pcre: match (flags.no_pcre2, flags.auto_hybrid_regex) {
                (_, true) => PcreUse::OnAnyError,
                (true, false) => PcreUse::Never,
                (false, false) => PcreUse::WhenNeeded,
            },
            nuls: if nuls_are_binary { NulMeaning::Binary } else { NulMeaning::Ordinary },
            mode,
            usage: if args.presentation.replace.is_some() {
                MatchUse::Replaced
            } else {
                MatchUse::Shown
            },
            strings_only,
            method: self.method(patterns)?,
            ..Query::new(patterns, self.conventions.syntax)
        })
    }

    fn method(&self, patterns: &[&[u8]]) -> Result<Method> {
        let (args, flags) = (self.args, &self.args.patterns);
        let boundary = match (flags.line_regexp, flags.word_regexp) {
            (true, _) => Boundary::Line,
            (false, true) => Boundary::Word,
            (false, false) => Boundary::Anywhere,
        };
        let (replacement, null_data) =
            (args.presentation.replace.as_deref(), args.reading.null_data);
        Ok(Method {
            engine: args.speed.engine.unwrap_or_default(),
            width: self.tuning.vectors,
            rules: Rules {
                locale: self.conventions.locale,
                ignore_case: flags.ignore_case,
                boundary,
                null_data,
                unicode_words: false,
                cr_ends_line: false,
                multiline: flags.multiline,
                dot_all: flags.multiline && flags.multiline_dotall,
            },
            strategy: strategy()?,
            sizes: Sizes { compiled: args.speed.regex_size_limit, dfa: args.speed.dfa_size_limit },
            ends: self.line_ends(),
            captures: args.fields.wording().is_some_and(|it| it.may_name_group(patterns))
                || replacement.is_some_and(|text| Template::needs_groups(text.as_bytes())),
            crlf: self.reading(UnitKind::default()).has_crlf() && !null_data,
            lists_empty_matches: self.conventions.empty_matches != EmptyMatches::None,
            overlapping: flags.overlapping || args.modes.grid.is_some(),
        })
    }

    pub(super) fn unit_kind(&self, query: &Query) -> Result<UnitKind> {
        let units = &self.args.units;
        Ok(match (units.records, &units.record_start) {
            (Some(RecordKind::Log), _) => log_entries(self.args.time.overrides()),
            (Some(RecordKind::Paragraph), _) => UnitKind::fixed(Paragraphs),
            (Some(RecordKind::File), _) => UnitKind::fixed(WholeFile),
            (None, Some(regex)) => query
                .record_starts(regex.as_bytes(), self.conventions.inner_syntax)
                .context("--record-start")?,
            (None, None) if units.sequences.is_some() => UnitKind::sequences(),
            (None, None) => UnitKind::default(),
        })
    }

    /// Compiles `query` for units of this kind, and for a sink with these needs.
    pub(super) fn compile(
        &self,
        query: &Query,
        unit_kind: &UnitKind,
        needs: Needs,
    ) -> Result<Pattern> {
        let units = &self.args.units;
        let field = match units.sequences {
            Some(SequencePart::Bases) => {
                SequenceField::Bases { both_strands: units.both_strands, iupac: units.iupac }
            }
            Some(SequencePart::Names) => SequenceField::Names,
            Some(SequencePart::Ids) => SequenceField::Ids,
            None if unit_kind.has_multiline_units() => {
                let only_selects = !needs.detail.has_text() && needs.counting == Counting::Units;
                let usage = if only_selects { MatchUse::None } else { query.usage };
                return Query { units: Units::Records, usage, ..*query }.compile();
            }
            None => return query.compile(),
        };
        query.compile_for_sequences(SequenceOptions {
            field,
            shows_spans: needs.spans != Spans::None,
            counts_matches: needs.counting != Counting::Units || needs.detail == Detail::Sites,
            max_line_size: self.tuning.max_line_size,
        })
    }
}

/// The strategy that `ZGREP_STRATEGY` forces on regular expressions, for tests and measurements.
fn strategy() -> Result<Option<StrategyName>> {
    let name = env::var("ZGREP_STRATEGY").ok().filter(|name| !name.is_empty() && name != "auto");
    name.map(|name| name.parse().with_context(|| format!("ZGREP_STRATEGY is '{name}'"))).transpose()
}
