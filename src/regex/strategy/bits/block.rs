//! A copy of some lines, backwards and with one byte for each character, and the way back from its
//! bits to positions in the text.

use super::coding::Coding;
use crate::simd::{WORD, Width, bits};

#[derive(Default)]
pub struct Block {
    /// A word of terminators, the codes, and at least one terminator more; all this backwards.
    /// It starts at `offset`, which is the start of a cache line.
    buffer: Vec<u8>,
    offset: usize,
    words: usize,
    /// The number of characters.
    pub len: usize,
    coded: Vec<u8>,
    /// A bit for each byte that starts a character. Empty if every byte does.
    character_starts: Vec<u64>,
}

impl Block {
    /// Takes whole lines without their last terminator. Returns whether they had to be coded.
    pub fn load(&mut self, text: &[u8], terminator: u8, coding: &Coding, width: Width) -> bool {
        self.character_starts.clear();
        if self.reverse(text, terminator, width) || !coding.reads_characters() {
            return false;
        }
        let mut coded = std::mem::take(&mut self.coded);
        let len = coding.encode(text, width, &mut coded, &mut self.character_starts);
        self.character_starts[text.len() / WORD] |= 1 << (text.len() % WORD);
        self.reverse(&coded[..len], terminator, width);
        self.coded = coded;
        true
    }

    /// Returns whether `text` is all ASCII.
    fn reverse(&mut self, text: &[u8], terminator: u8, width: Width) -> bool {
        let (whole, rest) = text.as_chunks::<WORD>();
        (self.len, self.words) = (text.len(), whole.len() + 2);
        self.buffer.resize(self.buffer.len().max((self.words + 1) * WORD), 0);
        self.offset = self.buffer.as_ptr().addr().wrapping_neg() % WORD;
        let words = &mut self.buffer[self.offset..].as_chunks_mut::<WORD>().0[..self.words];
        (words[0], words[whole.len() + 1]) = ([terminator; WORD], [terminator; WORD]);
        words[0].iter_mut().rev().zip(rest).for_each(|(slot, &byte)| *slot = byte);
        width.reverse(whole, &mut words[1..=whole.len()]) && rest.is_ascii()
    }

    pub fn text(&self) -> &[[u8; WORD]] {
        &self.buffer[self.offset..].as_chunks().0[..self.words]
    }

    /// Sets the bits that stand for the characters and for the last terminator.
    pub fn mark_positions(&self, stream: &mut [u64]) {
        stream.fill(u64::MAX);
        (stream[0], stream[self.words - 1]) = (u64::MAX << (WORD - 1 - self.len % WORD), 0);
    }

    /// Turns a stream into a bit for each byte of the text, in its own order.
    pub fn to_positions(&self, stream: &[u64], positions: &mut Vec<u64>, width: Width) {
        let forwards = stream[..self.words - 1].iter().rev().map(|word| word.reverse_bits());
        positions.clear();
        if self.character_starts.is_empty() {
            positions.resize(self.words - 1, 0);
            return width.enable(
                #[inline(always)]
                || positions.iter_mut().zip(forwards).for_each(|(slot, word)| *slot = word),
            );
        }
        let (mut forwards, mut pending, mut count) = (forwards, 0_u128, 0);
        for &starts in &self.character_starts {
            if count < starts.count_ones() {
                pending |= u128::from(forwards.next().unwrap_or(0)) << count;
                count += u64::BITS;
            }
            let marked = (pending & !(u128::MAX << starts.count_ones())) as u64;
            let placed = bits(starts).enumerate().take_while(|(nth, _)| marked >> nth != 0);
            positions.push(placed.fold(0, |word, (nth, at)| word | (marked >> nth & 1) << at));
            (pending, count) = (pending >> starts.count_ones(), count - starts.count_ones());
        }
    }
}
