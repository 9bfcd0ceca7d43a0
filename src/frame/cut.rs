//! Cuts a text into chunks of whole units or, where that is allowed, into pieces of one.

use std::ops::Range;

use super::chunk::Chunk;

/// Takes a chunk that ends near `goal` off the front of `rest`, which is not empty. If `rest` does
/// not end with a unit, no unit starts inside it.
pub fn take<'a>(rest: &mut Chunk<'a>, goal: usize, allows_pieces: bool) -> Chunk<'a> {
    let (framer, start, len) = (rest.framer, rest.body.start, rest.body.end);
    let next_unit = match rest.starts_unit {
        _ if goal == len && (rest.starts_unit || !rest.ends_unit) => None,
        true => framer.last_cut(rest, start, goal),
        false => framer.first_start(rest, start + 1..goal + 1),
    };
    let (end, ends_unit) = match next_unit {
        Some(end) => (end, true),
        None if goal == len => (len, true),
        None => match allows_pieces.then(|| framer.piece_end(rest, goal)).flatten() {
            Some(end) => (end, end < len && framer.is_start(rest, end)),
            None => (framer.end_of(rest, start), true),
        },
    };
    let ends_unit = if end == len { rest.ends_unit } else { ends_unit };
    let chunk = Chunk { body: start..end, ends_unit, ..*rest };
    (rest.body.start, rest.starts_unit) = (end, ends_unit);
    chunk
}

/// How much of `held`, the unsearched bytes of a stream that goes on, can be searched now. Returns
/// the end of that, and whether a unit ends there. Pieces are allowed if there is a `margin`.
pub fn searchable(
    held: &Chunk,
    examined: usize,
    margin: Option<usize>,
    chunk_size: usize,
) -> Option<(usize, bool)> {
    if let Some(end) = held.framer.whole_units_end(held, examined) {
        return Some((end, true));
    }
    let end = held.framer.held_piece_end(held, margin?, chunk_size)?;
    (end > held.body.start).then_some((end, false))
}

/// The start of the first unit in `whole` that has more than `limit` bytes.
pub fn first_too_long(whole: &Chunk, limit: usize) -> Option<usize> {
    let may_be = |unit: &Range<usize>| whole.body.end - unit.start > limit;
    let units = (whole.body.len() > limit).then(|| whole.units_from(whole.body.start))?;
    units.take_while(may_be).find(|unit| unit.len() > limit).map(|unit| unit.start)
}
