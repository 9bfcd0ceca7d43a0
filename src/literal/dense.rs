//! Matches a few short strings that occur so often that an engine would mostly start and stop.
//! It takes whole lines, and strings that may match anywhere.

use std::cmp::Reverse;
use std::convert::Infallible;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use crate::frame::{Chunk, LineEnds};
use crate::matcher::{Hits, Match, Matcher, Unjudged};
use crate::simd::streams::add_with_carry;
use crate::simd::{Occurrences, WORD, Width, Word, bits};

/// Enough that resuming costs little.
const MATCHES_AT_ONCE: usize = 256;

#[derive(Clone)]
pub struct Dense {
    occurrences: Arc<Occurrences>,
    /// Longest first.
    strings: Arc<[Vec<u8>]>,
    ignore_case: bool,
    /// Where the search for matches goes on.
    from: usize,
    /// Matches that `next_match` has yet to return, last first.
    ready: Vec<Match>,
}

impl Dense {
    /// No string may be empty or longer than `Occurrences::MAX_LEN`. Case is ignored only in ASCII.
    pub fn new(strings: &[&[u8]], ignore_case: bool, ends: LineEnds, width: Width) -> Self {
        let mut strings = strings.to_vec();
        strings.retain(|string| ends.first_in(string).is_none());
        strings.sort_by_key(|string| Reverse(string.len()));
        Self {
            occurrences: Arc::new(Occurrences::new(
                width,
                &strings,
                ignore_case,
                ends.terminators(),
            )),
            strings: strings.iter().map(|string| string.to_vec()).collect(),
            ignore_case,
            from: 0,
            ready: Vec::new(),
        }
    }

    /// The length of the longest string that `text` starts with, given that one does.
    #[inline(always)]
    fn match_len(&self, text: &[u8]) -> usize {
        let shortest = self.strings.last().map_or(0, Vec::len);
        let is_there = |string: &&Vec<u8>| match text.get(..string.len()) {
            Some(start) if self.ignore_case => start.eq_ignore_ascii_case(string),
            start => start == Some(string),
        };
        let mut longer = self.strings.iter().take_while(|string| string.len() > shortest);
        longer.find(is_there).map_or(shortest, Vec::len)
    }
}

/// The terminators of the lines in which a string starts. An addition carries each start up to the
/// next terminator, and `carry` takes it from word to word.
#[inline(always)]
fn ends_of_hits(word: Word, carry: &mut bool) -> u64 {
    add_with_carry(word.starts, !word.terminators, carry) & word.terminators
}

