//! Finds the stretches of a text outside which no pattern matches within a number of edits.
//!
//! The vector filter gets only as much of each pattern's start as is unlikely to occur by chance.
//! A match within k edits has that start within k edits too.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use crate::locale::Locale;
use crate::matcher::Rules;
use crate::simd::{ByteClass, EditFilter, EditScratch, WORD, Width};

/// The words that are filtered at once, few enough to stay in the cache.
const BLOCK_WORDS: usize = 2048;
/// A text shorter than this is quicker to search than to filter.
const MIN_FILTERED: usize = 4 * WORD;
/// In random DNA, a pattern of this many bases, and of `BASES_PER_EDIT` more for each edit, occurs
/// about once in a million.
const TELLING_BASES: usize = 11;
const BASES_PER_EDIT: usize = 3;
/// Patterns are joined into one of classes only while that stands for no more strings than this.
const MAX_JOINED: usize = 1024;

/// For each position of a pattern, the symbols that it may have.
type Choices = Vec<Vec<u32>>;

pub struct Stretches {
    filter: Arc<EditFilter>,
    /// How far a match, and the character on each side of it, may reach from a word that is reported.
    reach: usize,
    scratch: EditScratch,
    /// In order, and apart from each other. The last may yet grow.
    found: VecDeque<Range<usize>>,
    /// The text that has not been filtered, and how much just before it has.
    rest: Range<usize>,
    filtered_len: usize,
}

impl Stretches {
    /// `None` if so many edits leave nothing to filter by. Each pattern has more characters than that.
    pub fn new(patterns: &[&[u8]], max_edits: usize, rules: Rules, width: Width) -> Option<Self> {
        if patterns.is_empty() || max_edits > EditFilter::MAX_LEN / 3 {
            return None;
        }
        let joined = joined(patterns, rules.locale);
        let reach = joined.iter().map(Vec::len).max()? + max_edits + 1;
        let mut known: Vec<Vec<u32>> = Vec::new();
        let mut index_of = |symbols: &Vec<u32>| {
            known.iter().position(|it| it == symbols).unwrap_or_else(|| {
                known.push(symbols.clone());
                known.len() - 1
            })
        };
        let starts = joined.iter().map(|pattern| telling_start(pattern, max_edits));
        let patterns = starts.map(|start| start.iter().map(&mut index_of).collect()).collect();
        let classes = known.iter().map(|symbols| class_of(symbols, rules)).collect();
        // The filter counts bytes, so it cannot judge a character of several.
        let always =
            (rules.locale == Locale::Utf8).then(|| ByteClass::new(|it| Some(!it.is_ascii())));
        let filter = EditFilter { width, classes, patterns, max_edits, always };
        Some(Self::with_filter(Arc::new(filter), reach))
    }

    fn with_filter(filter: Arc<EditFilter>, reach: usize) -> Self {
        let (scratch, found) = (EditScratch::default(), VecDeque::new());
        Self { filter, reach, scratch, found, rest: 0..0, filtered_len: 0 }
    }

    pub fn fork(&self) -> Self {
        Self::with_filter(Arc::clone(&self.filter), self.reach)
    }

    /// Makes `next` list the stretches in `range`.
    pub fn start(&mut self, range: Range<usize>) {
        self.found.clear();
        (self.rest, self.filtered_len) = (range, 0);
        if self.rest.len() < MIN_FILTERED {
            self.found.push_back(self.rest.clone());
            self.rest.start = self.rest.end;
        }
    }

    /// Spares filtering the text before `at`, where a line starts.
    pub fn skip_to(&mut self, at: usize) {
        if at >= self.rest.start {
            self.start(at..self.rest.end);
        }
    }

    /// The next stretch. It may reach beyond the range that is searched.
    pub fn next(&mut self, text: &[u8]) -> Option<Range<usize>> {
        while !self.rest.is_empty()
            && self.found.front().is_none_or(|first| first.end + self.reach >= self.rest.start)
        {
            self.filter_block(text);
        }
        self.found.pop_front()
    }

    fn filter_block(&mut self, text: &[u8]) {
        let seen_words = if self.filtered_len > 0 { EditFilter::OVERLAP } else { 0 };
        let start = self.rest.start - seen_words * WORD;
        // Blocks start small, since the first match may be all that is wanted.
        let words = (self.filtered_len / WORD).clamp(BLOCK_WORDS / 8, BLOCK_WORDS);
        let end = self.rest.end.min(self.rest.start + words * WORD);
        self.filter.find(&text[start..end], &mut self.scratch, |word| {
            let at = start + word * WORD;
            let stretch = at.saturating_sub(self.reach)..at + WORD + self.reach;
            match self.found.back_mut() {
                _ if word < seen_words => {}
                Some(last) if last.end >= stretch.start => last.end = stretch.end,
                _ => self.found.push_back(stretch),
            }
        });
        self.filtered_len += end - self.rest.start;
        self.rest.start = end;
    }
}

/// Joins each run of patterns that spell out one degenerate pattern, or differ as little.
fn joined(patterns: &[&[u8]], locale: Locale) -> Vec<Choices> {
    let mut all: Vec<Choices> = Vec::new();
    for pattern in patterns {
        let symbols: Vec<u32> = locale.symbols(pattern).map(|(symbol, _)| symbol).collect();
        if !all.last_mut().is_some_and(|last| join(last, &symbols)) {
            all.push(symbols.iter().map(|&symbol| vec![symbol]).collect());
        }
    }
    all
}

/// Makes `choices` stand for `symbols` too, if that takes at most one more choice.
fn join(choices: &mut Choices, symbols: &[u32]) -> bool {
    if choices.len() != symbols.len() {
        return false;
    }
    let strings = choices.iter().map(Vec::len).product::<usize>();
    let mut new = (0..symbols.len()).filter(|&at| !choices[at].contains(&symbols[at]));
    match (new.next(), new.next()) {
        (None, _) => true,
        (Some(at), None) if strings + strings / choices[at].len() <= MAX_JOINED => {
            choices[at].push(symbols[at]);
            true
        }
        _ => false,
    }
}

fn telling_start(pattern: &Choices, max_edits: usize) -> &[Vec<u32>] {
    // A base tells two bits, and a choice of two tells one.
    let mut wanted_bits = 2 * (TELLING_BASES + BASES_PER_EDIT * max_edits);
    let needed = pattern.iter().take(EditFilter::MAX_LEN).take_while(|choices| {
        let is_needed = wanted_bits > 0;
        wanted_bits = wanted_bits.saturating_sub(2 / choices.len());
        is_needed
    });
    &pattern[..needed.count()]
}

/// The bytes that are one of `symbols` by themselves.
fn class_of(symbols: &[u32], Rules { locale, ignore_case, .. }: Rules) -> ByteClass {
    let variants = |&it: &u32| if ignore_case { locale.case_variants(it) } else { vec![it] };
    let symbols: Vec<u32> = symbols.iter().flat_map(variants).collect();
    ByteClass::new(|byte| Some(symbols.contains(&locale.first_symbol(&[byte]).0)))
}
