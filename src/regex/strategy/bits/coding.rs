//! Writes text with one byte for each character, so that a bit of a stream stands for a character.

use std::sync::{Arc, OnceLock};

use crate::locale::{Locale, STRAY_BYTE};
use crate::regex::automaton::{Alphabet, Letter};
use crate::simd::{ByteClass, WORD, Width, bits};

/// The byte values that a continuation byte can carry.
const ROW: usize = 64;
/// The words of text whose bytes are classified together.
const BATCH: usize = 32;

/// ASCII stands for itself. Any other character has the code of its letter.
pub struct Coding {
    alphabet: Arc<Alphabet>,
    /// The code of each letter, and the letter of each code.
    codes: Vec<u8>,
    pub letters: [Option<Letter>; 256],
    /// The bytes that continue a character, those that start one of two bytes, and all other bytes
    /// beyond ASCII.
    byte_kinds: [ByteClass; 3],
    tables: OnceLock<Tables>,
}

/// Codes a character of up to three bytes without a branch.
struct Tables {
    /// By the first two bytes: four times the index of a row, plus the character's length. The
    /// length is 0 where the table has no answer.
    by_pair: Box<[u16; 1 << 16]>,
    /// The codes, by the third byte. The first 256 rows each repeat one code.
    rows: Vec<u8>,
    /// The code of a character of one or two bytes, by its first two as a little-endian number.
    short_codes: Box<[u8; 1 << 16]>,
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
        let byte_kinds = [
            ByteClass::new(|byte| Some(matches!(byte, 0x80..0xC0))),
            ByteClass::new(|byte| Some(matches!(byte, 0xC2..0xE0))),
            ByteClass::new(|byte| Some(matches!(byte, 0xC0 | 0xC1 | 0xE0..))),
        ];
        Some(Self {
            alphabet: Arc::clone(alphabet),
            codes,
            letters,
            byte_kinds,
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
        let tables = self.tables.get_or_init(|| self.tables());
        let (mut len, mut next) = (0, 0);
        for (batch, starts) in starts.chunks_mut(BATCH).enumerate() {
            let mut kinds = [[0; BATCH]; 3];
            for (class, members) in self.byte_kinds.iter().zip(&mut kinds) {
                width.classify::<1>(class, &words[batch * BATCH..], members, text);
            }
            let [continuations, pair_starts, others] = &kinds;
            width.enable(
                #[inline(always)]
                || {
                    for (nth, slot) in starts.iter_mut().enumerate() {
                        let base = (batch * BATCH + nth) * WORD;
                        let (room, first) = (&mut coded[len..len + WORD], next - base);
                        let (own_starts, pairs) = (!continuations[nth], pair_starts[nth]);
                        let are_short =
                            others[nth] == 0 && !own_starts == pairs << 1 | !(u64::MAX << first);
                        let quickly = match text[base..].first_chunk() {
                            Some(bytes) if are_short => {
                                tables.encode_short(bytes, own_starts, pairs, room)
                            }
                            Some(bytes) => tables.encode(bytes, own_starts, first, room),
                            None => None,
                        };
                        (*slot, next) = match quickly {
                            Some(end) => (own_starts, base + end),
                            None => self.encode_slowly(text, base, next, room),
                        };
                        len += slot.count_ones() as usize;
                    }
                },
            );
        }
        len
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
        let mut short_codes = Vec::from_iter(0..=u8::MAX).repeat(256);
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
            short_codes[usize::from(u16::from_le_bytes(pair))] = rows[row * ROW];
            by_pair[usize::from(u16::from_be_bytes(pair))] = (row * 4 + len) as u16;
        }
        let whole = "it has an entry for each pair";
        Tables {
            by_pair: by_pair.try_into().expect(whole),
            rows,
            short_codes: short_codes.try_into().expect(whole),
        }
    }
}

impl Tables {
    /// As `encode`, for a word whose characters are known to be sound and of one or two bytes, as in
    /// Greek, Cyrillic, Hebrew and Arabic. Those of two start at `pairs`.
    #[inline(always)]
    fn encode_short(
        &self,
        bytes: &[u8; WORD + 2],
        mut starts: u64,
        pairs: u64,
        room: &mut [u8],
    ) -> Option<usize> {
        let overhang = (pairs >> (WORD - 1)) as usize;
        if starts == u64::MAX && pairs == 0 {
            room.copy_from_slice(&bytes[..WORD]);
            return Some(WORD);
        }
        // Eight at a time, so that the end of the loop is mostly foreseen. The surplus is overwritten.
        for slots in
            room.as_chunks_mut::<8>().0.iter_mut().take(starts.count_ones().div_ceil(8) as usize)
        {
            for slot in slots {
                let at = starts.trailing_zeros() as usize;
                *slot =
                    self.short_codes[usize::from(u16::from_le_bytes([bytes[at], bytes[at + 1]]))];
                starts &= starts.wrapping_sub(1);
            }
        }
        (overhang == 0 || bytes[WORD] & 0xC0 == 0x80).then_some(WORD + overhang)
    }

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
