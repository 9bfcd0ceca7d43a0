//! Matches a sequence of repeated classes, such as `"[^"]+"` or `\w+=[0-9]{1,5}`, without a DFA.
//!
//! It applies if a repetition's class has no letter that could come next. Taking each repetition as
//! far as it goes is then the only way to a match, and vectors can do that. O(length of the match).

use regex_syntax::hir::Look;

use super::alphabet::Alphabet;
use super::dfa::RunOutcome;
use super::expr::Expr;
use super::haystack::Haystack;
use super::letter_set::LetterSet;
use crate::regex::tree::Count;
use crate::simd::{ByteClass, Width};

/// A longer pattern takes longer to prepare than a small search lasts.
const MAX_ITEMS: usize = 64;
const MAX_DEPTH: usize = 8;

/// The pattern without its nesting.
#[derive(Clone, Copy)]
enum FlatItem<'a> {
    Repeat(&'a LetterSet, Count),
    Look(Look),
    Save(usize),
}

enum OnePassStep {
    /// Up to eight plain bytes, as a little-endian number.
    Bytes {
        expected: u64,
        len: usize,
    },
    One(LetterSet),
    Repeat {
        set: LetterSet,
        bytes: ByteClass,
        min: usize,
        max: usize,
    },
    Look(Look),
    Save(usize),
}

pub struct OnePass {
    steps: Vec<OnePassStep>,
    width: Width,
}

impl OnePass {
    /// `None` if the method does not apply to `expr`.
    pub fn new(expr: &Expr, alphabet: &Alphabet, width: Width) -> Option<Self> {
        let mut items = Vec::new();
        flatten(expr, alphabet, MAX_DEPTH, &mut items)?;
        if alphabet.spans_lines() || !(0..items.len()).all(|nth| leaves_no_choice(&items[nth..])) {
            return None;
        }
        let mut steps = Vec::new();
        for item in items {
            let (set, min, max) = match item {
                FlatItem::Repeat(set, Count { min, max, .. }) => (set.clone(), min, max),
                FlatItem::Look(look) => {
                    steps.push(OnePassStep::Look(look));
                    continue;
                }
                FlatItem::Save(slot) => {
                    steps.push(OnePassStep::Save(slot));
                    continue;
                }
            };
            if (min, max) != (1, Some(1)) {
                let is_member = |byte: u8| Some(set.contains(alphabet.by_byte[usize::from(byte)]));
                let (bytes, max) = (ByteClass::new(is_member), max.map_or(!0, |max| max as usize));
                steps.push(OnePassStep::Repeat { set, bytes, min: min as usize, max });
                continue;
            }
            match (alphabet.only_byte(&set), steps.last_mut()) {
                (Some(byte), Some(OnePassStep::Bytes { expected, len: len @ ..8 })) => {
                    (*expected, *len) = (*expected | u64::from(byte) << (8 * *len), *len + 1);
                }
                (Some(byte), _) => steps.push(OnePassStep::Bytes { expected: byte.into(), len: 1 }),
                (None, _) => steps.push(OnePassStep::One(set)),
            }
        }
        Some(Self { steps, width })
    }

    /// Looks for the match that starts at `at`. `None` where only a DFA can tell. `save` is told each
    /// group's slots and their positions.
    #[inline]
    pub fn run(
        &self,
        alphabet: &Alphabet,
        haystack: &Haystack,
        mut at: usize,
        mut save: impl FnMut(usize, usize),
    ) -> Option<RunOutcome> {
        let mut could_give_back = false;
        for step in &self.steps {
            let holds = match step {
                OnePassStep::Bytes { expected, len } => {
                    let text = u64::from_le_bytes(*haystack.bytes[at..].first_chunk()?);
                    let holds =
                        (text ^ expected) << (64 - 8 * len) == 0 && at + len <= haystack.end;
                    at += if holds { *len } else { 0 };
                    holds
                }
                OnePassStep::One(set) => {
                    let (letter, len) = alphabet.after(haystack, at);
                    let holds = at < haystack.end && set.contains(letter);
                    at += if holds { len } else { 0 };
                    holds
                }
                OnePassStep::Repeat { set, bytes, min, max } => {
                    let mut count = 0;
                    while at < haystack.end && count < *max {
                        let byte = haystack.bytes[at];
                        let (end, more) = if !alphabet.is_letter(byte) {
                            alphabet.undecided_run(haystack, set, at, max - count)
                        } else if count == 0 || set.contains(alphabet.by_byte[usize::from(byte)]) {
                            let most = (max - count).min(haystack.end - at);
                            let len =
                                self.width.leading_members(bytes, &haystack.bytes[at..], most);
                            (at + len, len)
                        } else {
                            break;
                        };
                        if more == 0 {
                            break;
                        }
                        (at, count) = (end, count + more);
                    }
                    could_give_back = true;
                    count >= *min
                }
                OnePassStep::Save(slot) => {
                    save(*slot, at);
                    true
                }
                OnePassStep::Look(look) => {
                    let before = alphabet.kind(alphabet.before(haystack, at).0);
                    let holds = before.holds(*look, alphabet.kind(alphabet.after(haystack, at).0));
                    // It might hold after a shorter repetition.
                    (holds || !could_give_back).then_some(holds)?
                }
            };
            if !holds {
                return Some(RunOutcome { found: None, read_to: at });
            }
        }
        Some(RunOutcome { found: Some(at), read_to: at })
    }
}

fn flatten<'a>(
    expr: &Expr,
    alphabet: &'a Alphabet,
    depth: usize,
    items: &mut Vec<FlatItem<'a>>,
) -> Option<()> {
    const ONCE: Count = Count { min: 1, max: Some(1), is_lazy: false };
    let depth = depth.checked_sub(1)?;
    match expr {
        Expr::Set(set) => items.push(FlatItem::Repeat(&alphabet.sets[*set], ONCE)),
        Expr::Look(look) => items.push(FlatItem::Look(*look)),
        Expr::Save(slot) => items.push(FlatItem::Save(*slot)),
        Expr::Repeat(inner, count) => match **inner {
            Expr::Set(set) if !count.is_lazy => {
                items.push(FlatItem::Repeat(&alphabet.sets[set], *count));
            }
            _ if count.max == Some(count.min) && count.min as usize <= MAX_ITEMS => {
                (0..count.min).try_for_each(|_| flatten(inner, alphabet, depth, items))?;
            }
            _ => return None,
        },
        Expr::Concat(parts) => {
            parts.iter().try_for_each(|part| flatten(part, alphabet, depth, items))?;
        }
        Expr::Either(_) => return None,
    }
    (items.len() <= MAX_ITEMS).then_some(())
}

/// Whether the first item has a fixed length, or shares no letter with what may follow it.
fn leaves_no_choice(items: &[FlatItem]) -> bool {
    let [FlatItem::Repeat(own, count), later @ ..] = items else { return true };
    for item in later.iter().take_while(|_| count.max != Some(count.min)) {
        match item {
            FlatItem::Repeat(set, _) if set.intersects(own) => return false,
            FlatItem::Repeat(_, count) if count.min > 0 => break,
            _ => {}
        }
    }
    true
}
