//! The filter for strings of few different bytes, such as ids in hexadecimal: one can start only
//! where enough of those bytes stand in a row.

use super::marks::Marks;
use super::vector::WORD;
use super::{ByteClass, Width};

/// The bytes read after a position.
pub const REACH: usize = WORD;

pub struct Runs {
    class: ByteClass,
    len: usize,
}

impl Runs {
    pub fn new(strings: &[&[u8]], min_len: usize, ignore_case: bool) -> Self {
        let (len, mut occurs) = (min_len.min(WORD / 2), [false; 256]);
        for &byte in strings.iter().flat_map(|string| &string[..len]) {
            occurs[usize::from(byte)] = true;
        }
        let occurs = |byte: u8| occurs[usize::from(byte)];
        let in_any_case =
            |byte: u8| occurs(byte.to_ascii_lowercase()) || occurs(byte.to_ascii_uppercase());
        Self {
            class: ByteClass::new(|byte| {
                Some(if ignore_case { in_any_case(byte) } else { occurs(byte) })
            }),
            len,
        }
    }

    /// The cycles for a word of text.
    pub fn cost(&self, width: Width) -> usize {
        self.class.cost(width) + self.len.ilog2() as usize + 2
    }

    /// Marks those of the first `words * WORD` positions of `text` where a string may start.
    pub fn mark(&self, width: Width, text: &[u8], words: usize, marks: &mut Marks) {
        let mut runs = [0; WORD + 2];
        let upcoming = &text[words * WORD..];
        width.classify::<1>(&self.class, &text.as_chunks().0[..=words], &mut runs, upcoming);
        width.enable(
            #[inline(always)]
            || {
                let mut len = 1;
                while len < self.len {
                    let (shift, shorter) = (len.min(self.len - len), runs);
                    for ((run, own), next) in runs.iter_mut().zip(shorter).zip(&shorter[1..]) {
                        *run = own & (own >> shift | next << (WORD - shift));
                    }
                    len += shift;
                }
                marks.fill(runs[..words].iter().copied());
            },
        );
    }
}
