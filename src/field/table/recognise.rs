//! Tells from the start of an input whether it is a table.
//!
//! It looks at a fixed number of lines, so the answer is the same however the text arrives.

use anyhow::{Result, bail, ensure};

use super::declared;
use super::delimited::{self, Expectation};
use super::header::Header;
use crate::field::format::{self, InputFormat};
use crate::field::line::{Key, Line};
use crate::frame::{Chunk, Head};

/// Enough for some titles, the header, and rows that show what its columns hold.
const SAMPLE_LINES: usize = 50;
const CR_ALONE: &str = "its lines end in CR alone; convert them with tr '\\r' '\\n'";

pub enum Recognition {
    Lines,
    Table(Header),
    /// More of the text must be seen, which happens only if the head `may_grow`.
    Undecided,
}

pub fn recognise(head: &Head, format: InputFormat, keys: &[Key]) -> Result<Recognition> {
    use InputFormat::*;
    if matches!(format, Json | Pairs | Access | Syslog) {
        return Ok(Recognition::Lines);
    }
    let mut text = head.lines();
    text.layout.crlf = true;
    let spans = text.lines_from(text.body.start).map(|line| text.content(line));
    let mut spans =
        spans.filter(|span| !text.bytes[span.clone()].trim_ascii().is_empty()).peekable();
    let is_comment = |span: &std::ops::Range<usize>| text.bytes[span.start] == b'#';
    let comments = Vec::from_iter(std::iter::from_fn(|| spans.next_if(is_comment)));
    let lines = Vec::from_iter(spans.take(SAMPLE_LINES));
    let first_line = lines.first().map(|span| &text.bytes[span.clone()]);
    if first_line.is_none() && head.may_grow() {
        return Ok(Recognition::Undecided);
    }
    if !matches!(format, Csv | Tsv) {
        match declared::header(text.bytes, &comments, first_line) {
            Some(header) => return Ok(Recognition::Table(header)),
            None if format == Auto || first_line.is_none() => {}
            None => bail!("no line that starts with #fields or #CHROM names the columns"),
        }
    }
    let whole_head = first_line.unwrap_or(&head.bytes);
    ensure!(keys.is_empty() || !has_only_carriage_returns(whole_head, lines.len()), CR_ALONE);
    let Some(first_line) = first_line else { return Ok(Recognition::Lines) };
    let mut expected = Expectation { separators: b",\t;|", keys, is_certain: format != Auto };
    if let [b's', b'e', b'p', b'=', separator] = first_line {
        // Excel's way to name the separator.
        (expected.separators, expected.is_certain) = (std::slice::from_ref(separator), true);
    } else if format == Tsv {
        expected.separators = b"\t";
    } else if format == Auto && format::is_log_line(&Line::whole(first_line)) {
        return Ok(Recognition::Lines);
    }
    if head.may_grow() && lines.len() < SAMPLE_LINES {
        return Ok(Recognition::Undecided);
    }
    if let [first, second, ..] = &lines[..] {
        let [first, second] = [first, second].map(|span| text.bytes[span.clone()].trim_ascii());
        ensure!(
            keys.is_empty() || !matches!((first, second), (b"{", [b'"', ..]) | (b"[", b"{")),
            "its JSON spans lines; put each object on one line with jq -c{}",
            if first == b"[" { " '.[]'" } else { " ." }
        );
    }
    let end = lines.last().map_or(0, |last| text.after_line(text.line_end(last.end)));
    let sample = Chunk { body: text.body.start..end, ..text };
    let Some(header) = delimited::header(&sample, &expected) else { return Ok(Recognition::Lines) };
    // A newline within a cell hides such line ends from the test above.
    let mut unquoted =
        head.bytes[header.span.clone()].trim_ascii().split(|&it| it == b'"').step_by(2);
    ensure!(keys.is_empty() || !unquoted.any(|text| text.contains(&b'\r')), CR_ALONE);
    Ok(Recognition::Table(header))
}

/// Whether the only line of a text is in truth several, as old Macs wrote them.
fn has_only_carriage_returns(line: &[u8], line_count: usize) -> bool {
    line_count <= 1 && !line.contains(&b'\n') && line.trim_ascii().contains(&b'\r')
}
