//! Shows an approximate matcher only the stretches of its lines that the vector filter lets through.
//!
//! No match reaches out of a stretch or up to an edge of it that is inside a line, so the matcher
//! can take a stretch for a line. The other way is to look for pieces of the patterns and to judge
//! whole lines, which is quicker where few lines hold a piece. Each chunk takes one of the two.

use std::collections::BTreeSet;
use std::ops::Range;

use super::stretches::Stretches;
use crate::frame::Chunk;
use crate::locale::Locale;
use crate::matcher::line::{Line, LineMatcher, LinePattern};
use crate::matcher::{Boundary, Hits, Match, Matcher, Method, Requirement, Unjudged};

/// Judging a line costs about as much as filtering this many.
const FILTER_SPEED_UP: f64 = 8.0;
/// Lines are taken to be this long at least.
const USUAL_LINE: usize = 100;
/// A letter of DNA, and one of any other text, is taken to be one of this many that are equally likely.
const DNA_LETTERS: usize = 4;
const TEXT_LETTERS: usize = 16;
/// The bytes that tell whether a chunk is mostly ASCII.
const SAMPLE: usize = 1 << 10;

pub struct Filtered {
    matcher: Box<dyn LineMatcher>,
    stretches: Stretches,
    by_pieces: Box<dyn Matcher>,
    /// How likely a piece is to start at a position.
    piece_rate: f64,
    locale: Locale,
    /// Whether the matches that are being listed come from `by_pieces`.
    lists_by_pieces: bool,
    /// What is left of the latest stretch.
    stretch: Range<usize>,
    /// The part of a line whose matches are being listed.
    current: Option<Range<usize>>,
}

/// The matcher for `pattern`, which finds `strings` within `max_edits`. `by_pieces` makes one that
/// judges the lines that hold a piece.
pub fn filtered(
    pattern: LinePattern,
    strings: &[&[u8]],
    max_edits: usize,
    method: Method,
    by_pieces: impl FnOnce(LinePattern) -> anyhow::Result<Box<dyn Matcher>>,
) -> anyhow::Result<Box<dyn Matcher>> {
    let (matcher, rules) = (pattern.matcher.fork(), method.rules);
    let piece_rate = pattern.required.as_deref().map_or(1.0, piece_rate);
    let by_pieces = by_pieces(pattern)?;
    let width = method.width.filter(|_| rules.boundary != Boundary::Line);
    Ok(match width.and_then(|width| Stretches::new(strings, max_edits, rules, width)) {
        Some(stretches) => {
            Box::new(Filtered::new(matcher, stretches, by_pieces, piece_rate, rules.locale))
        }
        None => by_pieces,
    })
}

/// The text is taken to be like DNA if the `pieces` have as few letters.
fn piece_rate(pieces: &[Vec<u8>]) -> f64 {
    let letters = pieces.iter().flatten().collect::<BTreeSet<_>>().len();
    let letters = if letters <= DNA_LETTERS { DNA_LETTERS } else { TEXT_LETTERS };
    pieces.iter().map(|piece| (letters as f64).powi(-(piece.len().min(1 << 10) as i32))).sum()
}

impl Filtered {
    fn new(
        matcher: Box<dyn LineMatcher>,
        stretches: Stretches,
        by_pieces: Box<dyn Matcher>,
        piece_rate: f64,
        locale: Locale,
    ) -> Self {
        let (stretch, current) = (0..0, None);
        Self {
            matcher,
            stretches,
            by_pieces,
            piece_rate,
            locale,
            lists_by_pieces: false,
            stretch,
            current,
        }
    }

    /// Starts on `chunk` and returns true, unless it is better searched by pieces.
    fn start(&mut self, chunk: &Chunk) -> bool {
        let (body, start) = (&chunk.bytes[chunk.body.clone()], chunk.body.start);
        let sample = &body[..body.len().min(SAMPLE)];
        // The filter lets through all the text near a character of several bytes.
        let has_wide_characters = self.locale == Locale::Utf8
            && sample.iter().filter(|byte| !byte.is_ascii()).count() > SAMPLE / 128;
        // In lines of this length, enough would hold a piece.
        let long_line = (1.0 / (self.piece_rate * FILTER_SPEED_UP)) as usize;
        let has_long_lines = long_line <= USUAL_LINE
            || body.get(..long_line).is_some_and(|it| chunk.layout.ends.first_in(it).is_none());
        self.stretches.start(chunk.body.clone());
        (self.stretch, self.current) = (start..start, None);
        has_long_lines && !has_wide_characters
    }

    /// The next part of a line that lies in a stretch, without a byte-order mark or a line's end.
    fn next_candidate(&mut self, chunk: &Chunk) -> Option<Range<usize>> {
        while self.stretch.is_empty() {
            let Range { start, end } = self.stretches.next(chunk.bytes)?;
            self.stretch = start.max(self.stretch.start)..end.min(chunk.body.end);
        }
        let Range { start, end } = self.stretch;
        let end = chunk.layout.ends.line_end(&chunk.bytes[..end], start);
        self.stretch.start = self.stretch.end.min(end + 1);
        Some(chunk.content(start..end))
    }
}

fn as_line<'a>(chunk: &Chunk<'a>, range: &Range<usize>) -> Line<'a> {
    Line { text: &chunk.bytes[range.clone()], mark_len: 0, crlf: false }
}

fn unjudged(chunk: &Chunk, at: usize) -> impl FnOnce(anyhow::Error) -> Unjudged {
    move |cause| Unjudged { line_start: chunk.line_start(chunk.body.start, at), cause }
}

