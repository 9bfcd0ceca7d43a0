//! Chooses the *seeds* of a motif, which an engine looks for, and compares the motif where one occurs.
//!
//! A motif that may have k mismatches is cut into k + 1 pieces, of which a match has one whole. A
//! plain piece is its own seed. A degenerate one has its most telling stretch spelled out.

use std::ops::Range;

use super::alphabet::{letters_of, string_count};

/// More strings for one seed would blunt the engine's filter by more than a longer seed gains.
const MAX_SEED_STRINGS: usize = 16;
/// A seed of this length all but never occurs by chance.
const MAX_SEED_LEN: usize = 32;

/// A motif, with the number that its matches carry.
pub struct Motif {
    pub letters: Vec<u8>,
    pub label: usize,
}

/// When a motif matches some letters.
#[derive(Clone, Copy)]
pub struct Comparison {
    pub iupac: bool,
    pub ignore_case: bool,
    pub max_mismatches: usize,
}

pub struct SeededMotif {
    pub label: usize,
    pub len: usize,
    /// One in each piece.
    pub seeds: Vec<Range<usize>>,
    /// For each position, the letters that match. Empty if a seed is all of the motif.
    letters: Vec<LetterSet>,
    max_mismatches: usize,
}

/// Up to eight letters, of which the spare places repeat the first.
#[derive(Clone, Copy)]
struct LetterSet([u8; 8]);

impl LetterSet {
    fn new(code: u8, Comparison { iupac, ignore_case, .. }: Comparison) -> Self {
        let mut letters: Vec<u8> = if iupac { letters_of(code).collect() } else { vec![code] };
        if ignore_case {
            letters = [letters.to_ascii_lowercase(), letters.to_ascii_uppercase()].concat();
        }
        Self(std::array::from_fn(|nth| letters[nth % letters.len()]))
    }

    #[inline]
    fn contains(self, letter: u8) -> bool {
        const EACH_BYTE: u64 = u64::MAX / 0xff;
        // Only a byte that is zero gains its top bit by the subtraction.
        let differences = u64::from_ne_bytes(self.0) ^ (EACH_BYTE * u64::from(letter));
        differences.wrapping_sub(EACH_BYTE) & !differences & (EACH_BYTE << 7) != 0
    }
}

impl SeededMotif {
    /// The motif is longer than the number of mismatches.
    pub fn new(Motif { letters, label }: &Motif, comparison: Comparison) -> Self {
        let (len, max_mismatches) = (letters.len(), comparison.max_mismatches);
        let edge = |nth: usize| nth * len / (max_mismatches + 1);
        let seed = |piece: Range<usize>| {
            if !comparison.iupac || string_count(&letters[piece.clone()]) == 1 {
                return piece;
            }
            let best = best_seed(&letters[piece.clone()]);
            piece.start + best.start..piece.start + best.end
        };
        let seeds: Vec<_> =
            (0..=max_mismatches).map(|nth| seed(edge(nth)..edge(nth + 1))).collect();
        let compared = if seeds[0].len() == len { &[] } else { &letters[..] };
        let letters = compared.iter().map(|&code| LetterSet::new(code, comparison)).collect();
        Self { label: *label, len, seeds, letters, max_mismatches }
    }

    /// Whether the motif matches `text`, which has its length and holds its `nth` seed. A match that
    /// holds several seeds counts only for the first.
    #[inline]
    pub fn matches(&self, text: &[u8], nth: usize) -> bool {
        if self.letters.is_empty() {
            return true;
        }
        let fits = |(set, &letter): (&LetterSet, &u8)| set.contains(letter);
        let holds = |seed: &Range<usize>| {
            self.letters[seed.clone()].iter().zip(&text[seed.clone()]).all(fits)
        };
        let mut mismatches = 0;
        // Counting some letters at a time spares most branches, which could not be predicted.
        self.letters.chunks(16).zip(text.chunks(16)).all(|(sets, letters)| {
            mismatches += sets.iter().zip(letters).filter(|&pair| !fits(pair)).count();
            mismatches <= self.max_mismatches
        }) && !text.contains(&b'\n')
            && !self.seeds[..nth].iter().any(holds)
    }
}

/// The stretch of `motif` that is least likely to occur by chance, of those with few strings.
fn best_seed(motif: &[u8]) -> Range<usize> {
    let choices: Vec<usize> = motif.iter().map(|&code| letters_of(code).count()).collect();
    let (mut best, mut best_odds) = (0..1, 1.0);
    for start in 0..motif.len() {
        let (mut strings, mut odds) = (1, 1.0);
        for (end, &choices) in (start + 1..).zip(&choices[start..]).take(MAX_SEED_LEN) {
            (strings, odds) = (strings * choices, odds * 4.0 / choices as f64);
            if strings > MAX_SEED_STRINGS {
                break;
            } else if odds > best_odds {
                (best, best_odds) = (start..end, odds);
            }
        }
    }
    best
}
