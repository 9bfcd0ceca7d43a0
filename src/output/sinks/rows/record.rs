//! Takes a record apart into its lines, so that each is printed with its own prefix.

use std::ops::Range;

use super::line::LinePrinter;
use crate::output::style::Matchless;
use crate::sink::{Matches, Out, Role, Unit};

/// Under `-o`, a line that holds no match is left out, unless the whole record has none.
pub fn print(
    lines: &mut LinePrinter,
    out: &mut Out,
    role: Role,
    record: &Unit,
    matches: &mut Matches,
) {
    if lines.prints_verbatim() {
        return lines.print(out, role, record, matches);
    }
    let (mut matches, chunk) = (matches.peekable(), record.chunk.line(record.range.clone()));
    let only_matches = lines.of.is_only_matches() && matches.peek().is_some();
    if lines.of.is_only_matches()
        && !only_matches
        && lines.writer.style.matchless == Matchless::Omitted
    {
        return;
    }
    // How far the matches so far reach.
    let mut reach = 0;
    for (range, line_number) in chunk.lines_from(record.range.start).zip(record.line_number..) {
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
        let offset = record.offset + (start - record.range.start) as u64;
        let line = Unit { range, line_number, offset, ..*record };
        lines.print(out, role, &line, &mut Matches::new(&mut own, None));
        own.for_each(drop);
    }
}
