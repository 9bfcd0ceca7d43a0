//! Matches fixed strings. It looks for line ends only after a match, and never needs a whole line.

use anyhow::Result;

use super::strings::Literals;
use crate::engine::Match;
use crate::lines::Chunk;
use crate::pattern::line::{Boundary, Rules};
use crate::pattern::line_ends::EndFinder;
use crate::pattern::matcher::{Detail, Findings, Matcher, ScanRequest};
use crate::simd::Width;

#[derive(Clone)]
pub struct Fixed {
    pub literals: Literals,
    pub rules: Rules,
    pub width: Option<Width>,
    /// Whether the empty string is among the patterns.
    pub has_empty: bool,
}

impl Matcher for Fixed {
    fn scan(&mut self, chunk: &Chunk, wants: ScanRequest, found: &mut Findings) -> Result<()> {
        if chunk.starts_line {
            self.literals.scanner.reset();
            self.literals.order.finish(|_| {});
        }
        self.literals.scanner.begin_chunk();
        match wants.detail {
            Detail::Nothing => self.find_lines(chunk, wants, found),
            Detail::Count | Detail::Spans => self.find_matches(chunk, wants, found),
        }
        if self.has_empty {
            add_lines_with_empty_match(chunk, self.rules, found);
        }
        Ok(())
    }

    fn longest_match(&self) -> Option<usize> {
        Some(self.literals.max_len)
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(self.clone())
    }
}

impl Fixed {
    /// Leaves each line at its first match.
    fn find_lines(&mut self, chunk: &Chunk, wants: ScanRequest, found: &mut Findings) {
        let (scanner, rules) = (&mut *self.literals.scanner, self.rules);
        let (text, origin) = (&chunk.bytes[chunk.body.clone()], chunk.body.start);
        let (mut at, mut ends) = (0, EndFinder::new(chunk, self.width));
        while let Some(end) = scanner.next_end(text, at) {
            at = end;
            let starts_well =
                |nth| rules.allow_start(chunk, origin + end - scanner.ending(nth).len);
            if rules.boundary == Boundary::Anywhere
                || rules.allow_end(chunk, origin + end)
                    && (0..scanner.ending_count()).any(starts_well)
            {
                let line_end = ends.line_end(origin + end);
                found.add_line(line_end);
                scanner.reset();
                at = line_end + 1 - origin;
                if at >= text.len() || found.hits.len() >= wants.lines {
                    break;
                }
            }
        }
    }

    fn find_matches(&mut self, chunk: &Chunk, wants: ScanRequest, found: &mut Findings) {
        let Literals { scanner, order, .. } = &mut self.literals;
        let (text, origin) = (&chunk.bytes[chunk.body.clone()], chunk.body.start);
        // Matches come in order, so a line is complete when one ends beyond it.
        let (mut open_line, mut ends) = (None, EndFinder::new(chunk, self.width));
        let mut report = |found: &mut Findings, span: Match| {
            let span = chunk.position(span.start)..chunk.position(span.end);
            if open_line.is_none_or(|line_end| span.end > line_end) {
                let line_end = ends.line_end(span.end.max(origin));
                open_line.replace(line_end).into_iter().for_each(|end| found.add_line(end));
            }
            found.add_match(span, wants.detail);
        };
        let mut at = 0;
        while let Some(end) = scanner.next_end(text, at).filter(|_| found.hits.len() < wants.lines)
        {
            at = end;
            if self.rules.allow_end(chunk, origin + end) {
                let allowed = |start| self.rules.allow_start(chunk, chunk.position(start));
                order.offer(&**scanner, chunk.offset(origin + end), allowed, |m| report(found, m));
            }
        }
        if chunk.ends_line {
            order.finish(|span| report(found, span));
        } else {
            order.release(chunk.offset(chunk.body.end), |span| report(found, span));
        }
        open_line.into_iter().for_each(|end| found.add_line(end));
    }
}

pub fn add_lines_with_empty_match(chunk: &Chunk, rules: Rules, found: &mut Findings) {
    let lines = chunk.lines_from(chunk.body.start);
    found
        .add_bare_lines(lines.filter(|line| rules.allow_empty(chunk, line.clone())).map(|l| l.end));
}
