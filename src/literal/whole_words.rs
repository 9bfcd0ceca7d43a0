//! `-w` with a dictionary: looks each word of the text up in a hash set. O(n) expected.
//!
//! A long list of short words occurs inside nearly every word of a text, so an engine stops at almost
//! every byte, only to find no boundary there. A string of word characters can match only a whole word.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use hashbrown::HashSet;

use super::fixed::Fixed;
use super::preferred::folded;
use super::strings::Literals;
use crate::engine::Engine;
use crate::frame::{Chunk, LineEnds};
use crate::locale::{Locale, Words};
use crate::matcher::{
    Boundary, EndFinder, Hits, Match, Matcher, Method, Overlaps, Requirement, Unjudged, union,
};
use crate::regex::Plans;
use crate::simd::TrialSchedule;

/// A shorter list has a quick engine, or leaves it for a regular expression.
const MIN_STRINGS: usize = if cfg!(test) { 2 } else { 17 };
/// The engine's stops are counted in this much text.
const SAMPLE_LEN: usize = 2 << 10;
/// Looking words up is quicker if the engine stops more often than once in this many bytes.
const BYTES_PER_STOP: usize = 16;
const SCHEDULE: TrialSchedule = TrialSchedule::new(if cfg!(test) { 0 } else { 256 << 10 }, 4 << 20);

/// Gives `by_engine` a quicker way for the texts in which its strings are everywhere.
pub fn with_dictionary(by_engine: Fixed, method: Method, plans: &Plans) -> Box<dyn Matcher> {
    let Method { rules, engine, width, overlapping, ends, .. } = method;
    let strings = by_engine.literals.strings();
    // Beyond ASCII, folding each word would cost more than the engine does.
    let qualifies = rules.boundary == Boundary::Word
        && (engine, overlapping) == (Engine::Auto, false)
        && width.is_some()
        && ends != LineEnds::None
        && strings.len() >= MIN_STRINGS
        && (!rules.ignore_case || strings.iter().all(<[u8]>::is_ascii));
    if !qualifies {
        return Box::new(by_engine);
    }
    let shared = Arc::new(SharedDictionary { method, plans: plans.clone(), made: OnceLock::new() });
    WholeWords::boxed(by_engine, shared)
}

struct SharedDictionary {
    method: Method,
    plans: Plans,
    made: OnceLock<Dictionary>,
}

/// The matchers that stand in for the engine.
struct Dictionary {
    for_lines: Box<dyn Matcher>,
    /// `None` if some string is more than one word.
    for_matches: Option<Box<dyn Matcher>>,
}

impl Dictionary {
    fn new(literals: &Literals, method: Method) -> Self {
        let (Method { rules, width, .. }, words) = (method, method.rules.words());
        let is_word = |string: &&[u8]| next_word(string, 0, words) == Some(0..string.len());
        let (single, mut phrases): (Vec<_>, Vec<_>) = literals.strings().iter().partition(is_word);
        let set: HashSet<Box<[u8]>> =
            single.into_iter().map(|it| folded(it, rules).into()).collect();
        let look_up = WordLookUp { set: Arc::new(set), method, key: Vec::new(), from: 0 };
        let for_matches = phrases.is_empty().then(|| look_up.fork());
        // A line with the phrase "cat's" also has the word "cat", if that is in the list.
        let mut scratch = look_up.clone();
        phrases.retain(|phrase| scratch.find(phrase, 0).is_none());
        let mut members = vec![look_up.fork()];
        if !phrases.is_empty() {
            let literals =
                Literals::compile(&phrases, method).map_or(literals.clone(), |it| it.literals);
            members.push(Box::new(Fixed { literals, rules, width }));
        }
        Self { for_lines: union(members, Overlaps::Keep), for_matches }
    }

    fn fork(&self) -> Self {
        let for_matches = self.for_matches.as_ref().map(|matcher| matcher.fork());
        Self { for_lines: self.for_lines.fork(), for_matches }
    }
}

struct WholeWords {
    by_engine: Fixed,
    shared: Arc<SharedDictionary>,
    /// `Some` while it is the quicker.
    dictionary: Option<Dictionary>,
    schedule: TrialSchedule,
}

impl WholeWords {
    fn boxed(by_engine: Fixed, shared: Arc<SharedDictionary>) -> Box<dyn Matcher> {
        Box::new(Self { by_engine, shared, dictionary: None, schedule: SCHEDULE })
    }

    fn begin(&mut self, chunk: &Chunk) {
        self.schedule.count(chunk.body.len());
        if !self.schedule.is_due()
            || chunk.is_piece()
            || chunk.body.len() < SAMPLE_LEN && !cfg!(test)
        {
            return;
        }
        self.schedule.note_trial();
        let (literals, shared) = (&mut self.by_engine.literals, &*self.shared);
        let sample = &chunk.bytes[chunk.body.start..][..SAMPLE_LEN.min(chunk.body.len())];
        literals.reset();
        literals.begin_text();
        let stops = std::iter::successors(Some(0), |&at| literals.scanner.next_end(sample, at));
        if stops.count() * BYTES_PER_STOP <= sample.len() {
            self.dictionary = None;
        } else if self.dictionary.is_none() {
            shared.plans.note("dictionary".to_owned());
            let made = shared.made.get_or_init(|| Dictionary::new(literals, shared.method));
            self.dictionary = Some(made.fork());
        }
    }

    /// Only the engine takes a line in pieces.
    fn for_matches(&mut self, chunk: &Chunk) -> &mut dyn Matcher {
        match self.dictionary.as_mut().and_then(|it| it.for_matches.as_mut()) {
            Some(matcher) if !chunk.is_piece() => &mut **matcher,
            _ => &mut self.by_engine,
        }
    }
}

