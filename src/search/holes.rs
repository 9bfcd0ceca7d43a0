//! Skips the holes of a sparse file, where that cannot change the answer.

use super::shared::{Text, TextSearch};
use crate::frame::{Chunk, LineEnds};
use crate::matcher::{Hits, Matcher};
use crate::select::{Context, Polarity};

/// Skipping less than this would not repay the system calls.
const LEAST_SKIPPED: u64 = 1 << 20;

/// Returns whether the empty lines that the holes hold are selected.
pub fn skip(search: &TextSearch, text: &mut Text, matcher: &mut dyn Matcher) -> bool {
    let (TextSearch { plan, chunking, description, .. }, source) = (search, &mut text.source);
    let size = source.size.unwrap_or(0);
    let Some(raw) = text.raw.filter(|raw| raw.status.allocated + LEAST_SKIPPED < size) else {
        return false;
    };
    let goes_by_lines = description.reading.range.is_none()
        && !plan.wanted.wraps
        && !plan.wanted.spans_lines
        && plan.rules.filters.is_empty()
        && !source.framer.get().has_multiline_units();
    let nuls_end_lines = chunking.ends.contains(0);
    let Some(len) = chunking.margin.or(nuls_end_lines.then_some(1)).filter(|_| goes_by_lines)
    else {
        return false;
    };
    let mut hits = Hits::default();
    let judged = matcher.scan(&Chunk::whole(&vec![0; len], source.layout), &mut hits);
    let is_wanted = (hits.count() > 0) == (plan.wanted.polarity == Polarity::Found);
    let are_selected = nuls_end_lines && is_wanted && !plan.skips_nul_runs();
    // In a binary file, the first selected line ends the search and context is not shown.
    let is_hidden =
        chunking.ends == LineEnds::NewlineOrNul && plan.shows_text() && !plan.skips_nul_runs();
    let is_counted = !plan.shows_text() && plan.limit == u64::MAX;
    let can_skip = match nuls_end_lines {
        true => is_hidden || is_counted || !are_selected && plan.context == Context::None,
        false => hits.count() == 0,
    };
    if judged.is_ok() && can_skip {
        source.skip_holes(&raw.file);
    }
    are_selected
}
