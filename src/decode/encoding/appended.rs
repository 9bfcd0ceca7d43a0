//! Finds 8-bit text within UTF-16, as `echo >>` leaves it in a log that PowerShell began.
//!
//! Pairs of its letters would read as Chinese. But in UTF-16 every space and line end has a NUL,
//! so lines and words without one are 8-bit text.

use crate::decode::text::{is_binary, starts_as_utf8};

/// How much 8-bit text is judged at a time.
const REACH: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub enum EncodedRun {
    Wide(usize),
    Narrow(usize),
    NeedMore,
}

/// What came before the bytes at hand.
#[derive(Clone, Copy, Default, PartialEq)]
enum Previous {
    /// An ASCII character or the mark, after which 8-bit text can be told.
    Ascii,
    #[default]
    OtherWide,
    Narrow,
}

/// Divides an input into stretches of UTF-16 and of 8-bit text.
#[derive(Default)]
pub struct Splitter {
    big_endian: bool,
    previous: Previous,
    has_started: bool,
}

impl Splitter {
    pub fn new(big_endian: bool) -> Self {
        Splitter { big_endian, ..Self::default() }
    }

    /// The stretch at the start of `bytes`, which follow the last one. `complete` says that they
    /// are all there is, and `may_wait` that more may be long in coming.
    pub fn next(&mut self, bytes: &[u8], complete: bool, may_wait: bool) -> EncodedRun {
        if !self.has_started && bytes.len() >= 2 {
            self.has_started = true;
            if let [0xff, 0xfe, ..] | [0xfe, 0xff, ..] = bytes {
                self.big_endian = bytes[0] == 0xfe;
            }
        }
        let high = usize::from(!self.big_endian);
        let mut at = 0;
        while at < bytes.len() {
            // Most alphabets have a binary high byte, so whole blocks can be passed over.
            let block = bytes[at..].first_chunk::<64>().map(|block| block.as_chunks::<2>().0);
            if block.is_some_and(|units| units.iter().fold(0, |all, unit| all | unit[high]) <= 6) {
                at += 62;
            } else if self.previous != Previous::OtherWide {
                match self.narrow_len(&bytes[at..], complete, may_wait) {
                    Some(0) => {}
                    _ if at > 0 => break,
                    Some(len) => {
                        self.previous = Previous::Narrow;
                        return EncodedRun::Narrow(len);
                    }
                    None => return EncodedRun::NeedMore,
                }
            }
            let Some(unit) = bytes[at..].first_chunk::<2>() else { break };
            let is_ascii = unit[high] == 0 || (unit[high], unit[1 - high]) == (0xfe, 0xff);
            self.previous = if is_ascii { Previous::Ascii } else { Previous::OtherWide };
            at += 2;
        }
        match at {
            0 if complete => EncodedRun::Wide(bytes.len()),
            0 => EncodedRun::NeedMore,
            _ => EncodedRun::Wide(at),
        }
    }

    /// How many of `bytes` are 8-bit text, or `None` if that takes more of them to tell.
    fn narrow_len(&self, bytes: &[u8], complete: bool, may_wait: bool) -> Option<usize> {
        let len = bytes.iter().take(REACH).take_while(|&&byte| !is_binary(byte)).count();
        let (run, is_open) = (&bytes[..len], len == bytes.len() && len < REACH);
        // The last newline may be half of a UTF-16 one.
        let is_cut = !self.big_endian && bytes.get(len) == Some(&0) || len == REACH;
        let whole = &run[..len.saturating_sub(usize::from(is_cut))];
        let lines = &run[..memchr::memrchr(b'\n', whole).map_or(0, |at| at + 1)];
        let goes_on = self.previous == Previous::Narrow;

        let is_narrow = |text: &[u8]| reads_as_text(text) && (goes_on || has_words(text));
        if is_open && !complete {
            let ends_line = may_wait && lines.len() == len && len > 2;
            return (ends_line && is_narrow(lines)).then_some(len);
        }
        if is_open {
            // No UTF-16 ends in half a character, or in Gurmukhi after something else.
            let is_odd_end = len % 2 == 1 || !self.big_endian && lines.len() == len;
            let is_told = len > 2 && is_odd_end && run.is_ascii() && reads_as_text(run);
            if is_told || is_narrow(run) {
                return Some(len);
            }
        }
        // What follows the lines must be the start of UTF-16: at most a mark and half a character.
        let is_resumed = len - lines.len() <= 3 || lines.ends_with(b"\r\n") || len == REACH;
        Some(match lines {
            [] if len == REACH && goes_on => len,
            _ if is_resumed && is_narrow(lines) => lines.len(),
            _ => 0,
        })
    }
}

/// Whether `bytes` are UTF-8, or mostly ASCII as text in a Western code page is.
fn reads_as_text(bytes: &[u8]) -> bool {
    // Gurmukhi, Gujarati and their neighbours have a tab or a line end for every other byte.
    let is_indic = |first: usize| {
        bytes.len() >= 4 && bytes[first..].iter().step_by(2).all(|byte| matches!(byte, 9..=13))
    };
    let mostly_ascii = || {
        let has_spaces = bytes.iter().filter(|&&byte| byte == b' ').nth(1).is_some();
        (has_spaces || bytes.ends_with(b"\r\n"))
            && bytes.iter().filter(|byte| !byte.is_ascii()).count() * 6 <= bytes.len()
    };
    bytes.len() > 1 && !is_indic(0) && !is_indic(1) && (starts_as_utf8(bytes) || mostly_ascii())
}

/// Whether `text` has more signs of 8-bit lines than a few Chinese characters have by chance.
fn has_words(text: &[u8]) -> bool {
    let has_letters_apart = text.windows(3).any(|bytes| {
        bytes[0].is_ascii_alphanumeric() && bytes[1] == b' ' && bytes[2].is_ascii_alphanumeric()
    });
    let is_long = text.len() >= if has_letters_apart { 8 } else { 20 };
    text.len() > 2 && text.ends_with(b"\r\n")
        || is_long && (has_letters_apart || text.ends_with(b"\n"))
}
