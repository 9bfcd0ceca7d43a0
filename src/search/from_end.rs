//! `--last`: finds, by reading a mapped file from its end, where its search may start.
//!
//! The search itself then runs forwards from there, as any other does. At most half of the file is
//! read backwards, so a pattern that is rare costs at most half as much again.

use super::shared::TextSearch;
use crate::frame::Chunk;
use crate::input::Source;
use crate::select::{Cursor, InputFilter, Polarity, Scanner, is_text_between_nuls};

/// What is read at a time. The first step is small, since the last hits are often near the end.
const FIRST_STEP: usize = 128 << 10;
const LARGEST_STEP: usize = 2 << 20;

/// Has `source` start as late as it can, if that cannot change what the sink is given.
pub fn skip_start(
    search: &TextSearch,
    source: &mut Source,
    filters: &[Box<dyn InputFilter>],
    scanner: &mut Scanner,
) {
    let plan = search.plan;
    let goes_by_lines = plan.hit_polarity() == Polarity::Found
        && !plan.wanted.spans_lines
        && !source.framer.get().has_multiline_units();
    let needs_all_text = plan.needs.line_numbers
        || plan.needs.inputs.are_measured()
        || plan.may_stop()
        || plan.context.reach().1 == usize::MAX
        || source.observer.is_some();
    // In a file that is not text, the first NUL decides what is shown.
    let is_text =
        || !plan.minds_nuls() || source.head().is_some_and(|it| is_text_between_nuls(&it.bytes));
    if let Some(last) = plan.needs.last.filter(|_| goes_by_lines && !needs_all_text && is_text()) {
        // The context before a line may reach past earlier selected ones, which must be seen as such.
        let wanted = last.saturating_add(plan.context.reach().0 as u64);
        let start = find_start(search, source, filters, scanner, wanted);
        scanner.begin_text(filters);
        start.into_iter().for_each(|start| source.start_at(start));
    }
}

/// The start of a line after which at least `wanted` lines are selected.
fn find_start(
    search: &TextSearch,
    source: &Source,
    filters: &[Box<dyn InputFilter>],
    scanner: &mut Scanner,
    wanted: u64,
) -> Option<usize> {
    let text = source.mapped_lines()?;
    let mut starts_entry = filters.iter().find_map(|filter| filter.starts_entry());
    let (first, mut end, mut step, mut found) = (text.body.start, text.body.end, FIRST_STEP, 0);
    while found < wanted {
        let goal = end.checked_sub(step).filter(|&goal| goal > first.midpoint(text.body.end))?;
        let mut start = text.line_start(first, goal);
        // A filter that goes by entries must see the line that each starts with.
        while let Some(starts_entry) = starts_entry.as_mut().filter(|_| start > first)
            && !starts_entry(&text.bytes[text.content(start..text.line_end(start))])
        {
            start = text.line_start(first, start - 1);
        }
        scanner.begin_part(None);
        found += count_selected(&text.lines(start..end), scanner, search.chunking.chunk_size)?;
        if found < wanted {
            source.release(start..end);
        }
        (end, step) = (start, LARGEST_STEP.min(2 * step));
    }
    Some(end)
}

/// `None` if a line cannot be judged, which the search from the start will report.
fn count_selected(text: &Chunk, scanner: &mut Scanner, chunk_size: usize) -> Option<u64> {
    let (mut start, mut count) = (text.body.start, 0);
    while start < text.body.end {
        let end =
            text.after_line(text.line_end(text.body.end.min(start.saturating_add(chunk_size))));
        let (chunk, mut cursor) = (text.lines(start..end), Cursor::Start);
        while let Some(findings) = scanner.next(&chunk, &mut cursor, false) {
            count += findings.failure.is_none().then_some(findings.hits.count() as u64)?;
            scanner.recycle(findings);
        }
        start = end;
    }
    Some(count)
}
