//! Divides a text into units, and decides of each whether it is selected, context or neither.

use std::ops::Range;

use super::logs;
use super::options::{Matching, Options, Syntax, UnitKind};
use super::pattern::{Alternatives, Pattern};

pub struct Search {
    pub options: Options,
    pub patterns: Vec<Pattern>,
    pub and: Vec<Pattern>,
    pub not: Vec<Pattern>,
    /// The pattern in the file that `--not-file` names.
    pub not_listed: Vec<Pattern>,
}

#[derive(Clone, Debug)]
pub struct Line {
    pub number: usize,
    /// Its place in the text, without the terminator.
    pub range: Range<usize>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Match {
    /// Its place in the text.
    pub range: Range<usize>,
    /// What it matched. In a ring or a sequence, that is not simply the text in `range`.
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Selected,
    Context,
    Omitted,
}

#[derive(Clone, Debug)]
pub struct Unit {
    pub lines: Vec<Line>,
    pub role: Role,
    /// The time of its first line.
    pub minute: Option<u8>,
    /// The value of the field in its first line.
    pub value: Option<char>,
}

impl Search {
    pub fn spans_lines(&self) -> bool {
        self.patterns.iter().any(Pattern::spans_lines)
    }

    /// The units of `text`, as far as the search reads.
    pub fn units(&self, text: &[u8]) -> Vec<Unit> {
        let options = &self.options;
        let mut units = self.divide(text);
        if let Some(range) = &options.byte_range {
            units.retain(|unit| range.contains(&unit.lines[0].range.start));
        }
        let mut is_wanted: Vec<bool> = units.iter().map(|unit| self.wants(text, unit)).collect();
        if let Some(last) = options.last.filter(|_| !options.merges) {
            let all = self.with_roles(units.clone(), &is_wanted);
            let selected = (0..all.len()).rev().filter(|&at| all[at].role == Role::Selected);
            let kept: Vec<usize> = selected.take(last).collect();
            is_wanted = (0..all.len()).map(|at| kept.contains(&at)).collect();
        }
        self.with_roles(units, &is_wanted)
    }

    fn with_roles(&self, mut units: Vec<Unit>, is_wanted: &[bool]) -> Vec<Unit> {
        let options = &self.options;
        let (mut count, mut context_left) = (0, 0);
        for at in 0..units.len() {
            let has_enough = options.max_count.is_some_and(|limit| count >= limit);
            let is_context = options.passthru || context_left > 0;
            if is_wanted[at] && !has_enough {
                units[at].role = Role::Selected;
                let earlier = units[at.saturating_sub(options.before)..at].iter_mut();
                earlier
                    .filter(|it| it.role == Role::Omitted)
                    .for_each(|it| it.role = Role::Context);
                (count, context_left) = (count + 1, options.after);
                continue;
            }
            if is_context {
                // Past the limit of -m, ripgrep still marks the wanted lines of the last context.
                let is_marked =
                    is_wanted[at] && !options.passthru && self.selects_in_last_context();
                units[at].role = if is_marked { Role::Selected } else { Role::Context };
                context_left = context_left.saturating_sub(1);
            }
            if options.stops_on_nonmatch && count > 0 && !is_wanted[at] {
                break;
            }
        }
        units
    }

    fn selects_in_last_context(&self) -> bool {
        self.options.is_zg && self.options.terminator != 0 && !self.options.stops_on_nonmatch
    }

    fn divide(&self, text: &[u8]) -> Vec<Unit> {
        let is_blank = |line: &Line| text[line.range.clone()].trim_ascii().is_empty();
        let (mut units, mut start): (Vec<Unit>, usize) = (Vec::new(), 0);
        let mut minute = None;
        for (bytes, number) in text.split_inclusive(|&it| it == self.options.terminator).zip(1..) {
            let content = bytes.strip_suffix(&[self.options.terminator]).unwrap_or(bytes);
            let line = Line { number, range: start..start + content.len() };
            start += bytes.len();
            minute = logs::stamp(content).or(minute);
            let continues = |unit: &&mut Unit| match self.options.unit {
                UnitKind::Line => false,
                UnitKind::Paragraph => is_blank(&line) || !is_blank(unit.lines.last().unwrap()),
                UnitKind::StartingWithG => !content.starts_with(b"g"),
                UnitKind::LogEntry => logs::stamp(content).is_none(),
                UnitKind::File => true,
                UnitKind::Sequence => !content.starts_with(b">"),
            };
            let value = logs::field(content);
            match units.last_mut().filter(continues) {
                Some(unit) => unit.lines.push(line),
                None => units.push(Unit { lines: vec![line], role: Role::Omitted, minute, value }),
            }
        }
        units
    }

