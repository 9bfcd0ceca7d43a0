//! The subset construction, done lazily: a transition is worked out when the text first takes it.
//! A letter costs one look-up, or O(NFA states) the first time. A full table is emptied.

use std::collections::HashMap;
use std::sync::Arc;

use super::alphabet::{Alphabet, Letter, LetterKind};
use super::haystack::Haystack;
use super::nfa::{Nfa, State, StateId};

/// The most that one DFA keeps of its states in one thread.
const MAX_BYTES: usize = if cfg!(test) { 8 << 10 } else { 8 << 20 };

/// A transition is the index of its target's row in the table, with these flags. A match is known
/// only with the letter after it, which assertions may depend on.
pub const MATCH_BEFORE: u32 = 1 << 31;
pub const DEAD: u32 = 1 << 30;
pub const UNKNOWN: u32 = 1 << 29;
pub const ROW: u32 = UNKNOWN - 1;

pub const MAX_PREFIX: usize = size_of::<u64>();
const NO_PREFIX: ((u64, u32), u32) = ((0, UNKNOWN), UNKNOWN);

/// After this many steps, a state that a letter leads back to is likely to last.
const STEPS_BEFORE_RUN: usize = 6;

/// The first word of a state: the kind of the last letter, and whether matches may still start.
const KIND: u32 = 7;
const MAY_START: u32 = 8;
const KINDS: [LetterKind; 6] = [
    LetterKind::Other,
    LetterKind::Word,
    LetterKind::Terminator,
    LetterKind::Return,
    LetterKind::Edge,
    LetterKind::BareReturn,
];

pub struct Dfa {
    nfa: Arc<Nfa>,
    pub alphabet: Arc<Alphabet>,
    /// Whether a match ends the less preferred ways, as in Perl. Otherwise all ways go on.
    prefers_first: bool,
    has_looks: bool,
    /// A row has the letters, `undecided`, and last the way to the same state with no more starts.
    pub table: Vec<u32>,
    /// A state is its first word, and the NFA states that the last letter led to.
    states: Vec<Arc<[u32]>>,
    rows: HashMap<Arc<[u32]>, u32>,
    /// The rows to start from, by their first word.
    starts: [u32; 16],
    /// For `cross_prefix`: its length; and the last bytes and row, with the row that they led to.
    pub prefix_len: usize,
    last_prefix: ((u64, u32), u32),
    bytes: usize,
    max_bytes: usize,
    /// How often the table has been emptied, which makes all rows meaningless.
    pub generation: usize,
    /// Scratch space for `work_out`.
    target: Vec<u32>,
    pending: Vec<StateId>,
    visited: Vec<u32>,
    visit: u32,
}

/// Where a run found a match to end, and how far it read.
pub struct Run {
    pub found: Option<usize>,
    pub read_to: usize,
}

impl Dfa {
    pub fn new(
        nfa: Arc<Nfa>,
        alphabet: Arc<Alphabet>,
        prefers_first: bool,
        max_bytes: Option<u64>,
    ) -> Self {
        let has_looks = nfa.states.iter().any(|state| matches!(state, State::Look { .. }));
        let (table, states, rows, bytes, generation, target, pending, visited, visit) =
            Default::default();
        let starts = [UNKNOWN; 16];
        Self {
            nfa,
            alphabet,
            prefers_first,
            has_looks,
            table,
            states,
            rows,
            starts,
            prefix_len: 0,
            last_prefix: NO_PREFIX,
            bytes,
            max_bytes: max_bytes.map_or(MAX_BYTES, |it| it.clamp(8 << 10, 1 << 30) as usize),
            generation,
            target,
            pending,
            visited,
            visit,
        }
    }

