//! Feeds any bytes to every format, and checks what must hold of all answers.

use std::ops::Range;

use anyhow::{Result, bail};

use super::condition::Comparing;
use super::format::{InputFormat, LineFormats};
use super::line::{Key, Line};
use super::question::{Question, Wording};
use super::reader::{Reader, Surroundings};
use super::row;
use super::sightings::Sightings;
use super::table::{CellEnds, CellSyntax, Cells, Rows};
use crate::frame::{Chunk, Head, Layout, LineEnds, SequentialFramer};
use crate::matcher::{Groups, Method};
use crate::pattern::Syntax;
use crate::simd::Width;

/// The first byte chooses the format and the case, the first line is a test, and the rest is the text.
pub fn fields(bytes: &[u8]) {
    use InputFormat::*;
    let Some((&flags, rest)) = bytes.split_first() else { return };
    let Some(end) = memchr::memchr(b'\n', rest) else { return };
    let (test, text) = (&rest[..end], &rest[end + 1..]);
    let format = [Auto, Json, Pairs, Access, Syslog, Csv, Tsv, Zeek][usize::from(flags & 7)];
    let names: &[&str] = match format {
        Access => &["client", "user", "method", "path", "protocol", "bytes", "referer", "agent"],
        Syslog => &["host", "program", "pid", "message"],
        Json => &["a", "a.b", "a.b.c"],
        _ => &["a", "@ip", "@shape"],
    };
    let printed = names.iter().map(|name| name.as_bytes().to_vec()).collect();
    let tests = Vec::from_iter((!test.is_empty()).then(|| test.to_vec()));
    let wording = Wording { tests, printed, format };
    let answers =
        Width::available().map(|width| answer(&wording, flags & 8 != 0, width, text).ok());
    let answers = Vec::from_iter(answers);
    assert!(answers.iter().all(|answer| *answer == answers[0]));
    for row in answers[0].iter().flatten() {
        assert_eq!(row::values(row).count(), names.len());
    }
    check_cuts(text, b",;\t|"[usize::from(flags >> 6)]);
    for line in text.split(|&byte| byte == b'\n') {
        check_endings(&Line::whole(line));
    }
}

/// A unit without a name, a time or a match.
struct Alone;

impl Surroundings for Alone {
    fn file_name(&self) -> &[u8] {
        b""
    }

    fn append_time(&mut self, _: &mut Vec<u8>) -> bool {
        false
    }

    fn stamp(&mut self, _: &[u8]) -> Option<Range<usize>> {
        None
    }

    fn matches(&mut self) -> Result<&[Groups]> {
        Ok(&[])
    }
}

/// The rows for the units of `text` that pass. It panics if one does not meet the requirement.
pub(super) fn answer(
    wording: &Wording,
    ignore_case: bool,
    width: Width,
    text: &[u8],
) -> Result<Vec<Vec<u8>>> {
    let mut method = Method { width: Some(width), ..Method::default() };
    method.rules.ignore_case = ignore_case;
    let comparing =
        Comparing { syntax: Syntax::Extended, method, read_list: &|_| bail!("no files") };
    let question = Question::new(wording, &comparing, &[])?;
    let mark_end = if text.starts_with(b"\xEF\xBB\xBF") { 3 } else { 0 };
    let layout = Layout { crlf: true, mark_end, ..Layout::plain(LineEnds::Newline) };
    let head = Head::new(text, true, layout);
    let framer = question.framer(&head)?.expect("the head is whole");
    let chunk = Chunk { framer: framer.get(), ..Chunk::whole(text, layout) };
    let (mut reader, mut rows) =
        (Reader::open(&question, &head, Sightings::new(&question).into())?, Vec::new());

    for unit in chunk.units_from(0) {
        if reader.read(&chunk, unit.clone(), &mut Alone, &mut rows)? {
            assert!(reader.may_pass(&text[unit.clone()]), "{}", text[unit].escape_ascii());
        }
    }
    Ok(row::each(&rows).map(Vec::from).collect())
}

/// Names with many different endings make a format read every key, which must find the same values.
fn check_endings(line: &Line) {
    let values_of_first_two = |names: &[&str]| {
        let key = |(field, name): (usize, &&str)| Key { field, name: name.as_bytes().into() };
        let keys = names.iter().enumerate().map(key).collect();
        let mut values = Vec::new();
        LineFormats::new(keys, InputFormat::Auto).find(line, &mut values).ok()?;
        values.retain(|value| value.field < 2);
        Some(format!("{values:?}"))
    };
    let expected = values_of_first_two(&["a", "a.b", "_w", "_x", "_y", "_z"]);
    assert_eq!(values_of_first_two(&["a", "a.b"]), expected, "{}", line.text().escape_ascii());
}

/// The cells that bit masks delimit must be those that are read one after another.
fn check_cells(row: &Line, syntax: CellSyntax) {
    const COLUMNS: usize = 5;
    let (mut ends, mut cells) = (CellEnds::for_columns(COLUMNS), Cells::new(row, syntax));
    if ends.find(row, syntax) {
        for column in 0..COLUMNS {
            let [found, expected] =
                [ends.cell(row, syntax, column), cells.next()].map(|it| format!("{it:?}"));
            assert_eq!(found, expected, "{}", row.text().escape_ascii());
        }
    }
}

/// To look back from any position, and to list rows from bit masks, must find the row ends that
/// reading on finds.
pub(super) fn check_cuts(text: &[u8], separator: u8) {
    let rows = Rows { separator, width: Width::widest() };
    let chunk = Chunk::whole(text, Layout::plain(LineEnds::Newline));
    let ends = Vec::from_iter(std::iter::successors(Some(0), |&at| rows.next_start(&chunk, at)));
    for (nth, row) in ends.windows(2).enumerate() {
        let mut listed = Vec::new();
        let next = rows.add_rows(&chunk.lines(row[0]..text.len()), &mut listed, 3);
        let expected = ends[nth..].windows(2).map(|row| row[0]..row[1] - 1);
        assert!(expected.take(listed.len()).eq(listed.clone()), "{}", text.escape_ascii());
        assert_eq!(next, ends[nth + listed.len()]);
        let row = Line { start: row[0], end: row[1] - 1, ..Line::whole(text) };
        check_cells(&row, CellSyntax { separator, has_quotes: nth % 4 < 3 });
    }
    for goal in (0..=text.len()).step_by(1 + text.len() / 200) {
        let expected = ends[1..].iter().rfind(|&&end| end <= goal);
        assert_eq!(rows.last_end(&chunk, 0, goal).as_ref(), expected, "{}", text.escape_ascii());
    }
}
