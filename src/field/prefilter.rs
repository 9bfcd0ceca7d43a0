//! Finds the units that may pass, by looking for strings that they must contain. Only those are then
//! parsed. It takes linear time, and never changes an answer.

use std::ops::Range;

use crate::frame::Chunk;
use crate::matcher::{Case, Hits, Requirement, add_every_line};
use crate::simd::{Filter, Width};

/// A set of strings is judged after this many bytes.
const TRIAL: usize = 256 << 10;
/// If none rules out half of the text, they are all tried again after this many.
const REST: usize = 32 << 20;

/// Strings of which each unit that passes holds one.
#[derive(Clone)]
struct Strings {
    strings: Vec<Vec<u8>>,
    case: Case,
    /// The field, if they stand for its name and not for a value.
    name_of: Option<usize>,
    /// It is made when it is first used.
    filter: Option<Box<Filter>>,
}

#[derive(Clone)]
pub struct Prefilter {
    width: Width,
    /// The most promising first.
    choices: Vec<Strings>,
    /// It is past the last choice during a rest.
    current: usize,
    /// The bytes that the current choice has been shown, and those of the units that it has let pass.
    shown: usize,
    passed: usize,
}

impl Prefilter {
    /// Each requirement comes with the field whose name it asks for, if that is what it does.
    pub fn new<'a>(
        width: Width,
        requirements: impl Iterator<Item = (&'a Requirement, Option<usize>)>,
    ) -> Self {
        let choices = requirements.flat_map(|(requirement, name_of)| {
            choices_for(requirement).into_iter().map(move |it| Strings { name_of, ..it })
        });
        Self { width, choices: choices.collect(), current: 0, shown: 0, passed: 0 }
    }

    /// Does what `Matcher::scan` does. If a field is `sought`, each unit that has it is listed too.
    pub fn scan(&mut self, chunk: &Chunk, sought: Option<usize>, hits: &mut Hits) -> usize {
        let choice = match sought {
            Some(_) => self.choices.iter_mut().find(|choice| choice.name_of == sought),
            None => self.choices.get_mut(self.current),
        };
        let end = match choice.filter(|_| self.shown + chunk.body.len() > TRIAL / 16) {
            Some(choice) => choice.scan(self.width, chunk, hits),
            None => list_all(self.width, chunk, hits),
        };
        self.shown += end - chunk.body.start;
        if self.current == self.choices.len() {
            if self.shown > REST {
                (self.current, self.shown) = (0, 0);
            }
        } else if sought.is_none() {
            self.passed += hits.ranges.iter().map(|unit| unit.len() + 1).sum::<usize>();
            if self.shown > TRIAL {
                self.current += usize::from(2 * self.passed > self.shown);
                (self.shown, self.passed) = (0, 0);
            }
        }
        end
    }
}

/// The sets of strings that follow from `requirement`, those with the longest strings first.
fn choices_for(requirement: &Requirement) -> Vec<Strings> {
    let strings = |strings, case| Strings { strings, case, name_of: None, filter: None };
    match requirement {
        Requirement::Nothing => Vec::new(),
        Requirement::OneOf(all, _, case) => vec![strings(all.clone(), *case)],
        Requirement::All(parts) => {
            let mut choices = Vec::from_iter(parts.iter().flat_map(choices_for));
            // Escapes are rare, however short they are.
            let len = |string: &Vec<u8>| if string[0] == b'\\' { usize::MAX } else { string.len() };
            choices.sort_by_key(|choice| std::cmp::Reverse(choice.strings.iter().map(len).min()));
            choices
        }
        Requirement::Any(parts) => {
            let joined =
                parts.iter().try_fold(strings(Vec::new(), Case::Exact), |mut all, part| {
                    let best = choices_for(part).into_iter().next()?;
                    all.strings.extend(best.strings);
                    all.case = if best.case == Case::Exact { all.case } else { best.case };
                    Some(all)
                });
            Vec::from_iter(joined.filter(|all| !all.strings.is_empty()))
        }
    }
}

impl Strings {
    fn scan(&mut self, width: Width, chunk: &Chunk, hits: &mut Hits) -> usize {
        let filter = self.filter.get_or_insert_with(|| {
            let ignores_case = self.case == Case::AnyAscii;
            if ignores_case {
                self.strings.iter_mut().for_each(|string| string.make_ascii_lowercase());
            }
            self.strings.sort_unstable();
            self.strings.dedup();
            let strings = Vec::from_iter(self.strings.iter().map(Vec::as_slice));
            Box::new(Filter::new(width, &strings, ignores_case))
        });
        filter.begin_chunk();
        let (text, mut at) = (&chunk.bytes[..chunk.body.end], chunk.body.start);
        while at < text.len() && !hits.is_full() {
            let candidate = filter.next_candidate(text, at);
            if candidate >= text.len() {
                return text.len();
            }
            let unit = chunk.unit_around(at, candidate);
            at = chunk.after_line(unit.end);
            hits.add(unit);
        }
        at
    }
}

fn list_all(width: Width, chunk: &Chunk, hits: &mut Hits) -> usize {
    if !chunk.has_multiline_units() {
        return add_every_line(chunk, hits, Some(width));
    }
    let (Range { mut start, end }, most) = (chunk.body.clone(), hits.capacity());
    while start < end && !hits.is_full() {
        start = chunk.framer.add_units(&chunk.lines(start..end), &mut hits.ranges, most);
        if let Some(unit) = chunk.units_from(start).next() {
            start = chunk.after_line(unit.end);
            hits.add(unit);
        }
    }
    start
}

pub fn is_met(requirement: &Requirement, unit: &[u8]) -> bool {
    match requirement {
        Requirement::Nothing => true,
        Requirement::OneOf(strings, _, case) => strings.iter().any(|string| {
            let is_same = |it: &[u8]| {
                it == string || *case == Case::AnyAscii && it.eq_ignore_ascii_case(string)
            };
            unit.windows(string.len()).any(is_same)
        }),
        Requirement::All(parts) => parts.iter().all(|part| is_met(part, unit)),
        Requirement::Any(parts) => parts.iter().any(|part| is_met(part, unit)),
    }
}
