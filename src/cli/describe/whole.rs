//! Puts the parts together.

use anyhow::Result;

use super::request::Request;
use crate::cli::flags::SequencePart;
use crate::cli::report::Report;
use crate::modes::grid::GridSearch;
use crate::output::RowsOf;
use crate::pattern::{Query, Units};
use crate::search::{Description, Hints, Inputs, MotifLetters, WholeInput};
use crate::select::{BinaryFiles, SelectRules};

impl Request<'_> {
    pub fn description(&self, inputs: Inputs, query: &Query) -> Result<Description> {
        let mut unit_kind = self.unit_kind(query)?;
        let finds_rows = self.args.fields.are_given()
            && !unit_kind.has_multiline_units()
            && !query.method.rules.multiline
            && !self.args.index.is_command();
        let query =
            &Query { units: if finds_rows { Units::Records } else { query.units }, ..*query };
        let needs = self.ordered(self.report, query, self.args.order.last).needs();
        let pattern = self.compile(query, &unit_kind, needs)?;
        let is_search = !self.args.index.is_command();
        let question = self.field_question(query, &pattern)?;
        if let Some(question) = question.clone().filter(|_| finds_rows) {
            unit_kind = question.unit_kind();
        }
        Ok(Description {
            inputs,
            reading: self.reading(unit_kind),
            rules: match is_search {
                true => self.rules(&pattern, question, needs)?,
                false => SelectRules { binary: self.binary_rule(), ..SelectRules::default() },
            },
            pattern,
            tuning: self.tuning,
            delivery: self.delivery(),
            index: self.args.index.cache()?,
            hints: self.hints(query).filter(|_| is_search),
            whole_input: self.whole_input(),
        })
    }

    fn hints(&self, query: &Query) -> Option<Hints> {
        let required =
            query.conditions.iter().filter(|it| it.must_match).flat_map(|it| &it.patterns);
        let is_beyond_ascii = |text: &&[u8]| !text.is_ascii() && str::from_utf8(text).is_ok();
        let needs_utf8 = query.patterns.iter().chain(required).any(is_beyond_ascii);
        let is_silent = self.args.output.no_messages || self.report == Report::Quiet;
        let units = &self.args.units;
        let has_capital = || query.patterns.iter().any(|it| it.iter().any(u8::is_ascii_uppercase));
        let motifs = (units.sequences == Some(SequencePart::Bases)).then(|| {
            let ignores_case =
                if query.smart_case { !has_capital() } else { query.method.rules.ignore_case };
            MotifLetters::of(query.patterns, units.iupac, ignores_case)
        });
        let names_end =
            |text: &&[u8]| text.contains(&b'$') || text.windows(2).any(|it| it == b"\\n");
        let has_line_end = !self.args.reading.binary
            && (self.args.patterns.line_regexp || query.patterns.iter().any(names_end));
        (!is_silent).then_some(Hints {
            takes_bytes: self.binary_rule().files == BinaryFiles::Text,
            needs_utf8,
            has_line_end,
            normalizes: query.normalize,
            motifs,
        })
    }

    fn whole_input(&self) -> Option<Box<dyn WholeInput>> {
        Some(Box::new(GridSearch {
            directions: self.args.modes.grid?,
            locale: self.conventions.locale,
            style: self.style.clone(),
            lists_finds: self.report == Report::Rows(RowsOf::Lines),
            draws_grid: self.style.is_terminal && !self.args.presentation.plain,
        }))
    }
}