impl Matcher for Filtered {
    fn scan(&mut self, chunk: &Chunk, hits: &mut Hits) -> Result<usize, Unjudged> {
        if !self.start(chunk) {
            return self.by_pieces.scan(chunk, hits);
        }
        while let Some(candidate) = self.next_candidate(chunk) {
            let is_match = self.matcher.is_match(as_line(chunk, &candidate));
            if is_match.map_err(unjudged(chunk, candidate.start))? {
                let end = chunk.line_end(candidate.end);
                hits.add(candidate.start..end);
                self.stretch.start = chunk.after_line(end);
                if hits.is_full() {
                    return Ok(self.stretch.start);
                }
                self.stretches.skip_to(self.stretch.start);
            }
        }
        Ok(chunk.body.end)
    }

    fn start_matches(&mut self, chunk: &Chunk) {
        self.lists_by_pieces = !self.start(chunk);
        if self.lists_by_pieces {
            self.by_pieces.start_matches(chunk);
        }
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        if self.lists_by_pieces {
            return self.by_pieces.next_match(chunk);
        }
        loop {
            if let Some(current) = &self.current {
                let found = self.matcher.next_match(as_line(chunk, current));
                if let Some(span) = found.map_err(unjudged(chunk, current.start))? {
                    return Ok(Some(Match::new(
                        current.start + span.start..current.start + span.end,
                    )));
                }
            }
            self.current = self.next_candidate(chunk);
            let Some(current) = &self.current else { return Ok(None) };
            self.matcher.start_matches(as_line(chunk, current));
        }
    }

    fn requirement(&self) -> Requirement {
        self.by_pieces.requirement()
    }

    fn fork(&self) -> Box<dyn Matcher> {
        let (matcher, stretches) = (self.matcher.fork(), self.stretches.fork());
        Box::new(Self::new(matcher, stretches, self.by_pieces.fork(), self.piece_rate, self.locale))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::approximate::samples::{ALPHABETS, random_rules, random_text};
    use crate::approximate::{fuzzy, mismatches};
    use crate::frame::{Layout, LineEnds};
    use crate::matcher::by_line::ByLine;
    use crate::simd::Width;

    /// The ends of the matching lines, and the matches.
    fn findings(matcher: &mut dyn Matcher, chunk: &Chunk) -> (Vec<usize>, Vec<Match>) {
        let (mut rest, mut hits, mut ends) = (chunk.clone(), Hits::default(), Vec::new());
        while !rest.body.is_empty() {
            hits.reset(Some(5));
            rest.body.start = matcher.scan(&rest, &mut hits).unwrap();
            ends.extend(hits.ranges.iter().map(|hit| hit.end));
        }
        matcher.start_matches(chunk);
        (ends, std::iter::from_fn(|| matcher.next_match(chunk).unwrap()).collect())
    }

    #[test]
    fn filtering_changes_no_answer() {
        const LETTERS: &[&[u8]] = &[b"A", b"C", b"G", b"T"];
        let rng = &mut fastrand::Rng::with_seed(1);
        let widths: Vec<_> = Width::available().collect();
        for round in 0..120 {
            let (rules, longest) = (random_rules(rng), [8, 30, 130][round % 3]);
            let max_edits = rng.usize(..longest / 4);
            let mut patterns = vec![random_text(rng, LETTERS, longest / 2..longest)];
            let odd_letters = ALPHABETS[rng.usize(..ALPHABETS.len())];
            patterns[0].extend(random_text(rng, odd_letters, 0..2));
            for _ in 0..rng.usize(..3) {
                let mut other = patterns[0].clone();
                (0..rng.usize(1..4)).for_each(|_| other[rng.usize(..longest / 2)] = b'T');
                patterns.push(other);
            }
            let mut text = "\u{feff}".as_bytes().to_vec();
            let len = if round % 20 == 0 { 40_000 } else { rng.usize(..4000) };
            while text.len() < len {
                let mut copy = patterns[rng.usize(..patterns.len())].clone();
                for _ in 0..rng.usize(..max_edits + 2) {
                    let at = rng.usize(..copy.len());
                    let letters = if rng.u8(..8) == 0 { odd_letters } else { LETTERS };
                    copy.splice(at..at + rng.usize(..2), random_text(rng, letters, 0..3));
                }
                text.extend([copy, random_text(rng, &[b" ", b" ", b"\n", b"\r\n"], 0..2)].concat());
                text.extend(random_text(rng, LETTERS, 0..[1, 600][round % 2]));
                text.extend(b" ".repeat(rng.usize(..2)));
            }
            let strings: Vec<&[u8]> = patterns.iter().map(Vec::as_slice).collect();
            let pattern = match rng.bool() {
                true => fuzzy::compile(&strings, max_edits, rules),
                false => mismatches::compile(&strings, max_edits, rules, rng.bool()),
            };
            let pattern = LinePattern { required: None, ..pattern.unwrap() };
            let mut plain = ByLine::new(pattern.matcher.fork(), None);
            let method = Method {
                rules,
                width: Some(widths[rng.usize(..widths.len())]),
                ..Method::default()
            };
            let matcher = filtered(pattern, &strings, max_edits, method, |_| Ok(plain.fork()));
            let layout = Layout { crlf: true, mark_end: 3, ..Layout::plain(LineEnds::Newline) };
            let chunk = &Chunk::whole(&text, layout);
            assert_eq!(
                findings(&mut *matcher.unwrap().fork(), chunk),
                findings(&mut plain, chunk),
                "{round}"
            );
        }
    }
}
