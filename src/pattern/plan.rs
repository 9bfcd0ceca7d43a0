//! Chooses and builds the matcher for a command's patterns.

use std::borrow::Cow;
use std::collections::BTreeSet;

use anyhow::{Result, bail};

use super::case;
use super::combine::by_record::ByRecord;
use super::combine::conditions::{Condition, Conditions};
use super::combine::normalized::{Normalized, composed};
use super::combine::per_pattern::PerPatternCounter;
use super::combine::within_record::WithinRecord;
use super::sequence::{Bases, MotifQuery};
use crate::approximate::{fuzzy, rotations};
use crate::engine::Engine;
use crate::literal::circular::Circular;
use crate::literal::empty::EmptyString;
use crate::literal::fixed::Fixed;
use crate::literal::hex;
use crate::literal::planned::planned;
use crate::literal::strings::{CompiledLiterals, Literals};
use crate::matcher::Matcher;
use crate::matcher::Method;
use crate::matcher::Overlaps;
use crate::matcher::by_line::ByLine;
use crate::matcher::line::LinePattern;
use crate::matcher::union;
use crate::matcher::{Boundary, Rules};
use crate::regex::{self, Compiled, Plans};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    Fixed,
    Hex,
    Basic,
    Extended,
    Perl,
    /// Ripgrep's regular expressions, its fixed strings, and its `-P`.
    Rust,
    RustFixed,
    Pcre2,
}

/// Where and how closely a fixed string must occur.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Exact,
    Circular,
    Rotations,
    Fuzzy { max_edits: usize },
}

/// What a hit is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Units {
    Lines,
    Records,
    /// Lines that each hold the bases of a sequence.
    Bases(Bases),
}

#[derive(Clone, Copy)]
pub struct Query<'a> {
    pub patterns: &'a [&'a [u8]],
    /// `--and` (true) and `--not` (false). Each holds alternatives, as `patterns` does.
    pub conditions: &'a [(Vec<&'a [u8]>, bool)],
    /// `-v`, which is applied here only when there are conditions: those come after it.
    pub invert: bool,
    pub count_each: bool,
    /// Whether to ignore case if the patterns are all in lower case.
    pub smart_case: bool,
    /// Whether composed and decomposed Unicode match each other.
    pub normalize: bool,
    pub syntax: Syntax,
    pub mode: Mode,
    pub units: Units,
    /// The flag, if any, that forbids a true regular expression.
    pub strings_only: Option<&'static str>,
    pub method: Method,
}

pub struct Pattern {
    pub matcher: Box<dyn Matcher>,
    /// Whether the lines to select are those that `matcher` does not find.
    pub invert: bool,
    /// Whether a match may hold line ends.
    pub spans_lines: bool,
    /// The names of the algorithms at work.
    pub algorithms: BTreeSet<&'static str>,
    /// Whether one of them runs behind the vector filter, unless that is off.
    pub is_filtered: bool,
    /// How regular expressions have been searched for so far.
    pub plans: Plans,
    /// The named groups, with their numbers.
    pub group_names: Vec<(String, usize)>,
    pub warnings: Vec<String>,
}