impl Matcher for WholeWords {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        self.begin(chunk);
        match &mut self.dictionary {
            Some(dictionary) if !chunk.is_piece() => dictionary.for_lines.scan(chunk, hits),
            _ => self.by_engine.scan(chunk, hits),
        }
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.begin(chunk);
        self.for_matches(chunk).start_matches(chunk);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        self.for_matches(chunk).next_match(chunk)
    }

    fn nul_free(&mut self, chunk: &Chunk) -> Range<usize> {
        if self.dictionary.is_some() { 0..0 } else { self.by_engine.nul_free(chunk) }
    }

    fn longest_match(&self) -> Option<usize> {
        self.by_engine.longest_match()
    }

    fn requirement(&self) -> Requirement {
        self.by_engine.requirement()
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Self::boxed(self.by_engine.clone(), Arc::clone(&self.shared))
    }
}

/// Matches the words that are in a set.
#[derive(Clone)]
struct WordLookUp {
    set: Arc<HashSet<Box<[u8]>>>,
    method: Method,
    /// The word at hand, folded.
    key: Vec<u8>,
    /// Where the search for matches goes on.
    from: usize,
}

impl WordLookUp {
    /// No word goes on from before `from`.
    #[inline]
    fn find(&mut self, text: &[u8], mut from: usize) -> Option<Range<usize>> {
        let rules = self.method.rules;
        loop {
            let span = next_word(text, from, rules.words())?;
            let mut word = &text[span.clone()];
            if rules.ignore_case {
                word.clone_into(&mut self.key);
                self.key.make_ascii_uppercase();
                // Beyond ASCII, only the Kelvin sign and the long s are cases of an ASCII letter.
                if word.iter().any(|byte| matches!(byte, 0xC5 | 0xE2)) {
                    self.key = folded(&self.key, rules);
                }
                word = &self.key;
            }
            if self.set.contains(word) {
                return Some(span);
            }
            from = span.end;
        }
    }
}

impl Matcher for WordLookUp {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        let (mut from, mut ends) = (chunk.body.start, EndFinder::new(chunk, self.method.width));
        while let Some(word) = self.find(&chunk.bytes[..chunk.body.end], from) {
            let line_end = ends.line_end(word.end);
            hits.add(word.start..line_end);
            from = chunk.after_line(line_end);
            if hits.is_full() {
                return Ok(from);
            }
        }
        Ok(chunk.body.end)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.from = chunk.body.start;
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let found = self.find(&chunk.bytes[..chunk.body.end], self.from);
        self.from = found.as_ref().map_or(chunk.body.end, |word| word.end);
        Ok(found.map(Match::new))
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(self.clone())
    }
}

/// The first run of word characters from `from` on.
#[inline]
fn next_word(text: &[u8], from: usize, words: Words) -> Option<Range<usize>> {
    let start = end_of_run(text, from, words, false);
    (start < text.len()).then(|| start..end_of_run(text, start, words, true))
}

/// Passes the characters from `at` on that are word characters, or those that are not.
#[inline(always)]
fn end_of_run(text: &[u8], mut at: usize, words: Words, of_word: bool) -> usize {
    while let Some(&byte) = text.get(at) {
        let (is_word, len) = match byte.is_ascii() {
            true => (words.starts(&[byte]), 1),
            false => (words.starts(&text[at..]), Locale::Utf8.first_symbol(&text[at..]).1),
        };
        if is_word != of_word {
            break;
        }
        at += len;
    }
    at
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::frame::Layout;

    #[test]
    fn the_dictionary_finds_what_the_engine_does() {
        let pieces =
            ["a", "a", "k", "K", "\u{212A}", "é", "_", " ", " ", "'", "\n", "\u{301}", "—"];
        let mut runs_by_dictionary = 0;
        for mut rng in (0..1500).map(fastrand::Rng::with_seed) {
            let mut method = Method::default();
            let rules = &mut method.rules;
            (rules.boundary, rules.ignore_case) = (Boundary::Word, rng.bool());
            rules.unicode_words = rng.bool();
            rules.locale = if rng.u8(..4) == 0 { Locale::Bytes } else { Locale::Utf8 };
            let (rules, width, kinds) = (*rules, method.width, rng.usize(4..10));
            let mut text = |kinds: usize, most: usize| -> Vec<u8> {
                (0..rng.usize(1..most)).flat_map(|_| pieces[rng.usize(..kinds)].bytes()).collect()
            };
            let strings: Vec<_> = (0..5).map(|_| text(kinds + 1, 4)).collect();
            let text = [text(pieces.len(), 40), vec![0xC3], text(pieces.len(), 40)].concat();
            let chunk = Chunk::whole(&text, Layout::plain(method.ends));
            let found = |mut matcher: Box<dyn Matcher>| {
                let mut hits = Hits::default();
                hits.reset(Some(usize::MAX));
                matcher.scan(&chunk, &mut hits).unwrap();
                matcher.start_matches(&chunk);
                let matches = std::iter::from_fn(|| matcher.next_match(&chunk).unwrap());
                (Vec::from_iter(hits.ranges.iter().map(|hit| hit.end)), Vec::from_iter(matches))
            };
            let literals = Literals::compile(&strings, method).unwrap().literals;
            let (by_engine, plans) = (Fixed { literals, rules, width }, Plans::default());
            let expected = found(by_engine.fork());
            assert_eq!(found(with_dictionary(by_engine, method, &plans)), expected, "{text:?}");
            runs_by_dictionary += plans.list().len();
        }
        assert!(runs_by_dictionary > 100, "{runs_by_dictionary}");
    }
}