    /// Reads from `first_start` on, for matches that start no later than `last_start`. It stops at
    /// the `EARLIEST` end of one, or else at the end of the one that wins.
    #[inline]
    pub fn forward<const EARLIEST: bool>(
        &mut self,
        haystack: &Haystack,
        first_start: usize,
        last_start: usize,
    ) -> Run {
        let before = self.letter_before(haystack, first_start);
        let mut run = Run { found: None, read_to: first_start };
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
        run: &mut Run,
    ) -> Option<u32> {
        let (text, mut at) = (&haystack.bytes[..limit.min(haystack.end)], run.read_to);
        let mut found = usize::MAX;
        let is_over = loop {
            let (table, by_byte) = (&self.table[..], &self.alphabet.by_byte);
            let entry =
                |row: u32, byte: u8| table[row as usize + usize::from(by_byte[usize::from(byte)])];
            let stops = if EARLIEST { !ROW } else { DEAD | UNKNOWN };
            let (mut next, run_check) = (UNKNOWN, at + STEPS_BEFORE_RUN);
            while let Some(&byte) = text.get(at) {
                next = entry(row, byte);
                if next & stops != 0 {
                    break;
                }
                at += 1;
                // A step that leads back to its own state need not wait for the one before it.
                if at == run_check && next & ROW == row {
                    at += text[at..].iter().take_while(|&&byte| entry(row, byte) == next).count();
                }
                if !EARLIEST {
                    found =
                        std::hint::select_unpredictable(next & MATCH_BEFORE != 0, at - 1, found);
                }
                row = if EARLIEST { next } else { next & ROW };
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
        *run = Run { found: (found != usize::MAX).then_some(found).or(run.found), read_to: at };
        (!is_over).then_some(row)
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

    /// The state after the letter `last`, from which a match starts here, or here and later.
    #[inline]
    pub fn start(&mut self, last: Letter, may_start_later: bool) -> u32 {
        let head = self.kind_bits(last) | if may_start_later { MAY_START } else { 0 };
        if self.starts[head as usize] == UNKNOWN {
            self.target.clear();
            self.target.push(head);
            self.target.extend((!may_start_later).then_some(self.nfa.start));
            self.starts[head as usize] = self.row_of_target();
        }
        self.starts[head as usize]
    }

    #[inline]
    fn kind_bits(&self, letter: Letter) -> u32 {
        if self.has_looks { self.alphabet.kind(letter) as u32 } else { 0 }
    }

    #[inline]
    pub fn follow(&mut self, row: u32, letter: Letter) -> u32 {
        match self.table[row as usize + usize::from(letter)] {
            UNKNOWN => self.work_out(row, letter),
            known => known,
        }
    }

    fn row_len(&self) -> usize {
        self.alphabet.kinds.len() + 2
    }

    #[cold]
    fn work_out(&mut self, row: u32, letter: Letter) -> u32 {
        let source = Arc::clone(&self.states[row as usize / self.row_len()]);
        self.target.clear();
        self.target.extend_from_slice(&source);
        let is_match = letter < self.alphabet.undecided() && self.move_over(&source, letter);
        if letter > self.alphabet.undecided() || is_match && self.prefers_first {
            self.target[0] &= !MAY_START;
        }
        let generation = self.generation;
        let is_dead = self.target.len() == 1 && self.target[0] & MAY_START == 0;
        let next = if is_dead { DEAD } else { self.row_of_target() };
        let next = next | if is_match { MATCH_BEFORE } else { 0 };
        if generation == self.generation {
            self.table[row as usize + usize::from(letter)] = next;
        }
        next
    }

    /// Makes `target` the state after `letter`, and returns whether a match ends before the letter.
    fn move_over(&mut self, source: &[u32], letter: Letter) -> bool {
        let sides = (KINDS[(source[0] & KIND) as usize], self.alphabet.kind(letter));
        let (before, after) = if self.nfa.is_reversed { (sides.1, sides.0) } else { sides };
        self.target.truncate(1);
        self.target[0] = source[0] & MAY_START | self.kind_bits(letter);
        self.visit = self.visit.wrapping_add(1);
        if self.visit <= 1 {
            (self.visited, self.visit) = (vec![0; self.nfa.states.len()], 1);
        }
        // A stack, with the most preferred state on top. A match that starts here is the least.
        self.pending.clear();
        self.pending.extend((source[0] & MAY_START != 0).then_some(self.nfa.start));
        self.pending.extend(source[1..].iter().rev());
        let mut is_match = false;
        while let Some(id) = self.pending.pop() {
            if std::mem::replace(&mut self.visited[id as usize], self.visit) == self.visit {
                continue;
            }
            match self.nfa.states[id as usize] {
                State::Set { set, next } if self.alphabet.sets[set as usize].contains(letter) => {
                    self.target.push(next)
                }
                State::Look { look, next } if before.holds(look, after) => self.pending.push(next),
                State::Save { next, .. } => self.pending.push(next),
                State::Split(first, second) => self.pending.extend([second, first]),
                State::Match if self.prefers_first => return true,
                State::Match => is_match = true,
                State::Set { .. } | State::Look { .. } | State::Fail => {}
            }
        }
        if !self.prefers_first {
            let mut threads = self.target.split_off(1);
            threads.sort_unstable();
            threads.dedup();
            self.target.append(&mut threads);
        }
        is_match
    }

    fn row_of_target(&mut self) -> u32 {
        if let Some(&row) = self.rows.get(&self.target[..]) {
            return row;
        }
        if self.bytes > self.max_bytes || self.table.try_reserve(self.row_len()).is_err() {
            self.table.clear();
            self.states.clear();
            self.rows.clear();
            (self.starts, self.bytes) = ([UNKNOWN; 16], 0);
            self.last_prefix = NO_PREFIX;
            self.generation += 1;
        }
        let (state, row) = (Arc::<[u32]>::from(&self.target[..]), self.table.len() as u32);
        self.table.resize(self.table.len() + self.row_len(), UNKNOWN);
        self.bytes += (self.row_len() + state.len()) * 4 + 64;
        self.states.push(Arc::clone(&state));
        self.rows.insert(state, row);
        row
    }
}