impl Query<'_> {
    pub fn compile(&self) -> Result<Pattern> {
        if self.normalize { self.compile_normalized() } else { self.compile_as_given() }
    }

    fn compile_as_given(&self) -> Result<Pattern> {
        let mut query = *self;
        let (rules, syntax) = (&mut query.method.rules, self.syntax);
        rules.unicode_words = matches!(syntax, Syntax::Rust | Syntax::RustFixed);
        if self.smart_case {
            let are_fixed = matches!(syntax, Syntax::Fixed | Syntax::RustFixed);
            let conditions = self.conditions.iter().flat_map(|(patterns, _)| patterns);
            let all: Vec<&[u8]> = self.patterns.iter().chain(conditions).copied().collect();
            rules.ignore_case = case::is_all_lower_case(&all, are_fixed);
        }
        let (algorithms, plans, group_names, warnings, spans_lines) = Default::default();
        let mut builder =
            Builder { query: &query, algorithms, plans, group_names, warnings, spans_lines };
        let matcher = if self.count_each && !matches!(self.units, Units::Bases(_)) {
            let matcher = builder.per_pattern()?;
            if builder.spans_lines { matcher } else { builder.for_units(matcher) }
        } else if self.conditions.is_empty() {
            builder.any_of(self.patterns, 0, self.mode)?
        } else {
            builder.conditions()?
        };
        let invert = self.invert && self.conditions.is_empty();
        let Builder { algorithms, plans, group_names, warnings, spans_lines, .. } = builder;
        if spans_lines && (self.count_each || !self.conditions.is_empty()) {
            bail!("--and, --not and --count-per-pattern take no pattern that spans lines");
        }
        let is_filtered = Engine::ALL.iter().any(|engine| algorithms.contains(engine.name()))
            || algorithms.contains("regex");
        Ok(Pattern {
            matcher,
            invert,
            spans_lines,
            algorithms,
            is_filtered,
            plans,
            group_names,
            warnings,
        })
    }

    fn compile_normalized(&self) -> Result<Pattern> {
        fn all_composed<'a>(patterns: &[&'a [u8]]) -> Vec<Cow<'a, [u8]>> {
            patterns.iter().map(|pattern| composed(pattern)).collect()
        }
        fn borrowed<'a>(patterns: &'a [Cow<[u8]>]) -> Vec<&'a [u8]> {
            patterns.iter().map(AsRef::as_ref).collect()
        }
        let patterns = all_composed(self.patterns);
        let conditions: Vec<_> =
            self.conditions.iter().map(|it| (all_composed(&it.0), it.1)).collect();
        let conditions: &Vec<_> = &conditions.iter().map(|it| (borrowed(&it.0), it.1)).collect();
        let pattern =
            Query { patterns: &borrowed(&patterns), conditions, ..*self }.compile_as_given()?;
        if self.units == Units::Records {
            return Ok(pattern);
        } else if pattern.spans_lines {
            bail!("--normalize takes no pattern that spans lines");
        }
        Ok(Pattern { matcher: Box::new(Normalized::new(pattern.matcher)), ..pattern })
    }
}

struct Builder<'a> {
    query: &'a Query<'a>,
    algorithms: BTreeSet<&'static str>,
    plans: Plans,
    group_names: Vec<(String, usize)>,
    warnings: Vec<String>,
    spans_lines: bool,
}

