//! Selects a unit that is too long for one chunk, and so comes in pieces.

use std::ops::Range;

use super::feeder::Target;
use super::findings::Findings;
use super::plan::Polarity;
use super::rules::Context;
use super::selection::{Flow, Selection};
use crate::frame::Chunk;
use crate::sink::{End, Role, Unit};

/// What is remembered from piece to piece.
#[derive(Default)]
pub struct LongUnit {
    offset: u64,
    has_hit: bool,
    matches: u64,
    /// The first bytes of a ring.
    head: Vec<u8>,
}

impl LongUnit {
    pub fn take_piece(
        &mut self,
        selection: &mut Selection,
        chunk: &Chunk,
        findings: &Findings,
        target: &mut Target,
    ) -> Flow {
        let plan = selection.plan;
        let (margin, wraps) = (plan.piece_margin().unwrap_or(0), plan.wanted.wraps);
        if chunk.starts_unit {
            let content = &chunk.bytes[chunk.content(chunk.body.clone()).start..];
            let head = content[..if wraps { content.len().min(margin) } else { 0 }].to_vec();
            *self = Self { offset: chunk.offset(chunk.body.start), head, ..Self::default() };
        }
        self.has_hit |= findings.hits.count() > 0;
        self.matches += findings.matches.count() as u64;
        let (start, number) = (chunk.position(self.offset), selection.line_ends + 1);
        let end = chunk.body.end - usize::from(chunk.is_terminated());

        let spans = &findings.matches.spans;
        if plan.streams_matches() && !spans.is_empty() {
            // A piece of a record is whole lines, and a piece of a line has its margin around it.
            let unit = if chunk.has_multiline_units() {
                Unit::new(chunk, chunk.body.start..end, number)
            } else {
                let horizon = &chunk.bytes[..chunk.bytes.len().min(end + margin)];
                let visible =
                    Unit::new(chunk, start..chunk.layout.ends.line_end(horizon, end), number);
                Unit { offset: self.offset, wrapped: wraps.then_some(&self.head), ..visible }
            };
            let is_text = |span: &Range<usize>| !selection.nuls.hides(chunk, span.start + 1);
            selection.feeder.feed_while(target, Role::Selected, unit, Some(spans), is_text);
        }

        let wants_hit = plan.wanted.polarity == Polarity::Found;
        // The rest of an input that is one unit can go unread, unless something in it is reported.
        let may_leave = chunk.framer.is_whole_input()
            && !plan.needs.inputs.are_measured()
            && !plan.skips_binary()
            && plan.context == Context::None;
        let leaves_at_hit = may_leave && !plan.shows_text() && !plan.counts_matches();
        let settles_early = wants_hit
            && (leaves_at_hit || plan.needs.detail.is_settled_by_one() && !plan.minds_nuls());
        let is_settled = chunk.ends_unit && !findings.goes_on || settles_early;
        if is_settled && self.has_hit == wants_hit {
            selection.stats.matches += self.matches;
            let spans = (plan.streams_matches() || !wants_hit).then_some(&[][..]);
            selection.select(Unit::new(chunk, start..end, number), spans, target)?;
        }
        let is_known = match wants_hit {
            true => self.has_hit && leaves_at_hit || findings.rules_out_unit && may_leave,
            false => self.has_hit && may_leave,
        };
        if is_known && !chunk.ends_unit { Flow::Break(End::Limit) } else { Flow::Continue(()) }
    }

    /// An entry is counted at its end, so that `-m` lets all its sites through.
    pub fn take_sites(
        &mut self,
        selection: &mut Selection,
        chunk: &Chunk,
        findings: &Findings,
        target: &mut Target,
    ) {
        for site in &findings.sites {
            selection.stats.units += u64::from(site.is_first && self.has_hit);
            if selection.is_full() {
                return;
            }
            (self.has_hit, selection.selected_to) = (true, chunk.offset(chunk.body.end));
            if !site.bases.is_empty() {
                selection.stats.matches += 1;
                target.sink.site(target.out, site);
            }
        }
        if chunk.ends_unit && !findings.goes_on {
            selection.stats.units += u64::from(std::mem::take(&mut self.has_hit));
        }
    }
}

/// Takes a piece of a text that has no lines. Each match then counts as a unit.
pub fn take_bytes(
    selection: &mut Selection,
    chunk: &Chunk,
    findings: &Findings,
    target: &mut Target,
) {
    let count = findings.matches.count().max(findings.hits.count()) as u64;
    let count = count.min(selection.plan.limit - selection.stats.units);
    let spans = &findings.matches.spans[..findings.matches.spans.len().min(count as usize)];
    if !spans.is_empty() {
        // A match may have started before the piece.
        let visible = Unit::new(chunk, 0..chunk.body.end, 0);
        selection.feeder.feed(target, Role::Selected, visible, Some(spans));
    }
    selection.stats.units += count;
    selection.stats.matches += count;
    selection.selected_to = chunk.offset(spans.last().map_or(chunk.body.end, |span| span.end));
}
