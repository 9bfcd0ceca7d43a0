//! A suffix automaton that knows where a rotation ends.
//!
//! The rotations of a word of m letters are the substrings of length m of the word written twice.
//! A suffix automaton holds all substrings of a string in at most two states for each letter.

use crate::approximate::alphabet::FOREIGN;

const ROOT: u32 = 0;
/// Stands between words. No text holds it, so no match spans two of them.
const SEPARATOR: u32 = u32::MAX;

/// The substrings that end at the same places: the longest, and its suffixes down to some length.
#[derive(Clone, Default)]
struct State {
    /// Letter and target, sorted by letter.
    edges: Vec<(u32, u32)>,
    longest: u32,
    /// The state of the next shorter suffixes.
    link: u32,
    /// The index in `Automaton::outputs` of the longest rotation that ends these substrings.
    output: Option<u32>,
}

/// The length of a rotation, and the next shorter rotation that is a suffix of it.
struct Output {
    len: u32,
    shorter: Option<u32>,
}

/// The longest suffix of the text so far that the automaton holds.
#[derive(Clone, Copy, Default)]
pub struct Cursor {
    state: u32,
    len: u32,
}

impl Cursor {
    pub fn matched(self) -> usize {
        self.len as usize
    }
}

pub struct Automaton {
    states: Vec<State>,
    outputs: Vec<Output>,
}

impl Automaton {
    /// O(m) steps for m letters in all, and two sorts. No word may be empty.
    pub fn new(words: &[Vec<u32>]) -> Self {
        let mut automaton = Self { states: vec![State::default()], outputs: Vec::new() };
        let mut last = ROOT;
        for letter in words.iter().flat_map(|word| doubled(word).chain([SEPARATOR])) {
            last = automaton.append(last, letter);
        }
        automaton.chain_outputs(words);
        automaton
    }

    /// Amortised O(1) edge look-ups: a letter adds one to the length, and each link shortens it.
    #[inline]
    pub fn advance(&self, cursor: &mut Cursor, letter: u32) {
        if letter == FOREIGN {
            *cursor = Cursor::default();
            return;
        }
        loop {
            if let Some(state) = self.target(cursor.state, letter) {
                *cursor = Cursor { state, len: cursor.len + 1 };
                return;
            }
            if cursor.state == ROOT {
                return;
            }
            cursor.state = self.state(cursor.state).link;
            cursor.len = self.state(cursor.state).longest;
        }
    }

    /// The lengths of the rotations that end at `cursor`, longest first.
    #[inline]
    pub fn rotations_ending(&self, cursor: Cursor) -> impl Iterator<Item = usize> {
        let output = |index: Option<u32>| Some(&self.outputs[index? as usize]);
        std::iter::successors(output(self.state(cursor.state).output), move |it| output(it.shorter))
            .filter(move |output| output.len <= cursor.len)
            .map(|output| output.len as usize)
    }

    /// `false` if `letters` are part of no rotation. Reads no further than it must.
    pub fn holds(&self, mut letters: impl Iterator<Item = u32>) -> bool {
        letters.try_fold(ROOT, |state, letter| self.target(state, letter)).is_some()
    }

    fn state(&self, id: u32) -> &State {
        &self.states[id as usize]
    }

    fn target(&self, from: u32, letter: u32) -> Option<u32> {
        let edges = &self.state(from).edges;
        edges.binary_search_by_key(&letter, |edge| edge.0).ok().map(|nth| edges[nth].1)
    }

    fn set_target(&mut self, from: u32, letter: u32, to: u32) {
        let edges = &mut self.states[from as usize].edges;
        match edges.binary_search_by_key(&letter, |edge| edge.0) {
            Ok(nth) => edges[nth].1 = to,
            Err(nth) => edges.insert(nth, (letter, to)),
        }
    }

    fn add_state(&mut self, state: State) -> u32 {
        self.states.push(state);
        self.states.len() as u32 - 1
    }

    /// Extends the string whose state is `last` by one letter, and returns its new state.
    fn append(&mut self, last: u32, letter: u32) -> u32 {
        let whole =
            self.add_state(State { longest: self.state(last).longest + 1, ..State::default() });
        let mut suffix = last;
        let repeat = loop {
            if let Some(repeat) = self.target(suffix, letter) {
                break repeat;
            }
            self.set_target(suffix, letter, whole);
            if suffix == ROOT {
                return whole;
            }
            suffix = self.state(suffix).link;
        };

        let longest = self.state(suffix).longest + 1;
        let mut link = repeat;
        if self.state(repeat).longest > longest {
            // Only the shorter substrings of `repeat` end here too, so they get their own state.
            link = self.add_state(State { longest, ..self.state(repeat).clone() });
            self.states[repeat as usize].link = link;
            while self.target(suffix, letter) == Some(repeat) {
                self.set_target(suffix, letter, link);
                suffix = self.state(suffix).link;
            }
        }
        self.states[whole as usize].link = link;
        whole
    }

    /// The length and the state of every distinct rotation, shortest first.
    fn locate_rotations(&self, words: &[Vec<u32>]) -> Vec<(u32, u32)> {
        let mut rotations = Vec::new();
        for word in words {
            let len = word.len() as u32;
            let mut cursor = Cursor::default();
            for letter in doubled(word) {
                self.advance(&mut cursor, letter);
                if cursor.len >= len {
                    let link = self.state(cursor.state).link;
                    let state = if self.state(link).longest >= len { link } else { cursor.state };
                    cursor = Cursor { state, len };
                    rotations.push((len, state));
                }
            }
        }
        rotations.sort_unstable();
        rotations.dedup();
        rotations
    }

    /// Gives each state its own rotations followed by those of its link, as Aho–Corasick does.
    fn chain_outputs(&mut self, words: &[Vec<u32>]) {
        let mut rotations = self.locate_rotations(words).into_iter().peekable();
        let shortest = |id: u32| self.state(self.state(id).link).longest + 1;
        let mut by_length: Vec<(u32, u32)> =
            (1..self.states.len() as u32).map(|id| (shortest(id), id)).collect();
        by_length.sort_unstable();
        for (shortest, id) in by_length.into_iter().chain([(u32::MAX, ROOT)]) {
            // The link is complete once all shorter rotations are in place.
            while let Some((len, owner)) = rotations.next_if(|&(len, _)| len < shortest) {
                let shorter = self.states[owner as usize].output.replace(self.outputs.len() as u32);
                self.outputs.push(Output { len, shorter });
            }
            self.states[id as usize].output = self.state(self.state(id).link).output;
        }
    }
}

/// The shortest string that holds every rotation of `word`.
fn doubled(word: &[u32]) -> impl Iterator<Item = u32> {
    word.iter().chain(&word[..word.len() - 1]).copied()
}
