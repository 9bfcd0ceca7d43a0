//! Shows lines to a `LineMatcher`: those in which the engine finds a required string, or else all.

use std::ops::Range;

use anyhow::Result;

use super::line::{Line, LineMatcher};
use super::line_ends::EndFinder;
use super::literal::strings::Literals;
use super::matcher::{Detail, Findings, Matcher, ScanRequest};
use crate::lines::Chunk;
use crate::simd::Width;

pub(super) struct ByLine {
    pub matcher: Box<dyn LineMatcher>,
    pub required: Option<Literals>,
    pub width: Option<Width>,
}

impl ByLine {
    /// The first line at or after `at` that may match.
    #[inline]
    fn next_line(
        &mut self,
        chunk: &Chunk,
        ends: &mut EndFinder,
        at: usize,
    ) -> Option<Range<usize>> {
        let Some(required) = &mut self.required else { return Some(at..ends.line_end(at)) };
        let origin = chunk.body.start;
        required.scanner.reset();
        let end =
            origin + required.scanner.next_end(&chunk.bytes[chunk.body.clone()], at - origin)?;
        Some(chunk.layout.ends.line_start(chunk.bytes, at, end)..ends.line_end(end))
    }
}

impl Matcher for ByLine {
    fn scan(&mut self, chunk: &Chunk, wants: ScanRequest, found: &mut Findings) -> Result<()> {
        if let Some(required) = &mut self.required {
            required.scanner.reset();
            required.scanner.begin_chunk();
        }
        let (mut at, mut ends) = (chunk.body.start, EndFinder::new(chunk, self.width));
        while at < chunk.body.end && found.hits.len() < wants.lines {
            let Some(range) = self.next_line(chunk, &mut ends, at) else { break };
            let content = chunk.content(range.clone());
            let line = Line {
                text: &chunk.bytes[range.clone()],
                mark_len: content.start - range.start,
                crlf: content.end < range.end,
            };
            let matched = match wants.detail {
                Detail::Nothing => self.matcher.is_match(line)?,
                detail => self.matcher.find_all(line, &mut |span| {
                    found.add_match(range.start + span.start..range.start + span.end, detail);
                })?,
            };
            at = range.end + 1;
            if matched {
                found.add_line(range.end);
            } else if range.is_empty() {
                // A run of NULs is millions of empty lines, which would all fail alike.
                let rest = chunk.bytes[at..chunk.body.end].iter();
                at += rest.take_while(|&&byte| byte == chunk.bytes[range.end]).count();
            }
        }
        Ok(())
    }

    fn fork(&self) -> Box<dyn Matcher> {
        Box::new(Self { matcher: self.matcher.fork(), required: self.required.clone(), ..*self })
    }
}
