//! A set of the letters of an alphabet.

use std::ops::RangeInclusive;

pub type Letter = u16;

/// Nearly every pattern has fewer letters than this, and those of ASCII come first in any.
const LETTERS_AS_BITS: Letter = 256;

/// Its size goes by its ranges, and not by the alphabet, so a long list of sets takes linear room.
#[derive(Clone, Default)]
pub struct LetterSet {
    bits: [u64; LETTERS_AS_BITS as usize / 64],
    /// The first and last letter of each range of later letters, in order and apart.
    ranges: Vec<(Letter, Letter)>,
}

impl LetterSet {
    #[inline]
    pub fn contains(&self, letter: Letter) -> bool {
        match self.bits.get(usize::from(letter / 64)) {
            Some(word) => word >> (letter % 64) & 1 != 0,
            None => self.has_any_in((letter, letter)),
        }
    }

    pub fn insert(&mut self, letters: RangeInclusive<Letter>) {
        let (mut first, mut last) = letters.into_inner();
        for letter in first..=last.min(LETTERS_AS_BITS - 1) {
            self.bits[usize::from(letter / 64)] |= 1 << (letter % 64);
        }
        first = first.max(LETTERS_AS_BITS);
        if first <= last {
            let start = self.ranges.partition_point(|old| old.1 < first - 1);
            let end = self.ranges.partition_point(|old| old.0 - 1 <= last);
            if start < end {
                (first, last) = (first.min(self.ranges[start].0), last.max(self.ranges[end - 1].1));
            }
            self.ranges.splice(start..end, [(first, last)]);
        }
    }

    /// `letter` must be that of an ASCII character.
    pub fn remove_ascii(&mut self, letter: Letter) {
        self.bits[usize::from(letter / 64)] &= !(1 << (letter % 64));
    }

    pub fn intersects(&self, other: &Self) -> bool {
        self.bits.iter().zip(other.bits).any(|(own, other)| own & other != 0)
            || other.ranges.iter().any(|&range| self.has_any_in(range))
    }

    pub fn add(&mut self, other: &Self) {
        self.bits.iter_mut().zip(other.bits).for_each(|(word, more)| *word |= more);
        other.ranges.iter().for_each(|&(first, last)| self.insert(first..=last));
    }

    fn has_any_in(&self, (first, last): (Letter, Letter)) -> bool {
        let nearest = self.ranges.get(self.ranges.partition_point(|range| range.1 < first));
        nearest.is_some_and(|range| range.0 <= last)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_holds_just_what_was_inserted() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let [(mut set, own), (other, others)] = [(); 2].map(|()| {
                let starts: Vec<_> = (0..rng.usize(..9)).map(|_| rng.u16(240..330)).collect();
                let ranges: Vec<_> = starts.iter().map(|&it| it..=it + rng.u16(..9)).collect();
                let mut set = LetterSet::default();
                ranges.iter().for_each(|range| set.insert(range.clone()));
                (set, ranges.into_iter().flatten().collect::<Vec<_>>())
            });
            assert_eq!(set.intersects(&other), own.iter().any(|it| others.contains(it)));
            set.add(&other);
            assert!(
                (0..400).all(|it| set.contains(it) == (own.contains(&it) || others.contains(&it)))
            );
        }
    }
}
