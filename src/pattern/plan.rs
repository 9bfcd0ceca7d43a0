//! Compiles a query: parses its lists of patterns, and puts their matchers together.

use std::borrow::Cow;

use anyhow::{Result, ensure};

use super::alternatives::MatcherBuilder;
use super::combine::by_record::ByRecord;
use super::combine::condition::CompiledCondition;
use super::combine::conditions::Conditions;
use super::combine::conditions_across_lines::ConditionsAcrossLines;
use super::combine::long_record::LongRecord;
use super::combine::normalized::{Normalized, composed};
use super::combine::within_unit::WithinUnit;
use super::parse::{self, Parsed};
use super::query::{Condition, MatchUse, NulMeaning, Pattern, Query, Syntax, Units};
use crate::frame::LineEnds;
use crate::matcher::{Boundary, Matcher, Overlaps};

impl Query<'_> {
    pub fn compile(&self) -> Result<Pattern> {
        parse::check_encoding(self)?;
        if self.normalize { self.compile_normalized() } else { self.compile_as_given() }
    }

    fn compile_as_given(&self) -> Result<Pattern> {
        let conditions = self.conditions.iter().map(|it| Parsed::new(&it.patterns, self));
        let own = self.parse_own_patterns()?;
        let conditions = conditions.collect::<Result<Vec<_>>>()?;
        own.iter().try_for_each(|parsed| parsed.check_can_match(self.nuls))?;
        let reaches_line_ends = own.iter().chain(&conditions).any(Parsed::reaches_line_ends);
        let ends = match (self.method.ends, self.nuls) {
            (LineEnds::NewlineOrNul, NulMeaning::Binary) if reaches_line_ends => LineEnds::Newline,
            (ends, _) => ends,
        };

        let mut builder = MatcherBuilder::new(self, ends);
        let mut matcher = builder.own_patterns(own)?;
        let group_names = std::mem::take(&mut builder.group_names);
        // A chunk is whole records, so to the search a match within one spans nothing.
        let spans_lines = matcher.across_lines().is_some() && self.units != Units::Records;
        let others = self.compile_conditions(conditions, &mut builder)?;
        // Normalized text need not hold the strings as they are spelled here.
        let is_in_records = self.units == Units::Records && !self.normalize;
        let required = others.iter().filter(|it| it.must_match && is_in_records);
        let required_elsewhere = required.map(|it| it.matcher.requirement()).collect();
        // Across lines the matcher finds the lines to leave out under `-v`, as it does alone.
        let invert = self.invert && (spans_lines || others.is_empty());
        let matcher = match (spans_lines, others.is_empty()) {
            (true, true) => matcher,
            (true, false) => Box::new(ConditionsAcrossLines::new(matcher, others, self.invert)),
            (false, true) => self.for_units(matcher),
            (false, false) => self.with_conditions(matcher, others),
        };
        Ok(Pattern {
            matcher,
            invert,
            spans_lines,
            matches_everything: matches!(self.patterns, [[]])
                && self.conditions.is_empty()
                && self.method.rules.boundary == Boundary::Anywhere
                && self.mode == super::query::Mode::Exact,
            wraps: self.mode == super::query::Mode::Circular,
            reaches_line_ends,
            ends,
            required_elsewhere,
            is_filtered: builder.is_filtered(),
            algorithms: builder.algorithms,
            plans: builder.plans,
            group_names,
            warnings: builder.warnings,
        })
    }

    /// One list, or one for each pattern where they are counted apart.
    fn parse_own_patterns(&self) -> Result<Vec<Parsed<'_>>> {
        let is_one = self.count_each || self.patterns.windows(2).all(|pair| pair[0] == pair[1]);
        ensure!(
            self.syntax != Syntax::Perl || is_one,
            "the -P option only supports a single pattern"
        );
        if !self.count_each || self.units.count_patterns_apart() {
            return Ok(vec![Parsed::new(self.patterns, self)?]);
        }
        let mut alike = Query { smart_case: false, ..*self };
        if self.smart_case {
            alike.method = Parsed::new(self.patterns, self)?.method;
        }
        self.patterns.iter().map(|&pattern| Parsed::new(&[pattern], &alike)).collect()
    }

    fn compile_conditions(
        &self,
        parsed: Vec<Parsed>,
        builder: &mut MatcherBuilder,
    ) -> Result<Vec<CompiledCondition>> {
        let (mut compiled, mut first_index) = (Vec::new(), self.patterns.len());
        for (&Condition { ref patterns, must_match }, parsed) in self.conditions.iter().zip(parsed)
        {
            // A loose `--not` would hide lines that hold nothing that the user named.
            let mode = if must_match { self.mode } else { self.mode.exactly() };
            let matcher = builder.any_of(patterns, parsed, first_index, mode)?;
            first_index += patterns.len();
            compiled.push(CompiledCondition::new(matcher, must_match));
        }
        Ok(compiled)
    }

    /// Makes a matcher of lines find units, and keeps one that spans lines within a unit.
    fn for_units(&self, mut matcher: Box<dyn Matcher>) -> Box<dyn Matcher> {
        let (spans_lines, of_records) =
            (matcher.across_lines().is_some(), self.units == Units::Records);
        // Records start where the stored text says, so that is composed only within them.
        if self.normalize && of_records {
            matcher = Box::new(Normalized::new(matcher));
        }
        match (spans_lines, of_records) {
            (true, _) => Box::new(WithinUnit::new(matcher)),
            (false, true) => Box::new(ByRecord::new(matcher)),
            (false, false) => matcher,
        }
    }

    fn with_conditions(
        &self,
        matcher: Box<dyn Matcher>,
        others: Vec<CompiledCondition>,
    ) -> Box<dyn Matcher> {
        let for_units =
            |it: CompiledCondition| CompiledCondition { matcher: self.for_units(it.matcher), ..it };
        let first = for_units(CompiledCondition::new(matcher, !self.invert));
        let others: Vec<_> = others.into_iter().map(for_units).collect();
        let are_motifs = matches!(self.units, Units::Bases(_));
        let overlaps = if are_motifs { Overlaps::Keep } else { Overlaps::Drop };
        let shown = (self.usage == MatchUse::Shown).then_some(overlaps);
        // Whether a piece's matches count is known only later, so there must be no use for them.
        let takes_pieces = (self.units, self.usage) == (Units::Records, MatchUse::None);
        let long_record =
            takes_pieces.then(|| LongRecord::new([&first].into_iter().chain(&others))).flatten();
        Box::new(Conditions::new(first, others, shown, self.units != Units::Lines, long_record))
    }

    fn compile_normalized(&self) -> Result<Pattern> {
        fn all_composed<'a>(patterns: &[&'a [u8]]) -> Vec<Cow<'a, [u8]>> {
            patterns.iter().map(|pattern| composed(pattern)).collect()
        }
        fn borrowed<'a>(patterns: &'a [Cow<[u8]>]) -> Vec<&'a [u8]> {
            patterns.iter().map(AsRef::as_ref).collect()
        }
        let patterns = all_composed(self.patterns);
        let lists: Vec<_> = self.conditions.iter().map(|it| all_composed(&it.patterns)).collect();
        let conditions: &Vec<_> = &(self.conditions.iter().zip(&lists))
            .map(|(old, list)| Condition { patterns: borrowed(list), must_match: old.must_match })
            .collect();
        let pattern =
            Query { patterns: &borrowed(&patterns), conditions, ..*self }.compile_as_given()?;
        if self.units == Units::Records {
            return Ok(pattern);
        }
        ensure!(
            !pattern.spans_lines,
            "under --multiline, --normalize takes no pattern that spans lines, and in zg none with ^ or $"
        );
        Ok(Pattern { matcher: Box::new(Normalized::new(pattern.matcher)), ..pattern })
    }
}
