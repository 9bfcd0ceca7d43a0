//! A position in a text, with the small steps that the parts of a timestamp are read by.

use crate::time::stamp::{Nanos, SECOND};

/// It is `Copy`, so a reader tries a part on a copy, and keeps the copy if the part is there.
#[derive(Clone, Copy)]
pub struct StampCursor<'a> {
    pub text: &'a [u8],
    pub at: usize,
}

impl<'a> StampCursor<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, at: 0 }
    }

    /// The byte `distance` bytes ahead, or 0 after the end.
    #[inline]
    pub fn ahead(&self, distance: usize) -> u8 {
        self.text.get(self.at + distance).copied().unwrap_or(0)
    }

    #[inline]
    pub fn peek(&self) -> u8 {
        self.ahead(0)
    }

    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    /// Runs `read`, and goes back to where it began if that finds nothing.
    #[inline]
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut trial = *self;
        let found = read(&mut trial)?;
        *self = trial;
        Some(found)
    }

    #[inline]
    pub fn skip(&mut self, expected: u8) -> bool {
        let is_there = self.peek() == expected;
        self.at += usize::from(is_there);
        is_there
    }

    #[inline]
    pub fn skip_text(&mut self, expected: &str) -> bool {
        let is_there = self.rest().starts_with(expected.as_bytes());
        self.at += if is_there { expected.len() } else { 0 };
        is_there
    }

    #[inline]
    pub fn one_of(&mut self, choices: &[u8]) -> Option<u8> {
        let byte = self.peek();
        let is_there = choices.contains(&byte);
        self.at += usize::from(is_there);
        is_there.then_some(byte)
    }

    /// Skips the few spaces that pad a number. Returns whether there was one.
    #[inline]
    pub fn skip_padding(&mut self) -> bool {
        (0..4).take_while(|_| self.skip(b' ')).count() > 0
    }

    /// The number of digits ahead, counting no further than any part of a stamp can reach.
    #[inline]
    pub fn digit_count(&self) -> usize {
        self.rest().iter().take(20).take_while(|byte| byte.is_ascii_digit()).count()
    }

    /// The next `len` bytes as a number, if they are all digits. `len` is at most 18.
    #[inline]
    pub fn digits(&mut self, len: usize) -> Option<i64> {
        let mut value = 0;
        for byte in self.text.get(self.at..self.at + len)? {
            let digit = byte.wrapping_sub(b'0');
            if digit > 9 {
                return None;
            }
            value = value * 10 + i64::from(digit);
        }
        self.at += len;
        Some(value)
    }

    /// A whole number of exactly `len` digits.
    #[inline]
    pub fn number(&mut self, len: usize) -> Option<i64> {
        if self.ahead(len).is_ascii_digit() { None } else { self.digits(len) }
    }

    /// A whole number of one or two digits.
    #[inline]
    pub fn short_number(&mut self) -> Option<i64> {
        self.number(2).or_else(|| self.number(1))
    }

    /// The digits after a decimal point, as a part of a second. Those after the ninth are dropped.
    #[inline]
    pub fn fraction(&mut self) -> Nanos {
        const PLACE_VALUES: [Nanos; 10] =
            [SECOND, 100_000_000, 10_000_000, 1_000_000, 100_000, 10_000, 1000, 100, 10, 1];
        let (mut value, mut len) = (0, 0);
        while self.peek().is_ascii_digit() {
            if len < 9 {
                (value, len) = (value * 10 + Nanos::from(self.peek() - b'0'), len + 1);
            }
            self.at += 1;
        }
        value * PLACE_VALUES[len]
    }

    /// The letters ahead, of which at most 12 are taken. Any byte outside ASCII counts as one.
    #[inline]
    pub fn word(&mut self) -> &'a [u8] {
        let is_letter = |byte: &&u8| byte.is_ascii_alphabetic() || !byte.is_ascii();
        let word = &self.rest()[..self.rest().iter().take(12).take_while(is_letter).count()];
        self.at += word.len();
        word
    }
}
