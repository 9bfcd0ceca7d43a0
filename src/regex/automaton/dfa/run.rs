//! Takes a DFA through a text, forward or backward. Each run is linear in what it reads.

use super::dead_ends::{CHECKPOINT_SPACING, Passage};
use super::states::{DEAD, Dfa, MATCH_BEFORE, MAX_PREFIX, ROW, UNKNOWN};
use crate::regex::automaton::haystack::Haystack;
use crate::regex::automaton::letter_set::Letter;
use crate::regex::automaton::nfa::StateId;

/// After this many steps, a state that a letter leads back to is likely to last.
const STEPS_BEFORE_RUN: usize = 6;

/// Where a run found a match to end, and how far it read.
pub struct RunOutcome {
    pub found: Option<usize>,
    pub read_to: usize,
}

impl Dfa {
    /// Reads from `first_start` on, for matches that start no later than `last_start`. It stops at
    /// the `EARLIEST` end of one, or else at the end of the one that wins.
    #[inline]
    pub fn forward<const EARLIEST: bool>(
        &mut self,
        haystack: &Haystack,
        first_start: usize,
        last_start: usize,
    ) -> RunOutcome {
        let before = self.letter_before(haystack, first_start);
        let mut run = RunOutcome { found: None, read_to: first_start };
        let mut row = self.start(before, first_start < last_start);
        if first_start < last_start {
            let Some(reached) = self.read::<EARLIEST>(haystack, row, last_start + 1, &mut run)
            else {
                return run;
            };
            row = self.follow(reached, self.alphabet.undecided() + 1);
        }
        if self.prefix_len > 2 && first_start == last_start {
            (row, run.read_to) =
                self.cross_prefix(&haystack.bytes[..haystack.end], row, first_start);
        }
        if row & DEAD == 0 {
            self.read::<EARLIEST>(haystack, row, haystack.end + 1, &mut run);
        }
        run
    }

    /// As `forward` for the match that wins, but it stops at a known dead end, and notes new ones.
    #[inline(never)]
    pub fn forward_by_checkpoints(
        &mut self,
        haystack: &Haystack,
        first_start: usize,
        last_start: usize,
    ) -> RunOutcome {
        let mut run = RunOutcome { found: None, read_to: first_start };
        let mut row =
            self.start(self.letter_before(haystack, first_start), first_start < last_start);
        let (mut passages, mut generation) = (Vec::<Passage>::new(), self.generation);
        loop {
            let checkpoint = run.read_to / CHECKPOINT_SPACING + 1;
            let last = if self.may_start(row) { last_start } else { haystack.end };
            let (limit, found_before) =
                ((checkpoint * CHECKPOINT_SPACING).min(last + 1), run.found);
            let mut reached = self.read::<false>(haystack, row, limit, &mut run);
            if run.read_to > last_start {
                let no_more_starts = self.alphabet.undecided() + 1;
                reached =
                    reached.map(|it| self.follow(it, no_more_starts)).filter(|it| it & DEAD == 0);
            }
            if run.found != found_before || generation != self.generation {
                passages.clear();
                generation = self.generation;
            }
            let Some(reached) = reached else { break };
            row = reached;
            if run.read_to / CHECKPOINT_SPACING < checkpoint || self.may_start(row) {
                continue;
            } else if let Some(read_to) = self.dead_ends.read_to(row, checkpoint) {
                run.read_to = read_to;
                break;
            }
            match passages.last_mut() {
                Some((last, passed)) if (*last, passed.end) == (row, checkpoint) => passed.end += 1,
                _ => passages.push((row, checkpoint..checkpoint + 1)),
            }
        }
        self.dead_ends.add(passages, run.read_to);
        run
    }

    #[inline(always)]
    fn letter_before(&self, haystack: &Haystack, at: usize) -> Letter {
        if self.has_looks { self.alphabet.before(haystack, at).0 } else { self.alphabet.terminator }
    }

    /// Every match begins with the same few bytes, and their steps are taken at once if they are
    /// those of the last run. Returns the state and the position then.
    #[inline(always)]
    fn cross_prefix(&mut self, text: &[u8], row: u32, at: usize) -> (u32, usize) {
        let Some(&bytes) = text[at..].first_chunk::<MAX_PREFIX>() else { return (row, at) };
        let key = (u64::from_le_bytes(bytes) << (64 - 8 * self.prefix_len), row);
        if key != self.last_prefix.0 {
            let step = |row: u32, &byte: &u8| {
                let letter = self.alphabet.by_byte[usize::from(byte)];
                Some(self.table[row as usize + usize::from(letter)]).filter(|&next| next <= ROW)
            };
            let Some(reached) = bytes[..self.prefix_len].iter().try_fold(row, step) else {
                return (row, at);
            };
            self.last_prefix = (key, reached);
        }
        (self.last_prefix.1, at + self.prefix_len)
    }

