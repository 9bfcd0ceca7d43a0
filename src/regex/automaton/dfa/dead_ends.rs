//! Remembers where runs of a DFA went on in vain, so that listing all matches takes linear time.
//!
//! For `a.*b|a` in a text without a `b`, each run reads to the end before it settles for `a`. A later
//! run that reaches the same state at the same place can stop there (Reps, "Maximal-munch
//! tokenization in linear time", 1998). Each state then passes each place once: O(states × text).

use std::collections::BTreeMap;
use std::ops::Range;

/// Places are noted this many bytes apart.
pub const CHECKPOINT_SPACING: usize = if cfg!(test) { 4 } else { 64 };

/// A state's row, and a range of the checkpoints by their numbers.
pub type Passage = (u32, Range<usize>);

#[derive(Default)]
pub struct DeadEnds {
    /// By the row and the end of a passage: its start, and how far its run went on to read.
    passages: BTreeMap<(u32, usize), (usize, usize)>,
}

impl DeadEnds {
    pub fn clear(&mut self) {
        self.passages.clear();
    }

    /// How far a run in this state at this checkpoint reads, if it is known to find no more matches.
    pub fn read_to(&self, row: u32, checkpoint: usize) -> Option<usize> {
        let mut later = self.passages.range((row, checkpoint + 1)..=(row, usize::MAX));
        later.next().filter(|(_, it)| it.0 <= checkpoint).map(|(_, it)| it.1)
    }

    pub fn add(&mut self, passages: Vec<Passage>, read_to: usize) {
        for (row, checkpoints) in passages {
            self.passages.insert((row, checkpoints.end), (checkpoints.start, read_to));
        }
    }
}
