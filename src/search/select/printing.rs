//! ReorderBuffer selected lines and their context into records for the printer.

use std::ops::Range;

use super::LineSelector;
use crate::lines::Chunk;
use crate::output::{Out, Record};
use crate::pattern::{Detail, Findings, ScanRequest};

impl LineSelector<'_> {
    /// Prints the lines owed to the last selected one that start before `limit`.
    #[inline]
    pub(super) fn print_trailing(&mut self, chunk: &Chunk, limit: usize, out: &mut Out) {
        while let Some((line, number)) =
            self.context.as_mut().and_then(|c| c.next_trailing(chunk, limit))
        {
            if !self.is_hidden(chunk, chunk.body.end.min(line.end + 1)) {
                self.print_context(chunk, line, number, out);
            }
        }
    }

    /// Only under `-v` are the matches of context shown.
    pub(super) fn print_context(
        &mut self,
        chunk: &Chunk,
        line: Range<usize>,
        number: u64,
        out: &mut Out,
    ) {
        if self.needs.invert {
            self.print_after_second_look(chunk, false, line, number, out);
        } else {
            self.print(chunk, false, line, number, &[], out);
        }
    }

    pub(super) fn print_after_second_look(
        &mut self,
        chunk: &Chunk,
        selected: bool,
        line: Range<usize>,
        number: u64,
        out: &mut Out,
    ) {
        if !self.config.format.needs_spans() {
            return self.print(chunk, selected, line, number, &[], out);
        }
        let fresh = || (self.prototype.fork(), Findings::default());
        let (mut matcher, mut found) = self.second_look.take().unwrap_or_else(fresh);
        found.clear();
        // The line is printed either way; a failure costs only the marking of its matches.
        let _ = matcher.scan(
            &chunk.line(line.start, line.end),
            ScanRequest::all(Detail::Spans),
            &mut found,
        );
        self.print(chunk, selected, line, number, &found.spans, out);
        self.second_look = Some((matcher, found));
    }

    #[inline]
    pub(super) fn print(
        &mut self,
        chunk: &Chunk,
        selected: bool,
        line: Range<usize>,
        number: u64,
        spans: &[Range<usize>],
        out: &mut Out,
    ) {
        let offset = chunk.offset(line.start);
        if self.needs.framing.prints_lines {
            self.looked_back_to = self.looked_back_to.min(offset);
        }
        let ring_head = self.config.circular.then(|| &chunk.bytes[chunk.content(line.clone())]);
        self.printer
            .record(out, &Record { selected, chunk, line, offset, number, spans, ring_head });
    }
}
