//! The rows of a unit whose matches may span its lines. Each line has its own prefix.

use std::ops::Range;

use super::line::LinePrinter;
use super::options::RowsOf;
use crate::output::row::{Row, RowKind, RowWriter};
use crate::output::style::Matchless;
use crate::sink::{Matches, Out, Role, Unit};

pub fn print(
    lines: &mut LinePrinter,
    out: &mut Out,
    role: Role,
    unit: &Unit,
    matches: &mut Matches,
) {
    let LinePrinter { writer, of, spans, .. } = lines;
    let mut all = Row { text: unit.terminated_text(), ..Row::of(role, unit) };
    spans.clear();
    match unit.replaced.filter(|it| !it.spans.is_empty()) {
        Some(replaced) => {
            all.text = &replaced.text;
            spans.extend_from_slice(&replaced.spans);
        }
        None => spans.extend(matches.map(|span| unit.within(span))),
    }
    match spans.first() {
        Some(first) => rows(writer, *of, out, &all.pointing_at(first.start), spans),
        // Of a match of several lines, this line may hold only its terminator.
        None if of.is_only_matches() && writer.style.matchless != Matchless::AlwaysPrinted => {}
        None => rows(writer, *of, out, &all, spans),
    }
}

/// `all.text` has the lines with their terminators, and `matches` are positions in it.
fn rows(writer: &RowWriter, of: RowsOf, out: &mut Out, all: &Row, matches: &[Range<usize>]) {
    let terminators = writer.style.terminators;
    let terminator = terminators.rows.last().copied().unwrap_or(b'\n');
    let lines = all.text.split_inclusive(|&byte| byte == terminator);
    let (mut start, mut rest) = (0, matches);
    for (text, line_number) in lines.zip(all.line_number..) {
        let (end, is_terminated) = (start + text.len(), text.ends_with(&[terminator]));
        let (offset, shown) = (all.offset + start as u64, start..end - usize::from(is_terminated));
        // Under `--crlf`, ripgrep ends each line that it takes apart with a CRLF.
        let gets_crlf = terminators.are_crlf() && !matches.is_empty() && !text.ends_with(b"\r\n");
        let is_terminated = is_terminated && !gets_crlf;
        let row = Row { line_number, offset, shown, is_terminated, ..all.clone() };
        while let [first, others @ ..] = rest
            && first.end <= start
            && first.start < start
        {
            rest = others;
        }
        let own = &rest[..rest.partition_point(|span| span.start <= row.shown.end)];
        if !matches.is_empty() && of == RowsOf::Matches {
            own.iter().for_each(|span| part_of_match(writer, out, &row, span, matches));
        } else if !matches.is_empty() && of == RowsOf::LinePerMatch {
            // An editor is to visit each match once, so only its first line is printed.
            for span in own.iter().filter(|span| span.start >= start) {
                let column = (span.start - start) as u64;
                let row = Row { matched: Some(span.start), column, ..row.clone() };
                writer.prefix(out, &row);
                writer.limited_body(out, &row, std::slice::from_ref(span), matches);
            }
        } else {
            writer.prefix(out, &row);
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
    let has_cr = writer.style.terminators.are_crlf() && line.text[start..end].ends_with(b"\r");
    let shown = span.start.max(start)..span.end.min(end - usize::from(has_cr));
    if !shown.is_empty() {
        let (offset, kind) = (line.text_offset + span.start as u64, RowKind::PartOfMatch);
        let row = Row { offset, shown, is_terminated: false, kind, ..line.pointing_at(span.start) };
        writer.prefix(out, &row);
        writer.limited_body(out, &row, std::slice::from_ref(span), all);
    }
}
