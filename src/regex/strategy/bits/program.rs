//! Compiles an expression into steps on bit streams.
//!
//! What would take too many steps is replaced by something simpler that matches more. The streams
//! then only give candidates.

use std::collections::HashMap;

use regex_syntax::hir::Look;

use super::coding::Coding;
use crate::matcher::assertion::{self, Fact};
use crate::regex::automaton::{Alphabet, Automaton, Expr, LetterKind, LetterSet};
use crate::regex::tree::Count;
use crate::simd::ByteClass;
use crate::simd::streams::MAX_SHIFT;

/// With more leaves than this, a DFA is as quick.
const MAX_LEAVES: usize = 256;
/// An alternation with more leaves than this is merged into one sequence of sets.
const MAX_ALTERNATION: usize = 96;
/// The leading characters of an alternation that are told apart when it is merged.
const MAX_MERGED: usize = 10;
const MAX_DEPTH: usize = 24;

/// The index of a stream that follows from the text alone.
pub type SourceId = usize;

/// The source that marks every position.
pub const EVERYWHERE: SourceId = 0;

pub enum StreamSource {
    Everywhere,
    Class(ByteClass),
    /// The bits of `mask` that have a bit of `from` this far below them, and those of `also`.
    Pair {
        from: SourceId,
        shift: usize,
        mask: SourceId,
        also: Option<SourceId>,
    },
    /// A function of the characters after and before each position.
    Sides(SourceId, [[bool; 2]; 2]),
}

pub enum Step {
    /// Crosses `len` characters, where `through` marks the runs of that many. With `is_optional`,
    /// the markers also stay.
    Cross {
        len: usize,
        through: SourceId,
        is_optional: bool,
    },
    /// Crosses one or more characters of a class, or with `is_optional` any number.
    Fill {
        through: SourceId,
        is_optional: bool,
    },
    Keep(SourceId),
    Sequence(Vec<Step>),
    Either(Vec<Step>),
    Optional(Box<Step>),
    Loop(Box<Step>),
}

pub struct Program {
    pub coding: Coding,
    pub sources: Vec<StreamSource>,
    pub terminators: SourceId,
    pub root: Step,
    /// Whether the streams mark the starts of matches and nothing else.
    pub is_exact: bool,
}

impl Program {
    /// `None` if the pattern spans lines, or is too large even when simplified.
    pub fn new(automaton: &Automaton) -> Option<Self> {
        let (alphabet, coding) = (&*automaton.alphabet, Coding::new(&automaton.alphabet)?);
        let sources = vec![StreamSource::Everywhere];
        let mut compiler = Compiler {
            alphabet,
            coding: &coding,
            sources,
            classes: HashMap::new(),
            runs: HashMap::new(),
            leaves: 0,
            is_exact: true,
        };
        (is_shallow(&automaton.expr, MAX_DEPTH) && !alphabet.spans_lines()).then_some(())?;
        let root = compiler.step(&automaton.expr)?;
        let terminators = compiler.class_of_kind(LetterKind::Terminator);
        let Compiler { sources, is_exact, .. } = compiler;
        Some(Self { coding, sources, terminators, root, is_exact })
    }
}

fn is_shallow(expr: &Expr, depth: usize) -> bool {
    depth > 0 && expr.children().iter().all(|child| is_shallow(child, depth - 1))
}

fn leaves(expr: &Expr) -> usize {
    expr.children().iter().map(leaves).sum::<usize>().max(1)
}

struct Compiler<'a> {
    alphabet: &'a Alphabet,
    coding: &'a Coding,
    sources: Vec<StreamSource>,
    /// The sources so far, by their members' codes, and by their class and length.
    classes: HashMap<[Option<bool>; 256], SourceId>,
    runs: HashMap<(SourceId, usize), SourceId>,
    leaves: usize,
    is_exact: bool,
}

