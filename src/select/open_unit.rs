//! A record that was searched while its pipe was quiet comes again, perhaps longer.

use super::feeder::Target;
use super::findings::Findings;
use super::plan::Polarity;
use super::selection::Selection;
use crate::frame::Chunk;
use crate::sink::{Role, Unit};

#[derive(Default)]
pub struct OpenUnit {
    /// Where the last chunk ended, and the line ends before its start.
    taken_to: u64,
    earlier_line_ends: u64,
}

impl OpenUnit {
    /// If `chunk` is a record that has been shown, this shows the rest of it and returns true.
    /// Otherwise the chunk is still to be judged.
    pub fn take_again(
        &mut self,
        selection: &mut Selection,
        chunk: &Chunk,
        findings: &Findings,
        target: &mut Target,
    ) -> bool {
        let (start, end) = (chunk.offset(chunk.body.start), chunk.offset(chunk.body.end));
        let (taken_to, number) =
            (std::mem::replace(&mut self.taken_to, end), selection.line_ends + 1);
        if start >= taken_to || findings.follows_on {
            self.earlier_line_ends = selection.line_ends;
            return false;
        }
        selection.line_ends = self.earlier_line_ends;
        let was_selected = selection.selected_to > start;
        if !was_selected && !selection.context.as_ref().is_some_and(|it| it.has_shown(start)) {
            return false;
        }
        let is_wanted =
            (findings.hits.count() > 0) == (selection.plan.hit_polarity() == Polarity::Found);
        let is_selected = was_selected || !selection.is_full() && is_wanted;
        let record = chunk.unterminated(chunk.body.clone());
        if let Some(context) = &mut selection.context {
            let next = selection.line_ends + chunk.lines_in(record.clone()) + 1;
            context.move_past(chunk, record.end, next);
            if is_selected {
                context.select(chunk, record.clone(), next);
            }
        }
        if is_selected {
            selection.stats.units += u64::from(!was_selected);
            selection.selected_to = end;
        }

        let rest = chunk.position(taken_to)..record.end;
        if selection.plan.shows_text()
            && taken_to < end
            && !selection.nuls.hides_line(chunk, rest.clone())
        {
            let spans = &findings.matches.spans;
            let spans = &spans[spans.partition_point(|it| it.start < rest.start)..];
            let role = if is_selected { Role::Selected } else { Role::Context };
            selection.feeder.feed(target, role, Unit::new(chunk, rest, number), Some(spans));
        }
        true
    }
}
