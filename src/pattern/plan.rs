//! Chooses and builds the matcher for a command's patterns.

use std::borrow::Cow;
use std::collections::BTreeSet;

use anyhow::{Result, bail};

use super::approximate::{fuzzy, rotations};
use super::by_line::ByLine;
use super::combine::Overlaps;
use super::combine::conditions::{Condition, Conditions};
use super::combine::per_pattern::PerPatternCounter;
use super::combine::union::union;
use super::line::LinePattern;
use super::literal::circular::Circular;
use super::literal::empty::EmptyString;
use super::literal::fixed::Fixed;
use super::literal::hex;
use super::literal::strings::{CompiledLiterals, Literals, Method};
use super::matcher::Matcher;
use super::regex::{self, Compiled};
use super::rules::{Boundary, Rules};
use crate::engine::Engine;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Fixed,
    Hex,
    Regex(regex::Syntax),
}

/// Where and how closely a fixed string must occur.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Exact,
    Circular,
    Rotations,
    Fuzzy { max_edits: usize },
}

pub struct Query<'a> {
    pub patterns: &'a [&'a [u8]],
    /// `--and` (true) and `--not` (false). Each holds alternatives, as `patterns` does.
    pub conditions: &'a [(Vec<&'a [u8]>, bool)],
    /// `-v`, which is applied here only when there are conditions: those come after it.
    pub invert: bool,
    pub count_each: bool,
    pub syntax: Syntax,
    pub mode: Mode,
    /// The flag, if any, that forbids a true regular expression.
    pub strings_only: Option<&'static str>,
    pub method: Method,
}

pub struct Pattern {
    pub matcher: Box<dyn Matcher>,
    /// Whether the lines to select are those that `matcher` does not find.
    pub invert: bool,
    /// The names of the algorithms at work.
    pub algorithms: BTreeSet<&'static str>,
    /// Whether one of them runs behind the vector filter, unless that is off.
    pub is_filtered: bool,
    pub warnings: Vec<String>,
}

impl Query<'_> {
    pub fn compile(&self) -> Result<Pattern> {
        let mut builder =
            Builder { query: self, algorithms: BTreeSet::new(), warnings: Vec::new() };
        let matcher = if self.count_each {
            builder.per_pattern()?
        } else if self.conditions.is_empty() {
            builder.any_of(self.patterns, self.mode)?
        } else {
            builder.conditions()?
        };
        let invert = self.invert && self.conditions.is_empty();
        let Builder { algorithms, warnings, .. } = builder;
        let is_filtered = Engine::FILTERED.iter().any(|engine| algorithms.contains(engine.name()));
        Ok(Pattern { matcher, invert, algorithms, is_filtered, warnings })
    }
}

struct Builder<'a> {
    query: &'a Query<'a>,
    algorithms: BTreeSet<&'static str>,
    warnings: Vec<String>,
}

