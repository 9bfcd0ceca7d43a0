//! The part of a stamp that the lines of one minute share, so that it is read only once.

use super::clock::HourAndMinute;
use super::date::WrittenDate;

/// A stamp as far as its minute.
#[derive(Clone, Copy, Debug)]
pub struct UpToMinute {
    pub date: Option<WrittenDate>,
    pub clock: HourAndMinute,
    pub len: usize,
}

/// The text of the last `UpToMinute` and the byte after it, which is all that reading it looked at.
#[derive(Clone, Debug)]
pub struct LastMinute {
    text: [u128; 2],
    mask: [u128; 2],
    pub meaning: UpToMinute,
}

impl LastMinute {
    pub fn new(text: &[u8], meaning: UpToMinute) -> Option<Self> {
        let (mut bytes, mut mask) = ([0; 32], [0; 32]);
        bytes.get_mut(..=meaning.len)?.copy_from_slice(text.get(..=meaning.len)?);
        mask[..=meaning.len].fill(0xFF);
        Some(Self { text: Self::words(&bytes), mask: Self::words(&mask), meaning })
    }

    #[inline(always)]
    fn words(bytes: &[u8; 32]) -> [u128; 2] {
        let (halves, _) = bytes.as_chunks();
        [u128::from_ne_bytes(halves[0]), u128::from_ne_bytes(halves[1])]
    }

    #[inline(always)]
    pub fn starts(&self, text: &[u8]) -> bool {
        let [low, high] = text.first_chunk().map(Self::words).unwrap_or_else(|| {
            let mut padded = [0; 32];
            padded[..text.len()].copy_from_slice(text);
            Self::words(&padded)
        });
        let is_same = (low & self.mask[0] == self.text[0]) & (high & self.mask[1] == self.text[1]);
        is_same && text.len() > self.meaning.len
    }
}
