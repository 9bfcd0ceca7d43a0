//! `--rotations`: matches any rotation of any of the fixed strings.
//!
//! One pass over the line serves all patterns. A character costs amortised O(1), and at worst one
//! more step for each different pattern length. Memory does not grow with the line.

mod automaton;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use anyhow::{Result, ensure};

use self::automaton::{Automaton, Cursor};
use super::alphabet::Alphabet;
use super::pieces;
use crate::locale::is_continuation;
use crate::pattern::line::{Boundary, Line, LineMatcher, LinePattern, Rules};

/// Of all patterns together. The automaton takes up to 300 bytes for each of their characters.
const MAX_PATTERN_BYTES: usize = 8 << 20;

/// With `overlapping`, `find_all` reports every occurrence, by start and then by length.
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
    fn has_boundaries(&self, line: Line, span: &Range<usize>) -> bool {
        let Rules { locale, boundary, .. } = self.rules;
        match boundary {
            Boundary::Anywhere => true,
            Boundary::Word => {
                !locale.ends_with_word(&line.text[..span.start])
                    && !locale.starts_with_word(&line.text[span.end..])
            }
            Boundary::Line => span.start <= line.mark_len && span.end >= line.content().end,
        }
    }

    fn matches_empty(&self, line: Line) -> bool {
        let ends = self.rules.locale.symbols(line.text).map(|(_, bytes)| bytes.end);
        self.has_empty_pattern
            && [0].into_iter().chain(ends).any(|at| self.has_boundaries(line, &(at..at)))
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
    /// A ring of the offsets of the latest characters, to turn a match's length into its start.
    offsets: Vec<usize>,
}

impl Matcher {
    fn new(rotations: Arc<Rotations>) -> Self {
        Self { offsets: vec![0; rotations.longest.next_power_of_two()], rotations }
    }

    /// Visits the non-empty occurrences by their end, each with an offset before which no later
    /// one starts.
    fn scan(
        &mut self,
        line: Line,
        mut visit: impl FnMut(Range<usize>, usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let rotations = &*self.rotations;
        if rotations.is_too_long(line) {
            return ControlFlow::Continue(());
        }
        let ring_mask = self.offsets.len() - 1;
        let mut cursor = Cursor::default();
        let mut at = rotations.skip(line.text, 0);
        let mut skipped_at = at;
        let mut read = 0;
        while at < line.text.len() {
            let (symbol, symbol_len) = rotations.rules.locale.first_symbol(&line.text[at..]);
            self.offsets[read & ring_mask] = at;
            (at, read) = (at + symbol_len, read + 1);
            rotations.automaton.advance(&mut cursor, rotations.alphabet.letter(symbol));

            let start_of_last = |len: usize| self.offsets[(read - len) & ring_mask];
            for len in rotations.automaton.rotations_ending(cursor) {
                let span = start_of_last(len)..at;
                if rotations.has_boundaries(line, &span) {
                    visit(span, start_of_last(rotations.longest.min(read)))?;
                }
            }

            // Skips are tried a window apart, so that those which fail stay linear in all.
            if at - skipped_at >= rotations.shortest && cursor.matched() < rotations.shortest {
                let resume = rotations.skip(line.text, start_of_last(cursor.matched().max(1)));
                if resume > at {
                    (at, cursor) = (resume, Cursor::default());
                }
                skipped_at = at;
            }
        }
        ControlFlow::Continue(())
    }
}

impl LineMatcher for Matcher {
    fn is_match(&mut self, line: Line) -> Result<bool> {
        Ok(self.rotations.matches_empty(line)
            || self.scan(line, |_, _| ControlFlow::Break(())).is_break())
    }

    fn find_all(&mut self, line: Line, report: &mut dyn FnMut(Range<usize>)) -> Result<bool> {
        let mut queue = StartOrder::new(self.rotations.overlapping);
        let _ = self.scan(line, |span, settled| {
            queue.release_before(settled, report);
            queue.push(span);
            ControlFlow::Continue(())
        });
        queue.release_before(usize::MAX, report);
        Ok(queue.reported_end > 0 || self.rotations.matches_empty(line))
    }

    fn fork(&self) -> Box<dyn LineMatcher> {
        Box::new(Self::new(Arc::clone(&self.rotations)))
    }
}

/// Holds occurrences, found by their end, until they can be reported by their start.
struct StartOrder {
    overlapping: bool,
    pending: BinaryHeap<Reverse<(usize, usize)>>,
    reported_end: usize,
}

impl StartOrder {
    fn new(overlapping: bool) -> Self {
        Self { overlapping, pending: BinaryHeap::new(), reported_end: 0 }
    }

    fn push(&mut self, span: Range<usize>) {
        if self.overlapping || span.start >= self.reported_end {
            self.pending.push(Reverse((span.start, span.end)));
        }
    }

    fn release_before(&mut self, offset: usize, report: &mut dyn FnMut(Range<usize>)) {
        while let Some(&Reverse((start, end))) = self.pending.peek()
            && start < offset
        {
            self.pending.pop();
            let is_longest = self.pending.peek().is_none_or(|Reverse(next)| next.0 != start);
            if self.overlapping || (is_longest && start >= self.reported_end) {
                report(start..end);
                self.reported_end = end;
            }
        }
    }
}