impl Compiler<'_> {
    fn step(&mut self, expr: &Expr) -> Option<Step> {
        self.leaves += usize::from(expr.children().is_empty());
        (self.leaves <= MAX_LEAVES).then_some(())?;
        if let Some(set) = self.one_character(expr) {
            return Some(Step::Cross { len: 1, through: self.class(&set), is_optional: false });
        }
        Some(match expr {
            Expr::Set(_) => unreachable!("a set is one character"),
            Expr::Save(_) => Step::Sequence(Vec::new()),
            Expr::Look(look) => Step::Keep(self.look(*look)),
            Expr::Repeat(inner, count) => match self.one_character(inner) {
                Some(set) => {
                    self.leaves += 1;
                    let class = self.class(&set);
                    self.repeat_class(class, *count)
                }
                None => self.repeat(inner, *count)?,
            },
            Expr::Concat(items) => {
                Step::Sequence(items.iter().rev().map(|it| self.step(it)).collect::<Option<_>>()?)
            }
            Expr::Either(_) if leaves(expr) > MAX_ALTERNATION => self.merged(expr),
            Expr::Either(branches) => {
                Step::Either(branches.iter().map(|it| self.step(it)).collect::<Option<_>>()?)
            }
        })
    }

    /// The letters of an expression that always matches exactly one.
    fn one_character(&self, expr: &Expr) -> Option<LetterSet> {
        match expr {
            Expr::Set(set) => Some(self.alphabet.sets[*set].clone()),
            Expr::Either(branches) => {
                branches.iter().try_fold(LetterSet::default(), |mut all, branch| {
                    all.add(&self.one_character(branch)?);
                    Some(all)
                })
            }
            _ => None,
        }
    }

    /// Takes O(log count) steps, by doubling.
    fn repeat_class(&mut self, class: SourceId, Count { min, max, .. }: Count) -> Step {
        let (min, max) = (min as usize, max.map(|max| max as usize));
        let cut_max = max.filter(|&max| max <= MAX_SHIFT);
        self.is_exact &= min <= MAX_SHIFT && cut_max == max;
        let (mut steps, min) = (Vec::new(), min.min(MAX_SHIFT));
        if min > 1 || min == 1 && cut_max.is_some() {
            steps.push(Step::Cross { len: min, through: self.run(class, min), is_optional: false });
        }
        let Some(max) = cut_max else {
            steps.push(Step::Fill { through: class, is_optional: min != 1 });
            return Step::Sequence(steps);
        };
        let mut reach = 0;
        while reach < max - min {
            let len = (reach + 1).min(max - min - reach);
            steps.push(Step::Cross { len, through: self.run(class, len), is_optional: true });
            reach += len;
        }
        Step::Sequence(steps)
    }

    fn repeat(&mut self, inner: &Expr, Count { min, max, .. }: Count) -> Option<Step> {
        let mut steps = (0..min).map(|_| self.step(inner)).collect::<Option<Vec<_>>>()?;
        for _ in min..max.unwrap_or(min + 1) {
            let again = Box::new(self.step(inner)?);
            steps.push(if max.is_some() { Step::Optional(again) } else { Step::Loop(again) });
        }
        Some(Step::Sequence(steps))
    }

    /// The letters that any alternative has at each place, and then any run of all their letters.
    fn merged(&mut self, expr: &Expr) -> Step {
        let (mut places, mut all) = (Vec::new(), LetterSet::default());
        let is_whole = expr.add_places(&self.alphabet.sets, MAX_MERGED, &mut places);
        self.add_letters(expr, &mut all);
        self.is_exact = false;
        self.leaves += places.len();
        let rest = (!is_whole).then(|| Step::Fill { through: self.class(&all), is_optional: true });
        let places = places.iter().rev().map(|set| Step::Cross {
            len: 1,
            through: self.class(set),
            is_optional: false,
        });
        Step::Sequence(rest.into_iter().chain(places).collect())
    }

    fn add_letters(&self, expr: &Expr, all: &mut LetterSet) {
        match expr {
            Expr::Set(set) => all.add(&self.alphabet.sets[*set]),
            _ => expr.children().iter().for_each(|child| self.add_letters(child, all)),
        }
    }

    fn look(&mut self, look: Look) -> SourceId {
        let is_anchor = matches!(look, Look::StartLF | Look::EndLF | Look::EndCRLF);
        let kinds = &self.alphabet.kinds;
        let counts_cr = is_anchor && look != Look::EndLF && kinds.contains(&LetterKind::BareReturn);
        let class = match counts_cr {
            true => self.class_of_codes(|code, letter| {
                code == b'\r' || kinds[usize::from(letter)] == LetterKind::Terminator
            }),
            false if is_anchor => self.class_of_kind(LetterKind::Terminator),
            false => self.class_of_kind(LetterKind::Word),
        };
        // No line starts inside a CRLF, which a class cannot tell.
        self.is_exact &= !(counts_cr && look == Look::StartLF);
        match look {
            Look::EndLF => class,
            Look::EndCRLF if counts_cr => class,
            Look::EndCRLF => {
                let [from, mask] =
                    [b'\n', b'\r'].map(|byte| self.class_of_codes(|code, _| code == byte));
                self.add(StreamSource::Pair { from, shift: 1, mask, also: Some(class) })
            }
            _ => {
                let holds = |after, before| {
                    assertion::holds(look, |fact| match fact {
                        Fact::LineStart | Fact::WordBefore => before,
                        Fact::LineEnd | Fact::WordAfter => after,
                    })
                };
                self.add(StreamSource::Sides(
                    class,
                    [false, true].map(|after| [false, true].map(|before| holds(after, before))),
                ))
            }
        }
    }

    /// Marks where `len` characters of a class stand in a row.
    fn run(&mut self, class: SourceId, len: usize) -> SourceId {
        if let Some(known) = self.runs.get(&(class, len)).copied().or((len == 1).then_some(class)) {
            return known;
        }
        // Two runs of a power of two cover any length up to twice theirs.
        let part = len.next_power_of_two() / 2;
        let parts = self.run(class, part);
        let run = self.add(StreamSource::Pair {
            from: parts,
            shift: len - part,
            mask: parts,
            also: None,
        });
        self.runs.insert((class, len), run);
        run
    }

    fn class(&mut self, set: &LetterSet) -> SourceId {
        self.class_of_codes(|_, letter| set.contains(letter))
    }

    fn class_of_kind(&mut self, kind: LetterKind) -> SourceId {
        let kinds = &self.alphabet.kinds;
        self.class_of_codes(|_, letter| kinds[usize::from(letter)] == kind)
    }

    fn class_of_codes(&mut self, is_member: impl Fn(u8, u16) -> bool) -> SourceId {
        let members = std::array::from_fn(|code| {
            self.coding.letters[code].map(|it| is_member(code as u8, it))
        });
        *self.classes.entry(members).or_insert_with(|| {
            self.sources
                .push(StreamSource::Class(ByteClass::new(|code| members[usize::from(code)])));
            self.sources.len() - 1
        })
    }

    fn add(&mut self, source: StreamSource) -> SourceId {
        self.sources.push(source);
        self.sources.len() - 1
    }
}
