//! The subset construction, done lazily: a transition is worked out when the text first takes it.
//! A letter costs one look-up, or O(NFA states) the first time. A full table is emptied.

use std::collections::HashMap;
use std::sync::Arc;

use super::dead_ends::DeadEnds;
use crate::regex::automaton::alphabet::{Alphabet, LetterKind};
use crate::regex::automaton::letter_set::Letter;
use crate::regex::automaton::nfa::{Nfa, State, StateId};
use crate::simd::{ByteClass, Width};
use crate::sys::TryGrow;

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

/// A pattern with more NFA states than this takes too long to find the bytes that a state skips.
const MAX_STATES_FOR_SKIPS: usize = 2 << 10;
/// A state that fewer of the ASCII bytes lead back to does not last long enough to be skipped through.
const MIN_SKIPPED_BYTES: usize = 112;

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
    pub(super) nfa: Arc<Nfa>,
    pub alphabet: Arc<Alphabet>,
    /// Whether a match ends the less preferred ways, as in Perl. Otherwise all ways go on.
    prefers_first: bool,
    pub(super) has_looks: bool,
    /// A row has the letters, `undecided`, the way to the same state with no more starts, and last
    /// the index of the state's entry in `skips`.
    pub table: Vec<u32>,
    /// A state is its first word, and the NFA states that the last letter led to.
    states: Vec<Arc<[u32]>>,
    rows: HashMap<Arc<[u32]>, u32>,
    /// The rows to start from, by their first word.
    starts: [u32; 16],
    /// For `cross_prefix`: its length; and the last bytes and row, with the row that they led to.
    pub prefix_len: usize,
    pub(super) last_prefix: ((u64, u32), u32),
    bytes: usize,
    max_bytes: usize,
    /// How often the table has been emptied, which makes all rows meaningless.
    pub generation: usize,
    /// The vectors that skip through a state like that of `.*`. `None` if the pattern has none.
    pub(super) skip_width: Option<Width>,
    /// A transition back to its own state, and the bytes that take it, if they are many.
    skips: Vec<Option<(u32, ByteClass)>>,
    pub dead_ends: DeadEnds,
    /// Scratch space for `work_out`.
    pub(super) target: Vec<u32>,
    pending: Vec<StateId>,
    visited: Vec<u32>,
    visit: u32,
}

impl Dfa {
    pub fn new(
        nfa: Arc<Nfa>,
        alphabet: Arc<Alphabet>,
        prefers_first: bool,
        max_bytes: Option<u64>,
    ) -> Self {
        let has_looks = nfa.states.iter().any(|state| matches!(state, State::Look { .. }));
        Self {
            nfa,
            alphabet,
            prefers_first,
            has_looks,
            table: Vec::new(),
            states: Vec::new(),
            rows: HashMap::new(),
            starts: [UNKNOWN; 16],
            prefix_len: 0,
            last_prefix: NO_PREFIX,
            bytes: 0,
            max_bytes: max_bytes.map_or(MAX_BYTES, |it| it.clamp(8 << 10, 1 << 30) as usize),
            generation: 0,
            skip_width: None,
            skips: Vec::new(),
            dead_ends: DeadEnds::default(),
            target: Vec::new(),
            pending: Vec::new(),
            visited: Vec::new(),
            visit: 0,
        }
    }

    /// Whether a set holds so much of ASCII that a repetition of it is worth skipping through.
    pub fn is_wide(is_member: impl Fn(u8) -> bool) -> bool {
        (0..0x80).filter(|&byte| is_member(byte)).count() >= MIN_SKIPPED_BYTES
    }

    pub fn skip_with(&mut self, width: Option<Width>) {
        self.skip_width = width.filter(|_| self.nfa.states.len() <= MAX_STATES_FOR_SKIPS);
    }

    /// The bytes that take the transition `next` back to its own state, if they are many.
    #[inline]
    pub(super) fn skipped_bytes(&mut self, next: u32) -> Option<&ByteClass> {
        let slot = (next & ROW) as usize + self.row_len() - 1;
        if self.table[slot] == UNKNOWN {
            self.table[slot] = self.skips.len() as u32;
            self.work_out_skip(next);
        }
        let skip = self.skips[self.table[slot] as usize].as_ref();
        skip.filter(|(transition, _)| *transition == next).map(|(_, bytes)| bytes)
    }

    /// It adds no state, so the table is not emptied under the run. O(letters × NFA states).
    #[cold]
    fn work_out_skip(&mut self, next: u32) {
        let source = Arc::clone(&self.states[(next & ROW) as usize / self.row_len()]);
        let (by_byte, undecided) = (self.alphabet.by_byte, self.alphabet.undecided());
        let mut known: HashMap<Letter, bool> = HashMap::from([(undecided, false)]);
        let leads_back = by_byte.map(|letter| {
            *known.entry(letter).or_insert_with(|| {
                self.step(&source, letter) == (next & MATCH_BEFORE != 0) && *self.target == *source
            })
        });
        let is_skipped = |byte: u8| leads_back[usize::from(byte)];
        let bytes = Self::is_wide(is_skipped).then(|| ByteClass::new(|it| Some(is_skipped(it))));
        self.skips.push(bytes.map(|bytes| (next, bytes)));
    }

    /// Whether matches can still start in the state `row`.
    pub(super) fn may_start(&self, row: u32) -> bool {
        self.states[row as usize / self.row_len()][0] & MAY_START != 0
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
        self.alphabet.kinds.len() + 3
    }

    #[cold]
    fn work_out(&mut self, row: u32, letter: Letter) -> u32 {
        let source = Arc::clone(&self.states[row as usize / self.row_len()]);
        let is_match = self.step(&source, letter);
        let generation = self.generation;
        let is_dead = self.target.len() == 1 && self.target[0] & MAY_START == 0;
        let next = if is_dead { DEAD } else { self.row_of_target() };
        let next = next | if is_match { MATCH_BEFORE } else { 0 };
        if generation == self.generation {
            self.table[row as usize + usize::from(letter)] = next;
        }
        next
    }

    /// As `move_over`, also for the column that ends the starts.
    fn step(&mut self, source: &[u32], letter: Letter) -> bool {
        self.target.clear();
        self.target.extend_from_slice(source);
        let is_match = letter < self.alphabet.undecided() && self.move_over(source, letter);
        if letter > self.alphabet.undecided() || is_match && self.prefers_first {
            self.target[0] &= !MAY_START;
        }
        is_match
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

    pub(super) fn row_of_target(&mut self) -> u32 {
        if let Some(&row) = self.rows.get(&self.target[..]) {
            return row;
        }
        if self.bytes > self.max_bytes || self.table.try_grow(self.row_len()).is_err() {
            self.table.clear();
            self.states.clear();
            self.rows.clear();
            self.skips.clear();
            self.dead_ends.clear();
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
