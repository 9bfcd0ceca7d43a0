//! `--multiline`: the rows of a hit that may cover several lines. Each has its own fields.

use std::ops::Range;

use super::row::{Row, RowWriter};
use crate::output::Report;
use crate::output::buffer::Out;

/// `hit.text` has its lines with their terminators, and `matches` are positions in it.
pub fn rows(writer: &RowWriter, out: &mut Out, hit: &Row, matches: &[Range<usize>]) {
    let options = writer.options;
    let terminator = options.terminator.last().copied().unwrap_or(b'\n');
    let (mut start, mut rest) = (0, matches);
    for (text, number) in hit.text.split_inclusive(|&byte| byte == terminator).zip(hit.number..) {
        let (end, is_terminated) = (start + text.len(), text.ends_with(&[terminator]));
        let (offset, part) = (hit.offset + start as u64, start..end - usize::from(is_terminated));
        // Under `--crlf`, ripgrep ends each line that it takes apart with a CRLF.
        let gets_crlf = options.crlf && !matches.is_empty() && !text.ends_with(b"\r\n");
        let is_terminated = is_terminated && !gets_crlf;
        let row = Row { number, offset, part, is_terminated, ..hit.clone() };
        while let [first, others @ ..] = rest
            && first.end <= start
            && first.start < start
        {
            rest = others;
        }
        let own = &rest[..rest.partition_point(|span| span.start <= row.part.end)];
        if !matches.is_empty() && writer.text.format.report == Report::Matches {
            own.iter().for_each(|span| part_of_match(writer, out, &row, span, matches));
        } else if !matches.is_empty() && options.line_per_match {
            // An editor is to visit each match once, so only its first line is printed.
            for span in own.iter().filter(|span| span.start >= start) {
                let row =
                    Row { matched: Some(span.start), column: span.start - start, ..row.clone() };
                writer.fields(out, &row);
                writer.limited_body(out, &row, std::slice::from_ref(span), matches);
            }
        } else {
            writer.fields(out, &row);
            writer.limited_body(out, &row, own, matches);
        }
        start = end;
    }
}

/// Prints what `line` holds of the match at `span`, unless that is nothing.
fn part_of_match(
    writer: &RowWriter,
    out: &mut Out,
    line: &Row,
    span: &Range<usize>,
    all: &[Range<usize>],
) {
    let Range { start, end } = writer.trimmed(line);
    let has_cr = writer.options.crlf && line.text[start..end].ends_with(b"\r");
    let part = span.start.max(start)..span.end.min(end - usize::from(has_cr));
    if !part.is_empty() {
        let offset = line.text_offset + span.start as u64;
        let row = Row { offset, part, is_terminated: false, ..line.clone() };
        let row = row.pointing_at(Some(span.start));
        writer.fields(out, &row);
        writer.limited_body(out, &row, std::slice::from_ref(span), all);
    }
}