impl Matcher for Dense {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        let (text, origin) = (&chunk.bytes[chunk.body.clone()], chunk.body.start);
        if hits.only_counts() {
            let Continue((count, _)) = self.occurrences.try_fold::<_, Infallible>(
                text,
                (0, false),
                #[inline(always)]
                |(count, mut carry), word| {
                    let ends = ends_of_hits(word, &mut carry);
                    Continue((count + ends.count_ones() as usize, carry))
                },
            );
            hits.add_unlisted(count);
            return Ok(chunk.body.end);
        }
        let last_end = self.occurrences.try_fold(
            text,
            (origin, false),
            #[inline(always)]
            |(line_start, mut carry), word| {
                let base = origin + word.base;
                let after_last = |terminators: u64| {
                    let after = base + WORD - terminators.leading_zeros() as usize;
                    std::hint::select_unpredictable(terminators == 0, line_start, after)
                };
                for end in bits(ends_of_hits(word, &mut carry)) {
                    hits.add(after_last(word.terminators & !(u64::MAX << end))..base + end);
                    if hits.is_full() {
                        return Break(base + end);
                    }
                }
                Continue((after_last(word.terminators), carry))
            },
        );
        Ok(last_end.break_value().map_or(chunk.body.end, |end| chunk.after_line(end)))
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.from = chunk.body.start;
        self.ready.clear();
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        if self.ready.is_empty() {
            let mut ready = std::mem::take(&mut self.ready);
            self.add_matches(chunk, &mut ready)?;
            ready.reverse();
            self.ready = ready;
        }
        Ok(self.ready.pop())
    }

    fn add_matches(&mut self, chunk: &Chunk, matches: &mut Vec<Match>) -> Result<(), Unjudged> {
        let (text, origin) = (&chunk.bytes[self.from..chunk.body.end], self.from);
        let enough = matches.len() + MATCHES_AT_ONCE;
        matches.extend(self.ready.drain(..).rev());
        let stop = self.occurrences.try_fold(
            text,
            0,
            #[inline(always)]
            |mut free_from, word| {
                for start in bits(word.starts).map(|bit| word.base + bit) {
                    if start >= free_from {
                        free_from = start + self.match_len(&text[start..]);
                        matches.push(Match::new(origin + start..origin + free_from));
                    }
                }
                if matches.len() < enough { Continue(free_from) } else { Break(origin + free_from) }
            },
        );
        self.from = stop.break_value().unwrap_or(chunk.body.end);
        Ok(())
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(self.clone())
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;
    use crate::frame::Layout;

    fn brute_force(chunk: &Chunk, strings: &[&[u8]], ignore_case: bool) -> Vec<Range<usize>> {
        let (mut spans, mut at) = (Vec::new(), chunk.body.start);
        while at < chunk.body.end {
            let rest = &chunk.bytes[at..chunk.line_end(at)];
            let is_there = |string: &&&[u8]| {
                let start = &rest[..string.len().min(rest.len())];
                if ignore_case { start.eq_ignore_ascii_case(string) } else { start == **string }
            };
            let len = strings.iter().filter(is_there).map(|string| string.len()).max();
            spans.extend(len.map(|len| at..at + len));
            at += len.unwrap_or(1);
        }
        spans
    }

    #[test]
    fn hits_and_matches_agree_with_brute_force() {
        let (mut rng, mut total) = (fastrand::Rng::with_seed(1), 0);
        let alphabets: [&[u8]; 3] = [b"aaabA\n\0", b"aAb[{\xC3\xE3\r", b"aaaaaaaaaaaaaaaaaaab"];
        for round in 0..600 {
            let alphabet = alphabets[round % 3];
            let mut text: Vec<u8> = (0..1200).map(|_| *rng.choice(alphabet).unwrap()).collect();
            (0..rng.usize(..12)).for_each(|_| text[rng.usize(..1200)] = b"\n\0"[rng.usize(..2)]);
            let max_len = [2, 5, Occurrences::MAX_LEN][rng.usize(..3)];
            let strings: Vec<&[u8]> = (0..rng.usize(1..4))
                .map(|_| &text[rng.usize(..1100)..][..rng.usize(1..=max_len)])
                .collect();
            let ends = [LineEnds::NewlineOrNul, LineEnds::Newline, LineEnds::Nul][rng.usize(..3)];
            let (ignore_case, start) = (rng.bool(), rng.usize(..100));
            let chunk =
                Chunk::whole(&text, Layout::plain(ends)).lines(start..rng.usize(start..1200));
            let spans = brute_force(&chunk, &strings, ignore_case);
            let lines: Vec<_> = (chunk.lines_from(start))
                .filter(|line| spans.iter().any(|span| line.contains(&span.start)))
                .collect();
            total += lines.len();

            for width in Width::available() {
                let mut dense = Dense::new(&strings, ignore_case, ends, width);
                let mut hits = Hits::default();
                assert_eq!(dense.scan(&chunk, &mut hits).unwrap(), chunk.body.end);
                assert_eq!(hits.count(), lines.len(), "round {round}, {width:?}");

                let (mut listed, mut from) = (Vec::new(), start);
                while from < chunk.body.end {
                    hits.reset(Some(rng.usize(1..5)));
                    from = dense.scan(&chunk.lines(from..chunk.body.end), &mut hits).unwrap();
                    listed.append(&mut hits.ranges);
                }
                assert_eq!(listed, lines, "round {round}, {width:?}");

                dense.start_matches(&chunk);
                let mut found = Vec::new();
                while let Some(next) = dense.next_match(&chunk).unwrap() {
                    found.push(next);
                    if rng.u8(..50) == 0 {
                        dense.add_matches(&chunk, &mut found).unwrap();
                    }
                }
                let found: Vec<_> = found.into_iter().map(|it| it.span).collect();
                assert_eq!(found, spans, "round {round}, {width:?}");
            }
        }
        assert!(total > 3000, "{total}");
    }
}
