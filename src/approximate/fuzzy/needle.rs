//! One pattern: where it matches within a number of edits, and which span to show.

use std::ops::Range;

use anyhow::{Result, ensure};

use super::myers::{AsciiMyers, Myers, Start};
use crate::approximate::alphabet::Alphabet;
use crate::matcher::{Boundary, Rules};

/// Only a very long pattern with thousands of different characters comes near this.
const MAX_TABLE_BYTES: usize = 256 << 20;

/// A part of a line. The rest of the line still decides what is a word boundary.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub line: &'a [u8],
    pub start: usize,
    pub end: usize,
}

/// The far end of a match whose other end is fixed.
struct Reach {
    at: usize,
    edits: usize,
}

pub struct Needle {
    rules: Rules,
    alphabet: Alphabet,
    characters: usize,
    forward: Myers,
    backward: Myers,
    ascii: Option<AsciiMyers>,
}

impl Needle {
    pub fn new(pattern: &[u8], max_edits: usize, rules: Rules) -> Result<Self> {
        let mut alphabet = Alphabet::new(rules);
        let mut letters = alphabet.learn(pattern);
        let characters = letters.len();
        ensure!(
            max_edits < characters,
            "--fuzzy {max_edits} must be below the length of the pattern '{}', which is {characters}",
            String::from_utf8_lossy(pattern)
        );
        ensure!(
            Myers::table_bytes(characters, alphabet.size()) <= MAX_TABLE_BYTES / 2,
            "pattern needs more than the --fuzzy limit of {} MiB; search for a part of it",
            MAX_TABLE_BYTES >> 20
        );
        let forward = Myers::new(&letters, alphabet.size());
        letters.reverse();
        let backward = Myers::new(&letters, alphabet.size());
        let ascii = AsciiMyers::new(&forward, |symbol| alphabet.letter(symbol));
        Ok(Self { rules, alphabet, characters, forward, backward, ascii })
    }

    #[inline]
    pub fn occurs(&self, scope: Scope, max_edits: usize) -> bool {
        let ascii = self.ascii.as_ref().filter(|_| self.rules.boundary != Boundary::Line);
        match ascii.and_then(|it| it.occurs(&scope.line[scope.start..scope.end], max_edits)) {
            Some(false) => false,
            Some(true) if self.rules.boundary == Boundary::Anywhere => true,
            _ => self.fewest_edits(scope, max_edits, max_edits).is_some(),
        }
    }

    /// The fewest edits, up to `max_edits`, of any match. Stops at the first that has no more than
    /// `enough`.
    pub fn fewest_edits(&self, scope: Scope, enough: usize, max_edits: usize) -> Option<usize> {
        if self.rules.boundary == Boundary::Line {
            return self.edits_to_whole(scope, max_edits);
        }
        let mut fewest = max_edits + 1;
        for (end, mut edits) in self.ends(scope, max_edits) {
            if edits < fewest && self.rules.boundary == Boundary::Word {
                let start = self.best_start(Scope { end, ..scope }, max_edits);
                edits = start.map_or(fewest, |start| start.edits);
            }
            fewest = fewest.min(edits);
            if fewest <= enough {
                break;
            }
        }
        (fewest <= max_edits).then_some(fewest)
    }

    /// The match within `max_edits` that ends first, with both ends then moved to their best place.
    pub fn first_span(&self, scope: Scope, max_edits: usize) -> Option<Range<usize>> {
        let start = (self.ends(scope, max_edits))
            .find_map(|(end, _)| self.best_start(Scope { end, ..scope }, max_edits))?
            .at;
        Some(start..self.best_end(Scope { start, ..scope }, max_edits)?.at)
    }

    fn edits_to_whole(&self, scope: Scope, max_edits: usize) -> Option<usize> {
        let letters = self.letters(scope).take(self.characters + max_edits);
        let mut ends = self.forward.ends(letters, Start::Anchored, max_edits);
        ends.find(|&(end, _)| end == scope.end).map(|(_, edits)| edits)
    }

    /// Where a match may end, with its edits if it may start anywhere.
    #[inline]
    fn ends(&self, scope: Scope, max_edits: usize) -> impl Iterator<Item = (usize, usize)> {
        let ends = self.forward.ends(self.letters(scope), Start::Anywhere, max_edits);
        ends.filter(move |&(end, _)| self.rules.allow_end(scope.line, end))
    }

    /// The letters of `scope`, each with the offset after it.
    #[inline]
    fn letters(&self, scope: Scope) -> impl Iterator<Item = (u32, usize)> {
        let symbols = self.rules.locale.symbols(&scope.line[scope.start..scope.end]);
        symbols.map(move |(symbol, bytes)| (self.alphabet.letter(symbol), scope.start + bytes.end))
    }

    /// Where the best match starts, of those that end with `scope`.
    fn best_start(&self, scope: Scope, max_edits: usize) -> Option<Reach> {
        let mut rest = &scope.line[scope.start..scope.end];
        let letters = std::iter::from_fn(|| {
            let (symbol, len) = (!rest.is_empty()).then(|| self.rules.locale.last_symbol(rest))?;
            rest = &rest[..rest.len() - len];
            Some((self.alphabet.letter(symbol), scope.start + rest.len()))
        });
        self.best_reach(&self.backward, letters, max_edits, |at| {
            let (before, after) = self.words_around(scope.line, at);
            self.rules.allow_start(scope.line, at).then_some((after, before))
        })
    }

    /// Where the best match ends, of those that start with `scope`.
    fn best_end(&self, scope: Scope, max_edits: usize) -> Option<Reach> {
        let words =
            |at| self.rules.allow_end(scope.line, at).then(|| self.words_around(scope.line, at));
        self.best_reach(&self.forward, self.letters(scope), max_edits, words)
    }

    fn words_around(&self, line: &[u8], at: usize) -> (bool, bool) {
        let locale = self.rules.locale;
        (locale.ends_with_word(&line[..at]), locale.starts_with_word(&line[at..]))
    }

    /// Prefers fewer edits, then the edge of a word, then a length near the pattern's. `words` says
    /// whether there is a word character just inside and just outside an offset, if a match may end there.
    fn best_reach(
        &self,
        myers: &Myers,
        letters: impl Iterator<Item = (u32, usize)>,
        max_edits: usize,
        words: impl Fn(usize) -> Option<(bool, bool)>,
    ) -> Option<Reach> {
        let counted = letters.zip(1..=self.characters + max_edits);
        let counted = counted.map(|((letter, at), len)| (letter, (at, len)));
        let ranked =
            myers.ends(counted, Start::Anchored, max_edits).filter_map(|(place, edits)| {
                let (at, len) = place;
                let (inside, outside) = words(at)?;
                let rank = (edits, outside || !inside, len.abs_diff(self.characters));
                Some((rank, at))
            });
        ranked.min_by_key(|&(rank, _)| rank).map(|((edits, ..), at)| Reach { at, edits })
    }
}
