//! Writes text with one byte for each character, so that a bit of a stream stands for a character.

use std::sync::{Arc, OnceLock};

use crate::locale::{Locale, STRAY_BYTE};
use crate::regex::automaton::{Alphabet, Letter};
use crate::simd::{ByteClass, WORD, Width, bits};

/// The byte values that a continuation byte can carry.
const ROW: usize = 64;

/// ASCII stands for itself. Any other character has the code of its letter.
pub struct Coding {
    alphabet: Arc<Alphabet>,
    /// The code of each letter, and the letter of each code.
    codes: Vec<u8>,
    pub letters: [Option<Letter>; 256],
    continuations: ByteClass,
    tables: OnceLock<Tables>,
}

/// Codes a character of up to three bytes without a branch.
struct Tables {
    /// By the first two bytes: four times the index of a row, plus the character's length. The
    /// length is 0 where the table has no answer.
    by_pair: Box<[u16; 1 << 16]>,
    /// The codes, by the third byte. The first 256 rows each repeat one code.
    rows: Vec<u8>,
}

impl Coding {
    /// `None` if there are more letters beyond ASCII than codes.
    pub fn new(alphabet: &Arc<Alphabet>) -> Option<Self> {
        let as_they_are = if alphabet.reading == Locale::Bytes { 256 } else { 128 };
        let mut letters: [_; 256] = std::array::from_fn(|byte| {
            (byte < as_they_are).then(|| alphabet.letter_of(byte as u32))
        });
        let mut codes = Vec::new();
        for letter in (0..alphabet.undecided()).filter(|_| alphabet.reading == Locale::Utf8) {
            let code =
                letters.iter().position(|known| known.is_none_or(|known| known == letter))?;
            letters[code] = Some(letter);
            codes.push(code as u8);
        }
        let continuations = ByteClass::new(|byte| Some(byte & 0xC0 == 0x80));
        Some(Self {
            alphabet: Arc::clone(alphabet),
            codes,
            letters,
            continuations,
            tables: OnceLock::new(),
        })
    }

    /// Whether text beyond ASCII must go through `encode`.
    pub fn reads_characters(&self) -> bool {
        self.alphabet.reading == Locale::Utf8
    }

    /// Writes the codes of `text` to the start of `coded`, and returns their number. `starts` gets a
    /// bit for each byte that starts a character. O(n).
    pub fn encode(
        &self,
        text: &[u8],
        width: Width,
        coded: &mut Vec<u8>,
        starts: &mut Vec<u64>,
    ) -> usize {
        let (words, _) = text.as_chunks::<WORD>();
        coded.resize(coded.len().max(text.len() + WORD), 0);
        starts.clear();
        starts.resize(words.len() + 1, 0);
        width.classify::<1>(&self.continuations, words, starts, text);
        let tables = self.tables.get_or_init(|| self.tables());
        width.enable(
            #[inline(always)]
            || {
                let (mut len, mut next) = (0, 0);
                for (index, slot) in starts.iter_mut().enumerate() {
                    let (base, room) = (index * WORD, &mut coded[len..len + WORD]);
                    let quickly = match text[base..].first_chunk() {
                        Some(bytes) => tables.encode(bytes, !*slot, next - base, room),
                        None => None,
                    };
                    (*slot, next) = match quickly {
                        Some(end) => (!*slot, base + end),
                        None => self.encode_slowly(text, base, next, room),
                    };
                    len += slot.count_ones() as usize;
                }
                len
            },
        )
    }

    /// Codes the characters that start in the word at `base`, from `at` on. Returns their starts,
    /// and the next character's.
    fn encode_slowly(
        &self,
        text: &[u8],
        base: usize,
        mut at: usize,
        room: &mut [u8],
    ) -> (u64, usize) {
        let mut starts = 0;
        for slot in room {
            if at >= text.len().min(base + WORD) {
                break;
            }
            let (symbol, len) = Locale::Utf8.first_symbol(&text[at..]);
            *slot = self.code_of(symbol);
            starts |= 1 << (at - base);
            at += len;
        }
        (starts, at)
    }

    fn code_of(&self, symbol: u32) -> u8 {
        let letter = match symbol {
            ..0x80 => return symbol as u8,
            0x80..0x1_0000 => self.alphabet.basic_plane()[symbol as usize],
            _ => self.alphabet.letter_of(symbol),
        };
        self.codes[usize::from(letter)]
    }

    fn tables(&self) -> Tables {
        let mut by_pair = vec![0; 1 << 16];
        let mut rows: Vec<u8> = (0..=u8::MAX).flat_map(|code| [code; ROW]).collect();
        for (byte, entries) in by_pair.chunks_mut(256).take(0x80).enumerate() {
            entries.fill(byte as u16 * 4 + 1);
        }
        for pair in (0xC2..0xF0).flat_map(|first| (0x80..0xC0).map(move |second| [first, second])) {
            let (symbol, len) = Locale::Utf8.first_symbol(&[pair[0], pair[1], 0x80]);
            let row = match len {
                _ if symbol >= STRAY_BYTE => continue,
                2 => usize::from(self.code_of(symbol)),
                _ => {
                    let row: [u8; ROW] =
                        std::array::from_fn(|last| self.code_of(symbol + last as u32));
                    let is_uniform = row == [row[0]; ROW];
                    rows.extend(row.iter().filter(|_| !is_uniform));
                    if is_uniform { usize::from(row[0]) } else { rows.len() / ROW - 1 }
                }
            };
            by_pair[usize::from(u16::from_be_bytes(pair))] = (row * 4 + len) as u16;
        }
        Tables { by_pair: by_pair.try_into().expect("it has an entry for each pair"), rows }
    }
}

impl Tables {
    /// Codes the characters at `starts`, and returns where the last one ends. `None` unless they
    /// follow each other from `first` on, and are all in the table.
    #[inline(always)]
    fn encode(
        &self,
        bytes: &[u8; WORD + 2],
        starts: u64,
        first: usize,
        room: &mut [u8],
    ) -> Option<usize> {
        if first == 0 && starts == u64::MAX && bytes[..WORD].is_ascii() {
            room.copy_from_slice(&bytes[..WORD]);
            return Some(WORD);
        }
        let (mut next, mut misfits) = (first, 0);
        for (at, slot) in bits(starts).zip(room) {
            let entry = usize::from(
                self.by_pair[usize::from(u16::from_be_bytes([bytes[at], bytes[at + 1]]))],
            );
            *slot = self.rows[entry / 4 * ROW + usize::from(bytes[at + 2]) % ROW];
            misfits |= at ^ next;
            next = at + entry % 4;
        }
        let is_cut_off =
            bytes.get(WORD..next).is_none_or(|rest| rest.iter().any(|byte| byte & 0xC0 != 0x80));
        (misfits == 0 && !is_cut_off).then_some(next)
    }
}
