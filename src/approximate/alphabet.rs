//! Numbers the characters of a pattern, so that tables stay small and `-i` costs nothing.

use std::collections::BTreeMap;

use crate::matcher::Rules;

/// The letter of every symbol that is not in the pattern.
pub const FOREIGN: u32 = 0;

/// Maps symbols to letters, numbered from 1. Under `-i`, all cases of a symbol share a letter.
pub struct Alphabet {
    rules: Rules,
    ascii: [u32; 128],
    others: BTreeMap<u32, u32>,
    last_letter: u32,
}

impl Alphabet {
    pub fn new(rules: Rules) -> Self {
        Self { rules, ascii: [FOREIGN; 128], others: BTreeMap::new(), last_letter: FOREIGN }
    }

    /// Adds the characters of `pattern`, and returns it as letters.
    pub fn learn(&mut self, pattern: &[u8]) -> Vec<u32> {
        self.rules.locale.symbols(pattern).map(|(symbol, _)| self.add(symbol)).collect()
    }

    #[inline]
    pub fn letter(&self, symbol: u32) -> u32 {
        match self.ascii.get(symbol as usize) {
            Some(&letter) => letter,
            None => self.others.get(&symbol).copied().unwrap_or(FOREIGN),
        }
    }

    /// The number of letters, `FOREIGN` included.
    pub fn size(&self) -> usize {
        self.last_letter as usize + 1
    }

    fn add(&mut self, symbol: u32) -> u32 {
        if self.letter(symbol) == FOREIGN {
            self.last_letter += 1;
            let Rules { locale, ignore_case, .. } = self.rules;
            for variant in if ignore_case { locale.case_variants(symbol) } else { vec![symbol] } {
                match self.ascii.get_mut(variant as usize) {
                    Some(letter) => *letter = self.last_letter,
                    None => _ = self.others.insert(variant, self.last_letter),
                }
            }
        }
        self.letter(symbol)
    }
}