    fn wants(&self, text: &[u8], unit: &Unit) -> bool {
        let has = |patterns: &[Pattern]| !self.matches_of(patterns, text, unit).is_empty();
        has(&self.patterns) != self.options.inverts
            && (self.and.is_empty() || has(&self.and))
            && !has(&self.not)
            && !has(&self.not_listed)
            && self.options.since.is_none_or(|since| unit.minute.is_some_and(|it| since <= it))
            && self.options.until.is_none_or(|until| unit.minute.is_some_and(|it| it < until))
            && self.options.wanted_value.is_none_or(|wanted| unit.value == Some(wanted))
    }

    /// The matches that are shown and counted: those of the patterns and those of `--and`.
    pub fn matches(&self, text: &[u8], unit: &Unit) -> Vec<Match> {
        if self.options.unit == UnitKind::Sequence {
            // In bases, each pattern is searched for as if it were the only one.
            let alone = |pattern| self.matches_of(std::slice::from_ref(pattern), text, unit);
            let mut all: Vec<_> = self.patterns.iter().chain(&self.and).flat_map(alone).collect();
            all.sort_by_key(|found| found.range.start);
            return all;
        }
        let own = self.matches_of(&self.patterns, text, unit);
        if self.and.is_empty() || self.options.replaces {
            return own;
        }
        let mut all = [own, self.matches_of(&self.and, text, unit)].concat();
        all.sort_by_key(|found| (found.range.start, usize::MAX - found.bytes.len()));
        all.dedup_by(|later, earlier| later.range.start < earlier.range.end);
        all
    }

    /// The matches that touch `unit`.
    pub fn matches_of(&self, patterns: &[Pattern], text: &[u8], unit: &Unit) -> Vec<Match> {
        let whole = unit.lines[0].range.start..unit.lines.last().unwrap().range.end;
        let places_of = |line: &Line| line.range.clone();
        // Each list has the places in `text` of bytes that are searched together.
        let searched: Vec<Vec<usize>> = match self.options.unit {
            UnitKind::Sequence => vec![unit.lines[1..].iter().flat_map(places_of).collect()],
            _ if !patterns.iter().any(Pattern::spans_lines) => {
                unit.lines.iter().map(|line| places_of(line).collect()).collect()
            }
            UnitKind::Line => vec![(0..text.len()).collect()],
            _ => vec![whole.clone().collect()],
        };
        let mut alternatives = Alternatives::new(patterns, &self.options);
        // --not allows no errors, so that it hides only what the user named.
        if [&self.not, &self.not_listed].iter().any(|it| std::ptr::eq(patterns, &it[..])) {
            alternatives = alternatives.without_errors();
        }
        let mut all = Vec::new();
        for places in searched {
            let bytes: Vec<u8> = places.iter().map(|&place| text[place]).collect();
            for span in alternatives.matches(&bytes) {
                let range = places[span.start]..places[span.end.min(places.len()) - 1] + 1;
                all.push(Match { range, bytes: bytes.repeat(2)[span].into() });
            }
        }
        all.retain(|found| found.range.start <= whole.end && whole.start < found.range.end);
        all
    }

    /// Whether the manual says where each match starts and ends.
    pub fn has_defined_matches(&self) -> bool {
        self.options.matching != Matching::Edits
    }

    /// GNU grep takes only one Perl pattern.
    pub fn takes_several_patterns(options: &Options) -> bool {
        options.syntax != Syntax::Perl
    }
}
