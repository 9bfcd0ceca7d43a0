//! Chooses and builds the matcher for one list of alternatives.

use std::collections::BTreeSet;

use anyhow::{Result, bail, ensure};

use super::combine::before_cr::BeforeCr;
use super::combine::per_pattern::PerPatternCounter;
use super::parse::Parsed;
use super::query::{MatchUse, Mode, Query, Syntax, Units};
use super::sequence::{Ids, MotifQuery};
use crate::approximate::{filtered, fuzzy, mismatches, rotations};
use crate::engine::Engine;
use crate::frame::LineEnds;
use crate::literal::circular::Circular;
use crate::literal::empty::EmptyString;
use crate::literal::fixed::Fixed;
use crate::literal::planned::planned;
use crate::literal::preferred;
use crate::literal::strings::{CompiledLiterals, Literals};
use crate::literal::whole_words::with_dictionary;
use crate::matcher::by_line::ByLine;
use crate::matcher::line::LinePattern;
use crate::matcher::{Boundary, Matcher, Method, Overlaps, Rules, union};
use crate::regex::{Compiled, Plans};

/// Builds the matchers of one query, and notes what the user may be told about them.
pub struct MatcherBuilder<'a> {
    query: &'a Query<'a>,
    /// The method of the list that is being built.
    method: Method,
    pub algorithms: BTreeSet<&'static str>,
    pub plans: Plans,
    pub group_names: Vec<(String, usize)>,
    pub warnings: Vec<String>,
}

impl<'a> MatcherBuilder<'a> {
    pub fn new(query: &'a Query<'a>, ends: LineEnds) -> Self {
        Self {
            query,
            method: Method { ends, ..query.method },
            algorithms: BTreeSet::new(),
            plans: Plans::default(),
            group_names: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn is_filtered(&self) -> bool {
        let is_used = |name| self.algorithms.contains(name);
        is_used("regex") || Engine::ALL.iter().any(|engine| is_used(engine.name()))
    }

    /// The query's own patterns: one list, or one for each pattern where they are counted apart.
    pub fn own_patterns(&mut self, mut lists: Vec<Parsed>) -> Result<Box<dyn Matcher>> {
        let Query { patterns, count_each, units, mode, .. } = *self.query;
        if count_each && !units.count_patterns_apart() {
            return self.per_pattern(lists);
        }
        self.any_of(patterns, lists.remove(0), 0, mode)
    }

    /// `first` is the index of the first of `patterns`, among those of the query and its conditions.
    pub fn any_of(
        &mut self,
        patterns: &[&[u8]],
        parsed: Parsed,
        first: usize,
        mode: Mode,
    ) -> Result<Box<dyn Matcher>> {
        let Query { units, syntax, .. } = *self.query;
        if units == Units::Ids {
            self.algorithms.insert("hash table");
            return Ok(Box::new(Ids::new(
                patterns,
                first,
                parsed.method.rules,
                self.query.count_each,
            )));
        }
        let Units::Bases(bases) = units else {
            return self.in_lines(parsed, mode);
        };
        let method = parsed.method;
        let query = MotifQuery {
            patterns,
            first,
            are_fixed: matches!(syntax, Syntax::Fixed | Syntax::RustFixed),
            is_circular: mode.exactly() == Mode::Circular,
            mismatches: if let Mode::Mismatches { most, .. } = mode { Some(most) } else { None },
            needs_lines: matches!(mode, Mode::Fuzzy { .. } | Mode::Rotations),
            bases,
            method,
        };
        // A motif is spelled anew for each strand, in the case that its pattern has decided.
        let motifs = Query { smart_case: false, method, ..*self.query };
        match query.exact()? {
            Some((matcher, engine)) => {
                self.algorithms.insert(engine.name());
                Ok(matcher)
            }
            None => query.general(&mut |strings| {
                let mut matcher = self.in_lines(Parsed::new(strings, &motifs)?, mode)?;
                ensure!(
                    matcher.across_lines().is_none(),
                    "--sequences takes no pattern that spans lines"
                );
                Ok(matcher)
            }),
        }
    }

    fn in_lines(&mut self, parsed: Parsed, mode: Mode) -> Result<Box<dyn Matcher>> {
        let compiled = self.compile(parsed)?;
        self.matcher(compiled, mode)
    }

    fn compile<'p>(&mut self, mut parsed: Parsed<'p>) -> Result<Compiled<'p>> {
        self.method.rules = parsed.method.rules;
        self.warnings.append(&mut parsed.warnings);
        parsed.compile(self.method.ends, &self.plans)
    }

