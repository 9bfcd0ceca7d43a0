//! Takes the findings of one input in the order of its text, and says when the input is done.

use super::context::ContextTracker;
use super::feeder::Target;
use super::findings::Findings;
use super::open_unit::OpenUnit;
use super::pieces::LongUnit;
use super::plan::{Plan, ScanDetail};
use super::selection::{Flow, Selection};
use crate::frame::{Chunk, Head, LineEnds};
use crate::sink::End;

pub struct Selector<'a> {
    pub selection: Selection<'a>,
    long_unit: LongUnit,
    open_unit: OpenUnit,
}

impl<'a> Selector<'a> {
    /// `is_named` tells an operand from a file that recursion came across.
    pub fn new(plan: &'a Plan<'a>, is_named: bool, head: Option<&Head>) -> Self {
        let selection = Selection::new(plan, is_named, head);
        Self { selection, long_unit: LongUnit::default(), open_unit: OpenUnit::default() }
    }

    /// Takes the next stretch of the input, which is not empty.
    pub fn take(&mut self, chunk: &Chunk, findings: &Findings, target: &mut Target) -> Flow {
        let (plan, selection) = (self.selection.plan, &mut self.selection);
        selection.watch_nuls(chunk, findings);
        let is_taken = chunk.has_multiline_units()
            && plan.shows_open_units()
            && self.open_unit.take_again(selection, chunk, findings, target);
        if is_taken || selection.is_full() {
            // Only trailing context is still to come.
        } else if plan.scan == ScanDetail::Sites {
            self.long_unit.take_sites(selection, chunk, findings, target);
        } else if chunk.layout.ends == LineEnds::None {
            super::pieces::take_bytes(selection, chunk, findings, target);
        } else if chunk.is_piece() {
            self.long_unit.take_piece(selection, chunk, findings, target)?;
        } else {
            selection.take_units(chunk, findings, target)?;
        }

        let end = chunk.body.end;
        if !findings.goes_on {
            selection.line_ends += findings.lines.line_ends;
            if chunk.ends_unit {
                if plan.rules.limit.stops_at_gap {
                    selection.check_gap(chunk, chunk.offset(end), target)?;
                }
                selection.feed_trailing(chunk, end, target);
            }
        }
        if selection.is_full()
            && !selection.context.as_ref().is_some_and(ContextTracker::owes_units)
        {
            selection.nuls.stop_at(selection.selected_to);
            return Flow::Break(End::Limit);
        }
        let leaves_binary = plan.skips_binary() || selection.nuls.cuts_short;
        if leaves_binary && selection.nuls.first_nul.is_some() && selection.nuls.hides(chunk, end) {
            return Flow::Break(selection.stop_at_binary(chunk.offset(end)));
        }
        if target.out.is_closed() { Flow::Break(End::Closed) } else { Flow::Continue(()) }
    }

    /// Takes `count` lines that were not read, and are only to be counted.
    pub fn skip_lines(&mut self, count: u64, are_selected: bool) {
        self.selection.line_ends += count;
        self.selection.stats.units += if are_selected { count } else { 0 };
    }
}
