//! `--circular`: at the end of a line, the engine reads the line's first bytes once more.

use std::ops::Range;

use super::strings::Literals;
use crate::frame::Chunk;
use crate::locale::is_continuation;
use crate::matcher::{Boundary, Rules};
use crate::matcher::{Match, Matcher, Unjudged};

#[derive(Clone)]
pub struct Circular {
    literals: Literals,
    rules: Rules,
    /// The line's first m-1 bytes, rounded up to a whole character.
    head: Vec<u8>,
    /// The offsets of the line's content, as far as it has come.
    ring: Range<u64>,
    stage: RingStage,
    next_line: usize,
}

#[derive(Clone)]
enum RingStage {
    BetweenLines,
    /// Reading these positions of the chunk.
    Content(Range<usize>),
    Head,
}

impl Circular {
    pub fn new(literals: Literals, rules: Rules) -> Self {
        let stage = RingStage::BetweenLines;
        Self { literals, rules, head: Vec::new(), ring: 0..0, stage, next_line: 0 }
    }

    fn start_line(&mut self, chunk: &Chunk) {
        let line = self.next_line..chunk.line_end(self.next_line);
        self.next_line = line.end + 1;
        let content = chunk.content(line);
        if chunk.starts_unit {
            self.literals.reset();
            self.head.clear();
            self.ring = chunk.offset(content.start)..chunk.offset(content.start);
        }
        if self.head.len() as u64 == self.ring.end - self.ring.start {
            let wanted = self.literals.max_len.saturating_sub(1 + self.head.len());
            let (kept, rest) = chunk.bytes[content.clone()].split_at(wanted.min(content.len()));
            let tail = rest.iter().take(3).take_while(|&&byte| is_continuation(byte));
            self.head.extend(kept.iter().chain(tail.filter(|_| wanted > 0)));
        }
        self.ring.end += content.len() as u64;
        self.literals.begin_text();
        self.stage = RingStage::Content(content);
    }
}

impl Matcher for Circular {
    fn start_matches(&mut self, chunk: &Chunk) {
        (self.stage, self.next_line) = (RingStage::BetweenLines, chunk.body.start);
    }

    fn next_match(&mut self, chunk: &Chunk) -> Result<Option<Match>, Unjudged> {
        let (rules, anywhere) = (self.rules, self.rules.boundary != Boundary::Line);
        loop {
            let Range { start: first, end: seam } = self.ring;
            let found = match &self.stage {
                RingStage::BetweenLines if self.next_line >= chunk.body.end => return Ok(None),
                RingStage::BetweenLines => {
                    self.start_line(chunk);
                    continue;
                }
                RingStage::Content(content) => {
                    let allowed = |start, end| {
                        anywhere || start == first && rules.allow_end(chunk, chunk.position(end))
                    };
                    let text = &chunk.bytes[content.clone()];
                    self.literals.next_match(text, seam - text.len() as u64, false, allowed)
                }
                RingStage::Head => {
                    let fits =
                        |len| if anywhere { len <= seam - first } else { len == seam - first };
                    let allowed = |start, end: u64| start < seam && fits(end - start);
                    self.literals.next_match(&self.head, seam, true, allowed)
                }
            };
            if let Some(span) = found {
                return Ok(Some(Match::new(chunk.position(span.start)..chunk.position(span.end))));
            }
            self.stage = match self.stage {
                RingStage::Content(_) if chunk.ends_unit => RingStage::Head,
                _ => RingStage::BetweenLines,
            };
            self.literals.begin_text();
        }
    }

    fn longest_match(&self) -> Option<usize> {
        Some(self.literals.max_len)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(self.clone())
    }
}