    /// Reads the letters that start before `limit`. Returns the state then, unless the run is over.
    #[inline(always)]
    fn read<const EARLIEST: bool>(
        &mut self,
        haystack: &Haystack,
        mut row: u32,
        limit: usize,
        run: &mut RunOutcome,
    ) -> Option<u32> {
        let (text, mut at) = (&haystack.bytes[..limit.min(haystack.end)], run.read_to);
        let mut found = usize::MAX;
        // A pattern that has states to skip through looks for one at every other step.
        let (first_check, check_again) =
            if self.skip_width.is_some() { (2, 2) } else { (STEPS_BEFORE_RUN, 0) };
        let is_over = loop {
            let (table, by_byte) = (&self.table[..], &self.alphabet.by_byte);
            let entry =
                |row: u32, byte: u8| table[row as usize + usize::from(by_byte[usize::from(byte)])];
            let stops = if EARLIEST { !ROW } else { DEAD | UNKNOWN };
            let (mut next, mut run_check, mut may_skip) = (UNKNOWN, at + first_check, false);
            while let Some(&byte) = text.get(at) {
                next = entry(row, byte);
                if next & stops != 0 {
                    break;
                }
                at += 1;
                // A step that leads back to its own state need not wait for the one before it.
                if at == run_check {
                    run_check += check_again;
                    if next & ROW == row && check_again > 0 {
                        may_skip = true;
                        break;
                    } else if next & ROW == row {
                        at +=
                            text[at..].iter().take_while(|&&byte| entry(row, byte) == next).count();
                    }
                }
                if !EARLIEST {
                    found =
                        std::hint::select_unpredictable(next & MATCH_BEFORE != 0, at - 1, found);
                }
                row = if EARLIEST { next } else { next & ROW };
            }
            if may_skip {
                at += self.run_len(next, &text[at..]);
                found = if next & MATCH_BEFORE != 0 { at - 1 } else { found };
                continue;
            }
            if next & stops != 0 && next != UNKNOWN {
                found = if next & MATCH_BEFORE != 0 { at } else { found };
                break true;
            }
            if at >= limit {
                break at > haystack.end;
            }
            let (letter, len) = self.alphabet.after(haystack, at);
            let next = self.follow(row, letter);
            found = if next & MATCH_BEFORE != 0 { at } else { found };
            if next & DEAD != 0 || EARLIEST && next & MATCH_BEFORE != 0 {
                break true;
            }
            (row, at) = (next & ROW, at + len);
        };
        *run =
            RunOutcome { found: (found != usize::MAX).then_some(found).or(run.found), read_to: at };
        (!is_over).then_some(row)
    }

    /// How many of the first bytes of `text` take the transition `next`, which leads to its own state.
    #[inline]
    fn run_len(&mut self, next: u32, text: &[u8]) -> usize {
        if let (Some(width), Some(bytes)) = (self.skip_width, self.skipped_bytes(next)) {
            return width.leading_members(bytes, text, text.len());
        }
        let (row, by_byte) = (&self.table[(next & ROW) as usize..], &self.alphabet.by_byte);
        text.iter()
            .take_while(|&&byte| row[usize::from(by_byte[usize::from(byte)])] == next)
            .count()
    }

    /// For a reversed NFA: the leftmost start, not before `floor`, of a match that ends at `end`.
    pub fn backward(&mut self, haystack: &Haystack, floor: usize, end: usize) -> Option<usize> {
        let row = self.start(self.alphabet.after(haystack, end).0, false);
        self.read_back(haystack, row, floor, end)
    }

    /// For a reversed NFA: the leftmost position, not before `floor`, from which the rest of the
    /// haystack is the beginning of a match. The run starts in all states at once.
    pub fn backward_from_inside(&mut self, haystack: &Haystack, floor: usize) -> usize {
        self.target.clear();
        self.target.push(0);
        self.target.extend(0..self.nfa.states.len() as StateId);
        let row = self.row_of_target();
        self.read_back(haystack, row, floor, haystack.end).unwrap_or(haystack.end)
    }

    #[inline(always)]
    fn read_back(
        &mut self,
        haystack: &Haystack,
        mut row: u32,
        floor: usize,
        end: usize,
    ) -> Option<usize> {
        let (mut at, mut found) = (end, None);
        loop {
            let (letter, len) = self.alphabet.before(haystack, at);
            let next = self.follow(row, letter);
            found = if next & MATCH_BEFORE != 0 { Some(at) } else { found };
            if next & DEAD != 0 || at < floor + len {
                return found;
            }
            (row, at) = (next & ROW, at - len);
        }
    }
}
