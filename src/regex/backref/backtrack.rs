//! Finds the leftmost-longest match of a program by trying every way through it.
//!
//! A search that runs long starts to remember the forks it has taken. That ends loops that
//! consume nothing, and bounds the forks by O(instructions × text^(2g + 1)) for g groups.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::program::{Instruction, Program};
use crate::locale::{Locale, STRAY_BYTE, class_contains};
use crate::matcher::Groups;
use crate::regex::tree::look_holds;

/// Remembering is slow, so each start is first allowed this many forks, plus a few for each
/// byte that it has reached.
const FREE_FORKS: usize = 256;
const FREE_FORKS_PER_BYTE: usize = 4;
/// Each holds its collection to a few hundred megabytes.
const MAX_REMEMBERED: usize = 2 << 20;
const MAX_UNDO: usize = 16 << 20;

const UNSET: usize = usize::MAX;

enum Undo {
    Resume { instruction: usize, at: usize },
    Restore { slot: usize, offset: usize },
}

pub struct Backtracker {
    program: Arc<Program>,
    slots: Vec<usize>,
    /// The slots of the longest match so far.
    best: Vec<usize>,
    undo: Vec<Undo>,
    /// The slots, instruction and offset of forks already taken.
    remembered: HashSet<Vec<usize>>,
}

impl Backtracker {
    pub fn new(program: Arc<Program>) -> Self {
        let slots = vec![UNSET; 2 * program.groups.len()];
        Self { program, slots, best: Vec::new(), undo: Vec::new(), remembered: HashSet::new() }
    }

    pub fn duplicate(&self) -> Self {
        Self::new(Arc::clone(&self.program))
    }

    pub fn is_match(&mut self, text: &[u8]) -> Result<bool> {
        Ok(self.search(text, 0, 0)?.is_some())
    }

    pub fn find(&mut self, text: &[u8], from: usize) -> Result<Option<Range<usize>>> {
        self.search(text, from, text.len())
    }

    /// What the groups that have slots held in the last match.
    pub fn groups(&self) -> Groups {
        self.best.chunks(2).map(|ends| (!ends.contains(&UNSET)).then(|| ends[0]..ends[1])).collect()
    }

    /// Looks no further for a longer match once one ends at or after `far_enough`.
    fn search(
        &mut self,
        text: &[u8],
        from: usize,
        far_enough: usize,
    ) -> Result<Option<Range<usize>>> {
        for start in from..=text.len() {
            if let Some(end) = self.longest_from(text, start, far_enough)? {
                return Ok(Some(start..end));
            }
        }
        Ok(None)
    }

    fn longest_from(
        &mut self,
        text: &[u8],
        start: usize,
        far_enough: usize,
    ) -> Result<Option<usize>> {
        let Self { program, slots, best, undo, remembered } = self;
        slots.fill(UNSET);
        undo.clear();
        undo.push(Undo::Resume { instruction: 0, at: start });
        if !remembered.is_empty() {
            *remembered = HashSet::new();
        }
        let (mut longest, mut forks, mut reach) = (None, 0, 0);
        while let Some(step) = undo.pop() {
            let (mut next, mut at) = match step {
                Undo::Resume { instruction, at } => (instruction, at),
                Undo::Restore { slot, offset } => {
                    slots[slot] = offset;
                    continue;
                }
            };
            loop {
                let Some(instruction) = program.instructions.get(next) else {
                    if Some(at) > longest {
                        longest = Some(at);
                        best.clone_from(slots);
                    }
                    if at >= far_enough {
                        return Ok(longest);
                    }
                    break;
                };
                next += 1;
                match *instruction {
                    Instruction::Jump(target) => next = target,
                    Instruction::Save(slot) => {
                        let offset = std::mem::replace(&mut slots[slot], at);
                        undo.push(Undo::Restore { slot, offset });
                    }
                    Instruction::Fork(other) => {
                        forks += 1;
                        reach = reach.max(at - start);
                        if forks > FREE_FORKS + FREE_FORKS_PER_BYTE * reach
                            && !remembered.insert([slots, &[next, at][..]].concat())
                        {
                            break;
                        }
                        ensure!(
                            remembered.len() <= MAX_REMEMBERED && undo.len() <= MAX_UNDO,
                            "exceeded the backtracking limit; use fewer back-references or \
                             repeat less within their groups"
                        );
                        undo.push(Undo::Resume { instruction: other, at });
                    }
                    _ => match consumed(program, instruction, slots, text, at) {
                        Some(len) => at += len,
                        None => break,
                    },
                }
            }
        }
        Ok(longest)
    }
}

/// How many bytes `instruction` matches at `at`.
#[inline]
fn consumed(
    program: &Program,
    instruction: &Instruction,
    slots: &[usize],
    text: &[u8],
    at: usize,
) -> Option<usize> {
    let locale = program.rules.locale;
    let rest = &text[at..];
    match instruction {
        Instruction::Stray(byte) => (rest.first() == Some(byte)).then_some(1),
        Instruction::Set(set) => {
            let (symbol, span) = locale.symbols(rest).next()?;
            let member = if locale == Locale::Bytes { symbol % STRAY_BYTE } else { symbol };
            class_contains(set, member).then_some(span.end)
        }
        Instruction::Look(look) => look_holds(*look, text, at, locale).then_some(0),
        Instruction::Backref(slot) => {
            let captured = text.get(slots[*slot]..slots[slot + 1])?;
            if program.rules.ignore_case {
                caseless_prefix(captured, rest, locale)
            } else {
                rest.starts_with(captured).then_some(captured.len())
            }
        }
        _ => Some(0),
    }
}

/// The length of the prefix of `text` that equals `wanted` when case is ignored.
fn caseless_prefix(wanted: &[u8], text: &[u8], locale: Locale) -> Option<usize> {
    let mut symbols = locale.symbols(text);
    locale.symbols(wanted).try_fold(0, |_, (symbol, _)| {
        let (found, span) = symbols.next()?;
        (found == symbol || locale.case_variants(symbol).contains(&found)).then_some(span.end)
    })
}