impl Builder<'_> {
    /// `first` is the index of the first of `patterns`, among those of the query and its conditions.
    fn any_of(&mut self, patterns: &[&[u8]], first: usize, mode: Mode) -> Result<Box<dyn Matcher>> {
        let Query { units, syntax, method, .. } = *self.query;
        let Units::Bases(bases) = units else {
            let matcher = self.in_lines(patterns, mode)?;
            return Ok(self.for_units(matcher));
        };
        let query = MotifQuery {
            patterns,
            first,
            are_fixed: matches!(syntax, Syntax::Fixed | Syntax::RustFixed),
            is_circular: mode == Mode::Circular,
            is_approximate: matches!(mode, Mode::Fuzzy { .. } | Mode::Rotations),
            bases,
            method,
        };
        match query.exact()? {
            Some((matcher, engine)) => {
                self.algorithms.insert(engine.name());
                Ok(matcher)
            }
            None => query.general(&mut |patterns| self.in_lines(patterns, mode)),
        }
    }

    /// Records start where the stored text says, so that is composed only within them.
    fn for_units(&mut self, mut matcher: Box<dyn Matcher>) -> Box<dyn Matcher> {
        if self.query.units != Units::Records {
            return matcher;
        } else if self.query.normalize {
            matcher = Box::new(Normalized::new(matcher));
        }
        // A chunk is whole records, so to the search a match within one spans nothing.
        match std::mem::take(&mut self.spans_lines) {
            true => Box::new(WithinRecord::new(matcher)),
            false => Box::new(ByRecord::new(matcher)),
        }
    }

    fn in_lines(&mut self, patterns: &[&[u8]], mode: Mode) -> Result<Box<dyn Matcher>> {
        let parsed = self.parse(patterns)?;
        self.matcher(parsed, mode)
    }

    fn conditions(&mut self) -> Result<Box<dyn Matcher>> {
        let Query { patterns, conditions, invert, mode, .. } = *self.query;
        let first = Condition { matcher: self.any_of(patterns, 0, mode)?, must_match: !invert };
        let mut count = patterns.len();
        let others = conditions.iter().map(|&(ref patterns, must_match)| {
            // A loose `--not` would hide lines that hold nothing that the user named.
            let is_exact = !must_match && matches!(mode, Mode::Fuzzy { .. });
            let matcher =
                self.any_of(patterns, count, if is_exact { Mode::Exact } else { mode })?;
            count += patterns.len();
            Ok(Condition { matcher, must_match })
        });
        let others = others.collect::<Result<_>>()?;
        let are_motifs = matches!(self.query.units, Units::Bases(_));
        let overlaps = if are_motifs { Overlaps::Keep } else { Overlaps::Drop };
        Ok(Box::new(Conditions::new(first, others, overlaps, self.query.units != Units::Lines)))
    }

    fn per_pattern(&mut self) -> Result<Box<dyn Matcher>> {
        let (mut indices, mut strings, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (index, &pattern) in self.query.patterns.iter().enumerate() {
            let mut parsed = self.parse(&[pattern])?;
            let is_one_string = matches!(&parsed.strings[..], [only] if !only.is_empty());
            if is_one_string && self.query.mode == Mode::Exact {
                indices.push(index);
                strings.append(&mut parsed.strings);
            } else {
                others.push((index, self.matcher(parsed, self.query.mode)?));
            }
        }
        let compiled = self.literals(&strings, self.query.method)?;
        let strings = indices.into_iter().zip(strings);
        Ok(Box::new(PerPatternCounter::new(compiled, strings, others, self.query.method)))
    }

    fn parse<'p>(&mut self, patterns: &[&'p [u8]]) -> Result<Compiled<'p>> {
        let (each, method) = (patterns.iter().copied(), self.query.method);
        let mut warn = |warning| self.warnings.push(warning);
        let mut posix = |syntax| regex::compile(patterns, syntax, method, &self.plans, &mut warn);
        let strings = match self.query.syntax {
            _ if patterns.is_empty() => Vec::new(),
            Syntax::Basic => return posix(regex::Syntax::Basic),
            Syntax::Extended => return posix(regex::Syntax::Extended),
            Syntax::Perl => return regex::perl::compile(patterns, method, &self.plans),
            Syntax::Rust => return regex::rust::compile(patterns, method, &self.plans),
            Syntax::RustFixed => {
                return regex::rust::of_strings(each.map(Cow::from).collect(), method, &self.plans);
            }
            Syntax::Pcre2 => return regex::perl::compile_unicode(patterns, method, &self.plans),
            Syntax::Fixed => each.map(Cow::from).collect(),
            Syntax::Hex => each.map(|it| hex::parse(it).map(Cow::from)).collect::<Result<_>>()?,
        };
        Ok(Compiled { strings, ..Compiled::default() })
    }

    fn matcher(&mut self, parsed: Compiled, mode: Mode) -> Result<Box<dyn Matcher>> {
        let (method, mut matchers) = (self.query.method, parsed.matchers);
        self.group_names.extend(parsed.group_names);
        self.spans_lines |= parsed.spans_lines;
        let strings: Vec<&[u8]> = parsed.strings.iter().map(AsRef::as_ref).collect();
        if !matchers.is_empty() {
            if let Some(flag) = self.query.strings_only {
                bail!("{flag} takes fixed strings, not a regular expression; -F makes it one");
            }
            self.algorithms.insert("regex");
            if !strings.is_empty() {
                matchers.insert(0, self.exact(&strings, false, true)?);
            }
            return Ok(union(matchers, Overlaps::SearchAgain));
        }
        match mode {
            Mode::Exact => {
                Ok(planned(self.exact(&strings, false, false)?, &strings, method, &self.plans))
            }
            Mode::Circular => self.exact(&strings, true, false),
            Mode::Rotations => {
                let pattern = rotations::compile(&strings, method.rules, method.overlapping)?;
                self.by_line("suffix automaton", pattern)
            }
            Mode::Fuzzy { max_edits } => {
                self.by_line("myers", fuzzy::compile(&strings, max_edits, method.rules)?)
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
        let method @ Method { rules, width, lists_empty_matches, .. } = self.query.method;
        let overlapping = method.overlapping || is_among_others;
        let mut literals = self.literals(strings, Method { overlapping, ..method })?.literals;
        literals.order.skips_prefixes = is_among_others;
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
        let required = pattern
            .required
            .map(|strings| self.literals(&strings, self.query.method))
            .transpose()?;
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
