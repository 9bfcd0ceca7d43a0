//! `--rotations`: matches any rotation of any of the fixed strings.
//!
//! One pass over the line serves all patterns. A character costs amortised O(1), and at worst one
//! more step for each different pattern length. Memory does not grow with the line.

mod automaton;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, ensure};

use self::automaton::{Automaton, Cursor};
use super::alphabet::Alphabet;
use super::pieces;
use crate::engine::{Ending, Match, Order};
use crate::locale::is_continuation;
use crate::matcher::line::{Line, LineMatcher, LinePattern};
use crate::matcher::{Boundary, Rules};

/// Of all patterns together. The automaton takes up to 300 bytes for each of their characters.
const MAX_PATTERN_BYTES: usize = 8 << 20;

/// With `overlapping`, every occurrence is listed, by start and then by length.
pub fn compile(patterns: &[&[u8]], rules: Rules, overlapping: bool) -> Result<LinePattern> {
    ensure!(
        patterns.iter().map(|pattern| pattern.len()).sum::<usize>() <= MAX_PATTERN_BYTES,
        "patterns are longer than the --rotations limit of {} MiB; search for fewer at a time",
        MAX_PATTERN_BYTES >> 20
    );
    let mut alphabet = Alphabet::new(rules);
    let non_empty = patterns.iter().filter(|pattern| !pattern.is_empty());
    let words: Vec<Vec<u32>> = non_empty.map(|pattern| alphabet.learn(pattern)).collect();
    let rotations = Rotations {
        rules,
        overlapping,
        alphabet,
        automaton: Automaton::new(&words),
        has_empty_pattern: words.len() < patterns.len(),
        shortest: words.iter().map(Vec::len).min().unwrap_or(usize::MAX),
        longest: words.iter().map(Vec::len).max().unwrap_or(0),
    };
    // A rotation cuts the pattern in one place, which leaves one of its halves whole.
    let required = pieces::cut(patterns, 2, rules.locale);
    Ok(LinePattern { matcher: Box::new(Matcher::new(Arc::new(rotations))), required })
}

struct Rotations {
    rules: Rules,
    overlapping: bool,
    alphabet: Alphabet,
    automaton: Automaton,
    has_empty_pattern: bool,
    /// In characters, of the non-empty patterns.
    shortest: usize,
    longest: usize,
}

impl Rotations {
    fn first_empty_match(&self, line: Line) -> Option<Range<usize>> {
        let mut positions = (0..=line.text.len()).take_while(|_| self.has_empty_pattern);
        positions.find(|&at| self.rules.allow_empty(&line, at)).map(|at| at..at)
    }

    fn is_too_long(&self, line: Line) -> bool {
        self.rules.boundary == Boundary::Line
            && line.content().len() > self.longest * char::MAX.len_utf8()
    }

    /// An offset before which no match starts, at or after `from`.
    ///
    /// A match that starts in the first half of a window of `shortest` bytes covers the second.
    /// On most text a few letters rule that half out, which spares the automaton's cache misses.
    fn skip(&self, text: &[u8], mut from: usize) -> usize {
        while self.shortest <= text.len() - from {
            let end = from + self.shortest;
            let middle = (end - self.shortest / 2..end).find(|&at| !is_continuation(text[at]));
            let Some(middle) = middle else { return from };
            let symbols = self.rules.locale.symbols(&text[middle..]);
            let half = symbols.take_while(|(_, bytes)| middle + bytes.end <= end);
            if self.automaton.holds(half.map(|(symbol, _)| self.alphabet.letter(symbol))) {
                return from;
            }
            from = middle;
        }
        text.len()
    }
}

struct Matcher {
    rotations: Arc<Rotations>,
    cursor: Cursor,
    /// How far the line has been read, in bytes and in characters, and where a skip was last tried.
    at: usize,
    read: usize,
    skipped_at: usize,
    /// A ring of the offsets of the latest characters, to turn a match's length into its start.
    offsets: Vec<usize>,
    /// The lengths in bytes of the occurrences that `next_end` found, longest first.
    lengths: Vec<usize>,
    order: Order,
    ready: VecDeque<Range<usize>>,
    has_reported: bool,
}

impl Matcher {
    fn new(rotations: Arc<Rotations>) -> Self {
        let offsets = vec![0; rotations.longest.next_power_of_two()];
        let max_len = rotations.longest * char::MAX.len_utf8();
        let order = Order::new(rotations.overlapping, max_len.max(1), false);
        Self {
            rotations,
            cursor: Cursor::default(),
            at: 0,
            read: 0,
            skipped_at: 0,
            offsets,
            lengths: Vec::new(),
            order,
            ready: VecDeque::new(),
            has_reported: false,
        }
    }

    /// Reads on to the next position at which occurrences end.
    fn next_end(&mut self, line: Line) -> Option<usize> {
        let Rotations { rules, alphabet, automaton, shortest, .. } = &*self.rotations;
        let ring_mask = self.offsets.len() - 1;
        self.lengths.clear();
        while self.at < line.text.len() {
            let (symbol, symbol_len) = rules.locale.first_symbol(&line.text[self.at..]);
            self.offsets[self.read & ring_mask] = self.at;
            (self.at, self.read) = (self.at + symbol_len, self.read + 1);
            automaton.advance(&mut self.cursor, alphabet.letter(symbol));

            let (end, matched) = (self.at, self.cursor.matched());
            let start_of_last = |len: usize| self.offsets[(self.read - len) & ring_mask];
            let starts = automaton.rotations_ending(self.cursor).map(start_of_last);
            let allowed =
                |&start: &_| rules.allow_end(&line, end) && rules.allow_start(&line, start);
            self.lengths.extend(starts.filter(allowed).map(|start| end - start));

            // Skips are tried a window apart, so that those which fail stay linear in all.
            if end - self.skipped_at >= *shortest && matched < *shortest {
                let resume = self.rotations.skip(line.text, start_of_last(matched.max(1)));
                if resume > end {
                    (self.at, self.cursor) = (resume, Cursor::default());
                }
                self.skipped_at = self.at;
            }
            if !self.lengths.is_empty() {
                return Some(end);
            }
        }
        None
    }
}

impl LineMatcher for Matcher {
    fn is_match(&mut self, line: Line) -> Result<bool> {
        self.start_matches(line);
        Ok(self.rotations.first_empty_match(line).is_some() || self.next_end(line).is_some())
    }

    fn start_matches(&mut self, line: Line) {
        let is_hopeless = self.rotations.is_too_long(line);
        self.at = if is_hopeless { line.text.len() } else { self.rotations.skip(line.text, 0) };
        (self.cursor, self.read, self.skipped_at) = (Cursor::default(), 0, self.at);
        self.order.finish(|_| {});
        self.ready.clear();
        self.has_reported = false;
    }

    fn next_match(&mut self, line: Line) -> Result<Option<Range<usize>>> {
        while self.ready.is_empty() {
            let end = self.next_end(line);
            let report = |span: Match| self.ready.push_back(span.start as usize..span.end as usize);
            let Some(end) = end else {
                self.order.finish(report);
                break;
            };
            let ending = |nth| Ending { needle: 0, len: self.lengths[nth] };
            self.order.offer(end as u64, || self.lengths.len(), ending, |_| true, report);
        }
        let is_first = !std::mem::replace(&mut self.has_reported, true);
        let empty = || is_first.then(|| self.rotations.first_empty_match(line)).flatten();
        Ok(self.ready.pop_front().or_else(empty))
    }

    fn fork(&self) -> Box<dyn LineMatcher> {
        Box::new(Self::new(Arc::clone(&self.rotations)))
    }
}