    fn per_pattern(&mut self, patterns: Vec<Parsed>) -> Result<Box<dyn Matcher>> {
        let (mut indices, mut strings, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (index, parsed) in patterns.into_iter().enumerate() {
            let mut compiled = self.compile(parsed)?;
            let is_one_string = matches!(&compiled.strings[..], [only] if !only.is_empty());
            if is_one_string && self.query.mode == Mode::Exact {
                indices.push(index);
                strings.append(&mut compiled.strings);
                continue;
            }
            let mut matcher = self.matcher(compiled, self.query.mode)?;
            ensure!(
                matcher.across_lines().is_none(),
                "under --multiline, --count-per-pattern takes no pattern that spans lines, and in \
                 zg none with ^ or $"
            );
            others.push((index, matcher));
        }
        let compiled = self.literals(&strings, self.method)?;
        let strings = indices.into_iter().zip(strings);
        Ok(Box::new(PerPatternCounter::new(compiled, strings, others, self.method)))
    }

    fn matcher(&mut self, compiled: Compiled, mode: Mode) -> Result<Box<dyn Matcher>> {
        let (method, mut matchers) = (self.method, compiled.matchers);
        self.group_names.extend(compiled.group_names);
        let mut strings: Vec<&[u8]> = compiled.strings.iter().map(AsRef::as_ref).collect();
        if !matchers.is_empty() {
            if let Some(flag) = self.query.strings_only {
                bail!("{flag} takes fixed strings, not a regular expression; -F makes it one");
            }
            self.algorithms.insert("regex");
            if !strings.is_empty() {
                matchers.insert(0, self.exact(&strings, false, true)?);
            }
            let matcher = union(matchers, Overlaps::SearchAgain);
            let takes_text = method.captures || self.query.usage == MatchUse::Replaced;
            return Ok(match compiled.ends_before_cr && takes_text {
                true => Box::new(BeforeCr::new(matcher)),
                false => matcher,
            });
        }
        match mode {
            Mode::Exact => {
                if compiled.prefers_first && !method.overlapping {
                    preferred::drop_hidden(&mut strings, method.rules);
                }
                Ok(planned(self.exact(&strings, false, false)?, &strings, method, &self.plans))
            }
            Mode::Circular => self.exact(&strings, true, false),
            Mode::Rotations => {
                let pattern = rotations::compile(&strings, method.rules, method.overlapping)?;
                self.by_line("suffix automaton", pattern)
            }
            Mode::Fuzzy { max_edits } => {
                let pattern = fuzzy::compile(&strings, max_edits, method.rules)?;
                filtered(pattern, &strings, max_edits, method, |it| self.by_line("myers", it))
            }
            Mode::Mismatches { is_circular: true, .. } => {
                bail!("--mismatches can be used with --circular only for motifs, under --sequences")
            }
            Mode::Mismatches { most, .. } => {
                let pattern =
                    mismatches::compile(&strings, most, method.rules, method.overlapping)?;
                filtered(pattern, &strings, most, method, |it| self.by_line("hamming", it))
            }
        }
    }

    /// `is_among_others` says that other patterns have a say in which occurrences are matches.
    fn exact(
        &mut self,
        strings: &[&[u8]],
        is_circular: bool,
        is_among_others: bool,
    ) -> Result<Box<dyn Matcher>> {
        let method @ Method { rules, width, .. } = self.method;
        if !strings.is_empty() && strings.iter().all(|string| string.is_empty()) {
            return Ok(Box::new(EmptyString::new(method)));
        }
        let overlapping = method.overlapping || is_among_others;
        let mut literals = self.literals(strings, Method { overlapping, ..method })?.literals;
        literals.order.skips_prefixes = is_among_others;
        let mut members: Vec<Box<dyn Matcher>> = vec![match is_circular {
            true => Box::new(Circular::new(literals, rules)),
            false => with_dictionary(
                Fixed { literals, rules, width },
                Method { overlapping, ..method },
                &self.plans,
            ),
        }];
        if strings.iter().any(|string| string.is_empty()) {
            members.push(Box::new(EmptyString::new(method)));
        }
        Ok(union(members, Overlaps::Keep))
    }

    fn by_line(&mut self, name: &'static str, pattern: LinePattern) -> Result<Box<dyn Matcher>> {
        self.algorithms.insert(name);
        let Method { rules, width, .. } = self.method;
        let rules = Rules { boundary: Boundary::Anywhere, ..rules };
        let required =
            pattern.required.map(|strings| self.literals(&strings, self.method)).transpose()?;
        let prefilter =
            required.map(|it| Box::new(Fixed { literals: it.literals, rules, width }) as _);
        Ok(Box::new(ByLine::new(pattern.matcher, prefilter)))
    }

    fn literals(
        &mut self,
        strings: &[impl AsRef<[u8]>],
        method: Method,
    ) -> Result<CompiledLiterals> {
        let compiled = Literals::compile(strings, method)?;
        self.algorithms.extend((compiled.needle_count() > 0).then(|| compiled.engine.name()));
        Ok(compiled)
    }
}
