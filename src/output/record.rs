//! Takes a record apart into its lines, so that each is printed with its own fields.

use std::ops::Range;

use super::Line;

/// Shows `print` each line of `record`, with what it holds of the `matches`. Under `only_matches`,
/// a line that holds none is left out, unless the whole record has none.
pub(super) fn for_each_line(
    record: &Line,
    matches: impl Iterator<Item = Range<usize>>,
    only_matches: bool,
    mut print: impl FnMut(&Line, &mut dyn Iterator<Item = Range<usize>>),
) {
    let (mut matches, chunk) = (matches.peekable(), record.chunk.line(record.range.clone()));
    let only_matches = only_matches && matches.peek().is_some();
    // How far the matches so far reach.
    let mut reach = 0;
    for (range, number) in chunk.lines_from(record.range.start).zip(record.number..) {
        let Range { start, end } = range;
        let carried = (reach > start).then(|| start..reach.min(end));
        match matches.peek() {
            _ if !only_matches || carried.is_some() => {}
            Some(next) if next.start > end => continue,
            Some(_) => {}
            None => break,
        }
        let mut own = carried.into_iter().chain(std::iter::from_fn(|| {
            let span = matches.next_if(|span| span.start <= end)?;
            reach = reach.max(span.end);
            Some(span.start..span.end.min(end))
        }));
        print(&Line { range, number, offset: chunk.offset(start), ..*record }, &mut own);
        own.for_each(drop);
    }
}
