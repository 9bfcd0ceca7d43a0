//! `--circular`: at the end of a line, the engine reads the line's first bytes once more.

use anyhow::Result;

use super::fixed::{Fixed, add_lines_with_empty_match};
use super::strings::Literals;
use crate::engine::Match;
use crate::lines::Chunk;
use crate::locale::is_continuation;
use crate::pattern::line::Boundary;
use crate::pattern::matcher::{Findings, Matcher, ScanRequest};

#[derive(Clone)]
pub struct Circular {
    fixed: Fixed,
    /// The line's first m-1 bytes, rounded up to a whole character.
    head: Vec<u8>,
    /// The offset of the line's content, and how much of it has been read.
    start: u64,
    len: u64,
}

impl Circular {
    pub fn new(fixed: Fixed) -> Self {
        Self { fixed, head: Vec::new(), start: 0, len: 0 }
    }

    fn keep_head(&mut self, text: &[u8]) {
        if self.head.len() as u64 == self.len {
            let wanted = self.fixed.literals.max_len.saturating_sub(1 + self.head.len());
            let (kept, rest) = text.split_at(wanted.min(text.len()));
            let tail = rest.iter().take(3).take_while(|&&byte| is_continuation(byte));
            self.head.extend(kept.iter().chain(tail.filter(|_| wanted > 0)));
        }
    }
}

/// Offers the occurrences that end in `text`, which stands at `offset`, and are `allowed`.
fn feed(
    literals: &mut Literals,
    text: &[u8],
    offset: u64,
    allowed: impl Fn(u64, u64) -> bool,
    mut report: impl FnMut(Match),
) {
    literals.scanner.begin_chunk();
    let mut at = 0;
    while let Some(stop) = literals.scanner.next_end(text, at) {
        at = stop;
        let end = offset + stop as u64;
        literals.order.offer(&*literals.scanner, end, |start| allowed(start, end), &mut report);
    }
    literals.order.release(offset + text.len() as u64, report);
}

impl Matcher for Circular {
    fn scan(&mut self, chunk: &Chunk, wants: ScanRequest, found: &mut Findings) -> Result<()> {
        let rules = self.fixed.rules;
        let anywhere = rules.boundary != Boundary::Line;
        for line in chunk.lines_from(chunk.body.start) {
            let content = chunk.content(line.clone());
            if chunk.starts_line {
                self.fixed.literals.scanner.reset();
                self.fixed.literals.order.finish(|_| {});
                self.head.clear();
                (self.start, self.len) = (chunk.offset(content.start), 0);
            }
            let matches_before = found.match_count;
            let mut report = |span: Match| {
                found.add_match(chunk.position(span.start)..chunk.position(span.end), wants.detail);
            };
            let (text, first) = (&chunk.bytes[content], self.start);
            self.keep_head(text);
            let allowed = |start, end| {
                anywhere || start == first && rules.allow_end(chunk, chunk.position(end))
            };
            feed(&mut self.fixed.literals, text, first + self.len, allowed, &mut report);
            self.len += text.len() as u64;
            if chunk.ends_line {
                let (len, seam) = (self.len, first + self.len);
                let allowed = |start, end: u64| {
                    start < seam && if anywhere { end - start <= len } else { end - start == len }
                };
                feed(&mut self.fixed.literals, &self.head, seam, allowed, &mut report);
                self.fixed.literals.order.finish(report);
            }
            if found.match_count > matches_before {
                found.add_line(line.end);
            }
        }
        if self.fixed.has_empty {
            add_lines_with_empty_match(chunk, rules, found);
        }
        Ok(())
    }

    fn longest_match(&self) -> Option<usize> {
        self.fixed.longest_match()
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(self.clone())
    }
}
