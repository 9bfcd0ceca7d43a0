//! Compiles a query: parses its lists of patterns, and puts their matchers together.

use std::borrow::Cow;

use anyhow::{Result, ensure};

use super::alternatives::Builder;
use super::combine::conditions::{Conditions, Test};
use super::combine::conditions_across_lines::ConditionsAcrossLines;
use super::combine::normalized::{Normalized, composed};
use super::combine::within_unit::WithinUnit;
use super::parse::{self, Parsed};
use super::query::{Condition, MatchUse, NulMeaning, Pattern, Query, Units};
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

        let mut builder = Builder::new(self, ends);
        let (mut matcher, mut invert) = (builder.own_patterns(own)?, self.invert);
        let spans_lines = matcher.across_lines().is_some();
        let group_names = std::mem::take(&mut builder.group_names);
        if !conditions.is_empty() && !self.count_each {
            let tests = self.tests(conditions, &mut builder)?;
            // Across lines the matcher finds the lines to leave out under `-v`, as it does alone.
            invert &= spans_lines;
            matcher = match spans_lines {
                true => Box::new(ConditionsAcrossLines::new(matcher, tests, self.invert)),
                false => self.with_conditions(matcher, tests),
            };
        }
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
            is_filtered: builder.is_filtered(),
            algorithms: builder.algorithms,
            plans: builder.plans,
            group_names,
            warnings: builder.warnings,
        })
    }

    /// One list, or one for each pattern where they are counted apart.
    fn parse_own_patterns(&self) -> Result<Vec<Parsed<'_>>> {
        if !self.count_each || self.units.count_patterns_apart() {
            return Ok(vec![Parsed::new(self.patterns, self)?]);
        }
        let mut alike = Query { smart_case: false, ..*self };
        if self.smart_case {
            alike.method = Parsed::new(self.patterns, self)?.method;
        }
        self.patterns.iter().map(|&pattern| Parsed::new(&[pattern], &alike)).collect()
    }

    fn tests(&self, parsed: Vec<Parsed>, builder: &mut Builder) -> Result<Vec<Test>> {
        let (mut tests, mut first_index) = (Vec::new(), self.patterns.len());
        for (&Condition { ref patterns, must_match }, parsed) in self.conditions.iter().zip(parsed)
        {
            // A loose `--not` would hide lines that hold nothing that the user named.
            let mode = if must_match { self.mode } else { self.mode.exactly() };
            let matcher = builder.any_of(patterns, parsed, first_index, mode)?;
            first_index += patterns.len();
            tests.push(Test { matcher, must_match });
        }
        Ok(tests)
    }

    fn with_conditions(&self, matcher: Box<dyn Matcher>, mut tests: Vec<Test>) -> Box<dyn Matcher> {
        for test in &mut tests {
            if test.matcher.across_lines().is_some() {
                test.matcher = Box::new(WithinUnit::new(test.matcher.fork()));
            }
        }
        let first = Test { matcher, must_match: !self.invert };
        let are_motifs = matches!(self.units, Units::Bases(_));
        let overlaps = if are_motifs { Overlaps::Keep } else { Overlaps::Drop };
        let shown = (self.usage == MatchUse::Shown).then_some(overlaps);
        Box::new(Conditions::new(first, tests, shown, self.units != Units::Lines))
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
        ensure!(!pattern.spans_lines, "--normalize takes no pattern that spans lines");
        Ok(Pattern { matcher: Box::new(Normalized::new(pattern.matcher)), ..pattern })
    }
}
