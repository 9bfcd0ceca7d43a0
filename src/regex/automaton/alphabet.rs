//! Groups the characters that a pattern cannot tell apart into letters, which keeps tables small.

use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

use anyhow::Result;
use regex_syntax::hir::Look;

use super::haystack::Haystack;
use super::letter_set::{Letter, LetterSet};
use super::partition::letters_of_runs;
use crate::frame::LineEnds;
use crate::locale::{Locale, STRAY_BYTE, Words};
use crate::matcher::assertion::{self, Fact};
use crate::regex::{classes, limits};

/// Sorted ranges of symbols, or of bytes where the text is read as bytes.
pub type Ranges = Vec<RangeInclusive<u32>>;

/// What assertions need to know of a letter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LetterKind {
    Other,
    Word,
    Terminator,
    /// The CR of a CRLF.
    Return,
    /// What lies beyond the ends of the text, for a pattern that spans lines.
    Edge,
    /// Any other CR, where that ends a line for the anchors.
    BareReturn,
}

impl LetterKind {
    /// Whether `look` holds between a letter of this kind and one of the kind `after`.
    pub fn holds(self, look: Look, after: Self) -> bool {
        if let Look::Start | Look::End = look {
            return Self::Edge == if look == Look::Start { self } else { after };
        }
        let ends_line = |kind| matches!(kind, Self::Terminator | Self::Edge);
        assertion::holds(look, |fact| match fact {
            Fact::LineStart => ends_line(self) || self == Self::BareReturn,
            Fact::LineEnd => {
                ends_line(after)
                    || matches!(after, Self::Return | Self::BareReturn) && look == Look::EndCRLF
            }
            Fact::WordBefore => self == Self::Word,
            Fact::WordAfter => after == Self::Word,
        })
    }
}

pub struct Alphabet {
    /// The letter of each byte that is one by itself, and `undecided` for the others.
    pub by_byte: [Letter; 256],
    /// How a byte beyond ASCII is read.
    pub reading: Locale,
    pub kinds: Vec<LetterKind>,
    /// The pattern's sets. None holds a terminator, unless the pattern spans lines.
    pub sets: Vec<LetterSet>,
    pub terminator: Letter,
    /// Stands beyond the ends of the text. It is `terminator` unless the pattern spans lines.
    edge: Letter,
    /// The letter of a CR that a newline follows, if the pattern tells it from other CRs.
    return_letter: Option<Letter>,
    /// The first symbol of each run of symbols with one letter, in order, and that letter.
    runs: Vec<(u32, Letter)>,
    /// The letters of the first 65,536 code points, made when text beyond ASCII is met.
    basic_plane: OnceLock<Vec<Letter>>,
}

/// What a pattern's assertions depend on.
#[derive(Clone, Copy)]
pub struct Distinctions {
    pub words: Option<Words>,
    pub crlf: bool,
    pub cr_ends_line: bool,
    /// Whether an empty match could be found inside a character, were that read as bytes.
    pub needs_characters: bool,
    pub spans_lines: bool,
}

