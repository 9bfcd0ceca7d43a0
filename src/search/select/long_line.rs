//! Selects a line that comes in pieces.

use super::{Flow, LineSelector};
use crate::lines::Chunk;
use crate::output::{Out, Record};
use crate::pattern::Findings;
use crate::search::config::ScanConfig;

/// What is remembered of a line that comes in pieces.
#[derive(Default)]
pub struct LongLine {
    offset: u64,
    matched: bool,
    matches: u64,
    /// The first bytes of a ring.
    head: Vec<u8>,
}

impl LineSelector<'_> {
    pub(super) fn take_piece(&mut self, chunk: &Chunk, found: &Findings, out: &mut Out) -> Flow {
        let ScanConfig { invert, framing, .. } = *self.needs;
        let (report, margin) = (self.config.format.report, framing.margin.unwrap_or(0));
        if chunk.starts_line {
            self.long_line =
                LongLine { offset: chunk.offset(chunk.body.start), ..LongLine::default() };
            if self.config.circular {
                let content = &chunk.bytes[chunk.content(chunk.body.clone()).start..];
                self.long_line.head = content[..content.len().min(margin)].to_vec();
            }
        }
        self.long_line.matched |= !found.hits.is_empty();
        self.long_line.matches += found.match_count as u64;
        let (start, number) = (chunk.position(self.long_line.offset), self.line_ends + 1);
        let is_terminated = chunk.layout.ends.contains(chunk.bytes[chunk.body.end - 1]);
        let end = chunk.body.end - usize::from(is_terminated);

        let at_once = self.config.prints_matches_at_once(invert);
        if at_once && !found.spans.is_empty() {
            let horizon = &chunk.bytes[..chunk.bytes.len().min(end + margin)];
            let visible = start..chunk.layout.ends.line_end(horizon, end);
            let spans = self.before_binary(chunk, &found.spans);
            let ring_head = self.config.circular.then_some(&self.long_line.head[..]);
            let offset = self.long_line.offset;
            let record =
                Record { selected: true, chunk, line: visible, offset, number, spans, ring_head };
            self.printer.record(out, &record);
        }
        let is_settled =
            chunk.ends_line || !invert && report.needs_one_line() && !self.needs.minds_nuls;
        if is_settled && self.long_line.matched != invert {
            self.stats.matches += self.long_line.matches;
            self.select(chunk, start..end, number, (at_once || invert).then_some(&[]), out)?;
        }
        Flow::Continue(())
    }
}
