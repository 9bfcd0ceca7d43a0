//! Cuts a text into chunks of whole records or, where that is allowed, into pieces of one.

use crate::frame::chunk::{Chunk, Records};

/// Takes a chunk that ends near `goal` off the front of `rest`, which is not empty.
pub fn take<'a>(
    records: &dyn Records,
    rest: &mut Chunk<'a>,
    goal: usize,
    allows_pieces: bool,
) -> Chunk<'a> {
    let (start, len) = (rest.body.start, rest.body.end);
    let next_record = match rest.starts_line {
        // A piece holds no start.
        _ if goal == len && (rest.starts_line || !rest.ends_line) => None,
        true => records.last_cut(rest, start, goal),
        false => records.first_start(rest, start + 1..goal + 1),
    };
    let (end, ends_record) = match next_record {
        Some(end) => (end, true),
        None if goal == len => (len, true),
        None => match allows_pieces.then(|| records.piece_end(rest, goal)).flatten() {
            Some(end) => (end, end < len && records.is_start(rest, end)),
            None => (records.end_of(rest, start), true),
        },
    };
    let ends_line = if end == len { rest.ends_line } else { ends_record };
    let chunk = Chunk { body: start..end, ends_line, ..*rest };
    (rest.body.start, rest.starts_line) = (end, ends_line);
    chunk
}

/// How much of `held`, the unsearched bytes of a stream that goes on, can be searched now. Returns
/// the end of that, and whether a record ends there.
pub fn searchable(
    records: &dyn Records,
    held: &Chunk,
    allows_pieces: bool,
) -> Option<(usize, bool)> {
    let (start, end) = (held.body.start, records.settled_end(held));
    let settled = Chunk { body: start..end, ..*held };
    if start == end {
        return None;
    }
    let piece_end = || records.piece_end(&settled, end).filter(|&cut| allows_pieces && cut > start);
    let next_record = records.last_cut(&settled, start, end);
    next_record.map(|cut| (cut, true)).or_else(|| Some((piece_end()?, false)))
}

/// The start of the first record in `whole` that has more than `limit` bytes.
pub fn first_too_long(whole: &Chunk, limit: usize) -> Option<usize> {
    let may_be = |unit: &std::ops::Range<usize>| whole.body.end - unit.start > limit;
    let units = (whole.body.len() > limit).then(|| whole.units_from(whole.body.start))?;
    units.take_while(may_be).find(|unit| unit.len() > limit).map(|unit| unit.start)
}
