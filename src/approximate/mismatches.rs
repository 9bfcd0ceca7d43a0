//! `--mismatches`: matches that differ from a pattern only in a number of substituted characters.
//!
//! Each pattern is compared at each character of a line, up to its first mismatch too many. That
//! takes O(k) for each character of most text, and O(m) at worst.

use std::ops::Range;
use std::sync::Arc;

use anyhow::{Result, ensure};

use super::alphabet::Alphabet;
use super::pieces;
use crate::matcher::line::{Line, LineMatcher, LinePattern};
use crate::matcher::{Boundary, Rules};

/// Fails if a `pattern` of that many `characters` would match anything of its length.
pub fn check_length(pattern: &[u8], characters: usize, max_mismatches: usize) -> Result<()> {
    ensure!(
        max_mismatches < characters,
        "--mismatches {max_mismatches} must be below the length of the pattern '{}', which is {characters}",
        String::from_utf8_lossy(pattern)
    );
    Ok(())
}

/// Matches are listed leftmost first, and then longest first, as those of fixed strings are.
pub fn compile(
    patterns: &[&[u8]],
    max_mismatches: usize,
    rules: Rules,
    overlapping: bool,
) -> Result<LinePattern> {
    let (mut alphabet, mut spelled) = (Alphabet::new(rules), Vec::new());
    for pattern in patterns {
        let letters = alphabet.learn(pattern);
        check_length(pattern, letters.len(), max_mismatches)?;
        spelled.push(letters);
    }
    spelled.sort_by_key(|letters| std::cmp::Reverse(letters.len()));
    let table = Table { alphabet, patterns: spelled, max_mismatches, rules, overlapping };
    Ok(LinePattern {
        matcher: Box::new(Mismatches {
            table: Arc::new(table),
            start: 0,
            shorter_than: usize::MAX,
        }),
        // A mismatch spoils one piece, so one of them is left whole.
        required: pieces::cut(patterns, max_mismatches.saturating_add(1), rules.locale),
    })
}

struct Table {
    alphabet: Alphabet,
    /// Longest first.
    patterns: Vec<Vec<u32>>,
    max_mismatches: usize,
    rules: Rules,
    overlapping: bool,
}

impl Table {
    /// The end of the match of `pattern` at `start`, if there is one.
    #[inline]
    fn match_end(&self, pattern: &[u32], line: &Line, start: usize) -> Option<usize> {
        let content_end = line.content().end;
        let mut symbols = self.rules.locale.symbols(&line.text[start..content_end]);
        let (mut end, mut spare) = (start, self.max_mismatches);
        for &letter in pattern {
            let (symbol, bytes) = symbols.next()?;
            spare = spare.checked_sub(usize::from(self.alphabet.letter(symbol) != letter))?;
            end = start + bytes.end;
        }
        (self.rules.allow_start(line, start) && self.rules.allow_end(line, end)).then_some(end)
    }
}

#[derive(Clone)]
struct Mismatches {
    table: Arc<Table>,
    /// Where the next match may start, and a number of characters that it has fewer than if it does.
    start: usize,
    shorter_than: usize,
}

impl LineMatcher for Mismatches {
    fn is_match(&mut self, line: Line) -> Result<bool> {
        self.start_matches(line);
        Ok(self.next_match(line)?.is_some())
    }

    fn start_matches(&mut self, line: Line) {
        (self.start, self.shorter_than) = (line.content().start, usize::MAX);
    }

    fn next_match(&mut self, line: Line) -> Result<Option<Range<usize>>> {
        let (table, content) = (&*self.table, line.content());
        let is_anchored = table.rules.boundary == Boundary::Line;
        let starts_end = if is_anchored { content.end.min(content.start + 1) } else { content.end };
        while self.start < starts_end {
            let (start, shorter_than) = (self.start, self.shorter_than);
            for pattern in table.patterns.iter().filter(|pattern| pattern.len() < shorter_than) {
                if let Some(end) = table.match_end(pattern, &line, start) {
                    match table.overlapping {
                        true => self.shorter_than = pattern.len(),
                        false => self.start = end,
                    }
                    return Ok(Some(start..end));
                }
            }
            self.start += table.rules.locale.first_symbol(&line.text[start..]).1;
            self.shorter_than = usize::MAX;
        }
        Ok(None)
    }

    fn fork(&self) -> Box<dyn LineMatcher> {
        Box::new(self.clone())
    }
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;

    use super::*;
    use crate::approximate::samples::*;

    #[test]
    fn spans_agree_with_comparing_every_substring() {
        let mut rng = fastrand::Rng::with_seed(1);
        for alphabet in ALPHABETS.iter().cycle().take(4000) {
            let (rules, allowed, overlapping) =
                (random_rules(&mut rng), rng.usize(..3), rng.bool());
            let patterns: Vec<_> = (0..rng.usize(..3))
                .map(|_| random_text(&mut rng, alphabet, allowed + 1..7))
                .collect();
            let patterns: Vec<&[u8]> = patterns.iter().map(Vec::as_slice).collect();
            let text = random_text(&mut rng, alphabet, 0..14);
            let is_near = |part: &Vec<u32>| {
                patterns.iter().map(|pattern| folded(pattern, rules)).any(|it| {
                    it.len() == part.len()
                        && it.iter().zip(part).filter(|(a, b)| a != b).count() <= allowed
                })
            };
            let near = substrings(&text, rules).into_iter().filter(|(_, part)| is_near(part));
            let (mut expected, mut free_from) = (Vec::from_iter(near.map(|(span, _)| span)), 0);
            expected.sort_by_key(|span| (span.start, Reverse(span.end)));
            expected.retain(|span| {
                let is_kept = overlapping || span.start >= free_from;
                free_from = if is_kept { span.end } else { free_from };
                is_kept
            });
            let mut pattern = compile(&patterns, allowed, rules, overlapping).unwrap();
            let found = spans(&mut pattern, &text, rules).unwrap_or_default();
            assert_eq!(found, expected, "{patterns:?} {allowed} {text:?} {rules:?}");
        }
    }
}