impl Alphabet {
    /// O(ranges log ranges), besides `letters_of_runs`.
    pub fn new(
        sets: &[Ranges],
        reading: Locale,
        ends: LineEnds,
        wanted: Distinctions,
    ) -> Result<Self> {
        let singles =
            |bytes: &mut dyn Iterator<Item = u8>| bytes.map(|it| it.into()..=it.into()).collect();
        let terminators: Ranges =
            singles(&mut [0, b'\n'].into_iter().filter(|&it| ends.contains(it)));
        let words = wanted.words.map(|words| words.class().clone()).unwrap_or_else(classes::none);
        let words: Ranges = words.iter().map(|it| it.start().into()..=it.end().into()).collect();
        let returns: Ranges =
            singles(&mut (wanted.crlf || wanted.cr_ends_line).then_some(b'\r').into_iter());
        let all_sets = || sets.iter().chain([&terminators, &words, &returns]);

        let edges = all_sets().flatten().flat_map(|it| [*it.start(), it.end().saturating_add(1)]);
        let mut starts: Vec<u32> = edges.chain([0, 0x80]).filter(|&edge| edge < u32::MAX).collect();
        starts.sort_unstable();
        starts.dedup();
        let runs_of = |set: &Ranges| -> Vec<Range<usize>> {
            let run_at = |symbol: u32| starts.partition_point(|&start| start <= symbol) - 1;
            set.iter().map(|range| run_at(*range.start())..run_at(*range.end()) + 1).collect()
        };
        let letters = letters_of_runs(starts.len(), &all_sets().map(runs_of).collect::<Vec<_>>());
        // For each run, and for the end, how many different letters the runs before it have.
        let mut counts = vec![0];
        letters.iter().for_each(|letter| counts.push(counts[counts.len() - 1].max(letter + 1)));
        let count = counts[letters.len()];
        // Three more are needed: `return_letter`, `edge` and `undecided`.
        limits::check_letters(count + 3)?;
        // A set has all the runs of its letters, so those are the letters that first occur in it.
        let letter_ranges = |set| {
            let ranges = runs_of(set).into_iter().map(|runs| counts[runs.start]..counts[runs.end]);
            ranges.filter(|it| !it.is_empty()).map(|it| it.start as Letter..=it.end as Letter - 1)
        };
        let letters_of = |set| letter_ranges(set).flatten();

        let mut kinds = vec![LetterKind::Other; count];
        for (set, kind) in [(&words, LetterKind::Word), (&terminators, LetterKind::Terminator)] {
            letters_of(set).for_each(|letter| kinds[usize::from(letter)] = kind);
        }
        let plain_return = letters_of(&returns).next();
        if let Some(letter) = plain_return.filter(|_| wanted.cr_ends_line) {
            kinds[usize::from(letter)] = LetterKind::BareReturn;
        }
        let return_letter = plain_return.map(|_| count as Letter);
        kinds.extend(return_letter.map(|_| LetterKind::Return));
        let terminator = letters_of(&terminators).next().unwrap_or_default();
        let edge = if wanted.spans_lines { kinds.len() as Letter } else { terminator };
        kinds.extend(wanted.spans_lines.then_some(LetterKind::Edge));
        let unmatched: Vec<_> = letters_of(&terminators).filter(|_| !wanted.spans_lines).collect();
        let sets = sets.iter().map(|set| {
            let mut members = LetterSet::default();
            letter_ranges(set).for_each(|letters| members.insert(letters));
            unmatched.iter().for_each(|&letter| members.remove_ascii(letter));
            if plain_return.is_some_and(|letter| members.contains(letter)) {
                members.insert(count as Letter..=count as Letter);
            }
            members
        });
        let mut alphabet = Self {
            by_byte: [0; 256],
            reading,
            sets: sets.collect(),
            terminator,
            edge,
            kinds,
            return_letter,
            runs: starts.iter().zip(&letters).map(|(&start, &it)| (start, it as Letter)).collect(),
            basic_plane: OnceLock::new(),
        };
        alphabet.fill_by_byte(wanted.needs_characters);
        Ok(alphabet)
    }

    fn fill_by_byte(&mut self, needs_characters: bool) {
        // Characters that match nothing and are no words need not be decoded.
        let stray = self.letter_of(STRAY_BYTE);
        let is_ignored = self.runs.iter().all(|&(start, letter)| start < 0x80 || letter == stray)
            && !self.sets.iter().any(|set| set.contains(stray));
        if is_ignored && !needs_characters {
            self.reading = Locale::Bytes;
        }
        self.by_byte = std::array::from_fn(|byte| match byte as u8 {
            b'\r' if self.return_letter.is_some() => self.undecided(),
            0x80.. if self.reading == Locale::Utf8 => self.undecided(),
            _ => self.letter_of(byte as u32),
        });
    }

    pub fn spans_lines(&self) -> bool {
        self.edge != self.terminator
    }

    /// Stands in `by_byte` for a byte whose neighbours decide its letter. It is one past the last.
    #[inline]
    pub fn undecided(&self) -> Letter {
        self.kinds.len() as Letter
    }

    /// Whether `byte` is a letter by itself.
    #[inline]
    pub fn is_letter(&self, byte: u8) -> bool {
        self.by_byte[usize::from(byte)] != self.undecided()
    }

    /// The byte that `set` matches, if it matches just one ASCII character that is a letter by itself.
    pub fn only_byte(&self, set: &LetterSet) -> Option<u8> {
        let mut runs = self.runs.iter().enumerate().filter(|(_, run)| set.contains(run.1));
        let (Some((nth, &(start, _))), None) = (runs.next(), runs.next()) else { return None };
        let is_single = self.runs.get(nth + 1)?.0 == start + 1;
        u8::try_from(start)
            .ok()
            .filter(|&byte| is_single && byte.is_ascii() && self.is_letter(byte))
    }