impl Builder<'_> {
    fn any_of(&mut self, patterns: &[&[u8]], mode: Mode) -> Result<Box<dyn Matcher>> {
        let parsed = self.parse(patterns)?;
        self.matcher(parsed, mode)
    }

    fn conditions(&mut self) -> Result<Box<dyn Matcher>> {
        let Query { patterns, conditions, invert, mode, .. } = *self.query;
        let first = Condition { matcher: self.any_of(patterns, mode)?, must_match: !invert };
        let others = conditions.iter().map(|&(ref patterns, must_match)| {
            // A loose `--not` would hide lines that hold nothing that the user named.
            let is_exact = !must_match && matches!(mode, Mode::Fuzzy { .. });
            let matcher = self.any_of(patterns, if is_exact { Mode::Exact } else { mode })?;
            Ok(Condition { matcher, must_match })
        });
        Ok(Box::new(Conditions::new(first, others.collect::<Result<_>>()?)))
    }

    fn per_pattern(&mut self) -> Result<Box<dyn Matcher>> {
        let (mut indices, mut strings, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (index, &pattern) in self.query.patterns.iter().enumerate() {
            match self.parse(&[pattern])? {
                Compiled::Strings(mut one)
                    if self.query.mode == Mode::Exact && one.len() == 1 && !one[0].is_empty() =>
                {
                    indices.push(index);
                    strings.append(&mut one);
                }
                parsed => others.push((index, self.matcher(parsed, self.query.mode)?)),
            }
        }
        let compiled = self.literals(&strings)?;
        let strings = indices.into_iter().zip(strings);
        Ok(Box::new(PerPatternCounter::new(compiled, strings, others, self.query.method)))
    }

    fn parse<'p>(&mut self, patterns: &[&'p [u8]]) -> Result<Compiled<'p>> {
        let each = patterns.iter().copied();
        Ok(match self.query.syntax {
            Syntax::Regex(syntax) if !patterns.is_empty() => {
                let mut warn = |warning| self.warnings.push(warning);
                regex::compile(patterns, syntax, self.query.method.rules, &mut warn)?
            }
            Syntax::Regex(_) | Syntax::Fixed => Compiled::Strings(each.map(Cow::from).collect()),
            Syntax::Hex => Compiled::Strings(
                each.map(|pattern| hex::parse(pattern).map(Cow::from)).collect::<Result<_>>()?,
            ),
        })
    }

    fn matcher(&mut self, parsed: Compiled, mode: Mode) -> Result<Box<dyn Matcher>> {
        let Method { rules, overlapping, .. } = self.query.method;
        let strings = match (parsed, self.query.strings_only) {
            (Compiled::Strings(strings), _) => strings,
            (Compiled::Lines(pattern), None) => return self.by_line("regex", pattern),
            (Compiled::Lines(_), Some(flag)) => {
                bail!("{flag} takes fixed strings, not a regular expression; -F makes it one")
            }
        };
        let strings: Vec<&[u8]> = strings.iter().map(AsRef::as_ref).collect();
        match mode {
            Mode::Exact | Mode::Circular => self.exact(&strings, mode == Mode::Circular),
            Mode::Rotations => {
                self.by_line("suffix automaton", rotations::compile(&strings, rules, overlapping)?)
            }
            Mode::Fuzzy { max_edits } => {
                self.by_line("myers", fuzzy::compile(&strings, max_edits, rules)?)
            }
        }
    }

    fn exact(&mut self, strings: &[&[u8]], is_circular: bool) -> Result<Box<dyn Matcher>> {
        let Method { rules, width, lists_empty_matches, .. } = self.query.method;
        let literals = self.literals(strings)?.literals;
        let mut members: Vec<Box<dyn Matcher>> = vec![match is_circular {
            true => Box::new(Circular::new(literals, rules)),
            false => Box::new(Fixed { literals, rules, width }),
        }];
        if strings.iter().any(|string| string.is_empty()) {
            members.push(Box::new(EmptyString::new(rules, lists_empty_matches)));
        }
        Ok(union(members, Overlaps::Keep))
    }

    fn by_line(&mut self, name: &'static str, pattern: LinePattern) -> Result<Box<dyn Matcher>> {
        self.algorithms.insert(name);
        let Method { rules, width, .. } = self.query.method;
        let rules = Rules { boundary: Boundary::Anywhere, ..rules };
        let required = pattern.required.map(|strings| self.literals(&strings)).transpose()?;
        let prefilter =
            required.map(|it| Box::new(Fixed { literals: it.literals, rules, width }) as _);
        Ok(Box::new(ByLine::new(pattern.matcher, prefilter)))
    }

    fn literals(&mut self, strings: &[impl AsRef<[u8]>]) -> Result<CompiledLiterals> {
        let compiled = Literals::compile(strings, self.query.method)?;
        self.algorithms.extend((compiled.needle_count() > 0).then(|| compiled.engine.name()));
        Ok(compiled)
    }
}