    /// The bytes that `set` matches, unless one of its characters may be longer.
    pub fn bytes_of(&self, set: &LetterSet) -> Option<Vec<u8>> {
        let is_wide = |&(start, letter): &(u32, Letter)| start >= 0x80 && set.contains(letter);
        let is_member = |&byte: &u8| set.contains(self.letter_of(byte.into()));
        (self.reading == Locale::Bytes || !self.runs.iter().any(is_wide))
            .then(|| (0..=u8::MAX).filter(is_member).collect())
    }

    /// Reads up to `most` characters of `set` from `at` on, as long as their first bytes are
    /// `undecided`. Returns where they end, and their number.
    pub fn undecided_run(
        &self,
        haystack: &Haystack,
        set: &LetterSet,
        mut at: usize,
        most: usize,
    ) -> (usize, usize) {
        let (text, plane, mut count) = (&haystack.bytes[..haystack.end], self.basic_plane(), 0);
        while count < most {
            let (letter, len) = match text[at..] {
                // Two bytes are the common case, in Greek, Cyrillic, Hebrew and Arabic.
                [first @ 0xC2..0xE0, second @ 0x80..0xC0, ..] if !self.is_letter(first) => {
                    (plane[usize::from(first & 0x1F) << 6 | usize::from(second & 0x3F)], 2)
                }
                [first, ..] if !self.is_letter(first) => self.after(haystack, at),
                _ => break,
            };
            if !set.contains(letter) {
                break;
            }
            (at, count) = (at + len, count + 1);
        }
        (at, count)
    }

    #[inline]
    pub fn kind(&self, letter: Letter) -> LetterKind {
        self.kinds[usize::from(letter)]
    }

    pub fn letter_of(&self, symbol: u32) -> Letter {
        self.runs[self.runs.partition_point(|&(start, _)| start <= symbol) - 1].1
    }

    pub fn basic_plane(&self) -> &[Letter] {
        self.basic_plane.get_or_init(|| {
            let mut letters = Vec::with_capacity(1 << 16);
            for (nth, &(_, letter)) in self.runs.iter().enumerate() {
                let end = self.runs.get(nth + 1).map_or(u32::MAX, |next| next.0);
                letters.resize(end.min(1 << 16) as usize, letter);
            }
            letters
        })
    }

    /// The letter that starts at `at`, and its length. The haystack's end is the edge.
    #[inline]
    pub fn after(&self, haystack: &Haystack, at: usize) -> (Letter, usize) {
        match &haystack.bytes[at..haystack.end] {
            [] => (self.edge, 1),
            rest => self.read(haystack, at, || Locale::Utf8.first_symbol(rest)),
        }
    }

    /// The letter that ends at `at`, and its length. A haystack starts a line or the text.
    #[inline(always)]
    pub fn before(&self, haystack: &Haystack, at: usize) -> (Letter, usize) {
        match &haystack.bytes[haystack.start..at] {
            [] => (if haystack.starts_text { self.edge } else { self.terminator }, 1),
            text => self.read(haystack, at - 1, || Locale::Utf8.last_symbol(text)),
        }
    }

    #[inline(always)]
    fn read(
        &self,
        haystack: &Haystack,
        at: usize,
        decode: impl Fn() -> (u32, usize),
    ) -> (Letter, usize) {
        let letter = self.by_byte[usize::from(haystack.bytes[at])];
        if letter != self.undecided() {
            return (letter, 1);
        }
        self.read_undecided(haystack, at, decode)
    }

    #[inline(never)]
    fn read_undecided(
        &self,
        haystack: &Haystack,
        at: usize,
        decode: impl Fn() -> (u32, usize),
    ) -> (Letter, usize) {
        match (self.return_letter, decode()) {
            (Some(letter), _) if haystack.bytes[at..].starts_with(b"\r\n") => (letter, 1),
            (_, (symbol @ 0x80..0x1_0000, len)) => (self.basic_plane()[symbol as usize], len),
            (_, (symbol, len)) => (self.letter_of(symbol), len),
        }
    }
}
