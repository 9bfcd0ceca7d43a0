//! The fuzz target for the framers.

use super::chunk::Chunk;
use super::cut::{searchable, take};
use super::entries::Entries;
use super::free_text::Paragraphs;
use super::head::Head;
use super::kind::{SharedFramer, UnitKind};
use super::layout::{Layout, LineEnds};
use super::sequence::{Entry, Sequence, append_bases, base_positions};
use super::sequential::SequentialFramer;

/// Lines, of which a line end after an odd number of `+` ends none.
#[derive(Debug)]
pub struct QuotedLines;

impl SequentialFramer for QuotedLines {
    fn next_start(&self, text: &Chunk, start: usize) -> Option<usize> {
        let mut is_quoted = false;
        let end = (start..text.body.end).find(|&at| {
            is_quoted ^= text.bytes[at] == b'+';
            !is_quoted && text.bytes[at] == b'\n'
        });
        Some(end? + 1)
    }
}

/// Every way to find a unit must agree with reading the text from its start. The first byte is
/// the size of a chunk.
pub fn records(bytes: &[u8]) {
    let Some((&size, bytes @ [_, ..])) = bytes.split_first() else { return };
    let layout = Layout::plain(LineEnds::Newline);
    let sequences = UnitKind::sequences().framer(Some(&Head::new(bytes, true, layout)));
    let for_any_text =
        [SharedFramer::default(), SharedFramer::new(Paragraphs), SharedFramer::new(QuotedLines)];
    for framer in for_any_text.into_iter().chain(sequences.ok().flatten()) {
        let text = Chunk { framer: framer.get(), ..Chunk::whole(bytes, layout) };
        check_look_ups(&text);
        check_cuts(&text, usize::from(size) + 1);
        if text.framer.header_mark().is_some() {
            check_entries(&text);
            check_pieces(&text, usize::from(size) + 1);
        }
    }
}

fn starts_in(text: &Chunk) -> Vec<usize> {
    text.units_from(text.body.start).map(|record| record.start).collect()
}

fn check_look_ups(text: &Chunk) {
    let starts = starts_in(text);
    for (nth, record) in text.units_from(0).enumerate() {
        assert_eq!(text.unit_around(0, record.start), record);
        let next = text.after_line(record.end);
        assert_eq!(text.unit_around(starts[nth / 2], next - 1), record);
        assert_eq!(text.framer.first_start(text, record.start + 1..next), None);
        assert_eq!(text.unit_end_after(starts[nth / 2], record.start), record.end);
        let passed = nth.min(3);
        assert_eq!(text.units_before(0, record.start, 3), (starts[nth - passed], passed));
    }
}

fn check_cuts(text: &Chunk, size: usize) {
    let (starts, len) = (starts_in(text), text.body.end);
    for allows_pieces in [false, true] {
        let (mut rest, mut found) = (text.clone(), Vec::new());
        while !rest.body.is_empty() {
            let goal = len.min(rest.body.start + size);
            let chunk = take(&mut rest, goal, allows_pieces);
            assert!(!chunk.body.is_empty() && (allows_pieces || !chunk.is_piece()));
            found.extend(if chunk.starts_unit { starts_in(&chunk) } else { Vec::new() });
        }
        assert_eq!(found, starts);
        let held = Chunk {
            bytes: &text.bytes[..size.min(len)],
            body: 0..size.min(len),
            ends_unit: false,
            ..*text
        };
        if let Some((end, ends_record)) = searchable(&held, 0, allows_pieces.then_some(0), 0) {
            assert_eq!(starts.contains(&end) || end == len, ends_record);
        }
    }
}

fn check_entries(text: &Chunk) {
    for (entry, record) in Entries::new(text) {
        let Entry::Sound(sequence) = entry else { continue };
        assert!(record.start <= sequence.header.start && sequence.bases.end <= record.end);
        let (lines, mut bases) = (&text.bytes[sequence.bases.clone()], Vec::new());
        append_bases(lines, &mut bases).unwrap();
        assert!(!sequence.is_bare || bases == lines);
        assert!(base_positions(lines, true).map(|at| lines[at]).eq(bases));
    }
}

/// The bases of a stream that comes `size` bytes at a time, and is cut wherever it may be, are those
/// of the whole text.
fn check_pieces(text: &Chunk, size: usize) {
    let add = |chunk: &Chunk, all: &mut Vec<u8>| match chunk.starts_unit {
        true => Entries::new(chunk).for_each(|(entry, _)| {
            let Entry::Sound(Sequence { header, bases, .. }) = entry else { return };
            all.extend(&chunk.bytes[header]);
            append_bases(&chunk.bytes[bases], all).unwrap();
        }),
        false => append_bases(&chunk.bytes[chunk.body.clone()], all).unwrap(),
    };
    let (mut expected, mut found) = (Vec::new(), Vec::new());
    add(text, &mut expected);
    let (mut start, mut starts_unit, len) = (0, true, text.body.end);
    for arrived in (size..len).step_by(size).chain([len]) {
        let (bytes, ends_unit) = (&text.bytes[start..arrived], arrived == len);
        let held = Chunk { bytes, body: 0..bytes.len(), starts_unit, ends_unit, ..*text };
        let cut =
            if ends_unit { Some((bytes.len(), true)) } else { searchable(&held, 0, Some(0), 0) };
        let Some((end, ends_unit)) = cut else { continue };
        let mut rest = Chunk { body: 0..end, ends_unit, ..held };
        while !rest.body.is_empty() {
            let goal = end.min(rest.body.start + size.div_ceil(2));
            add(&take(&mut rest, goal, true), &mut found);
        }
        (start, starts_unit) = (start + end, ends_unit);
    }
    assert_eq!(found.escape_ascii().to_string(), expected.escape_ascii().to_string());
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_end_of_a_chunk_makes_no_anchor_of_wrapped_qualities() {
        super::records(b"\x05@\nGACA+\n+\n@b\nA\n+\n@\n+");
    }

    #[test]
    fn all_ways_to_find_records_agree_on_random_bytes() {
        let mut rng = fastrand::Rng::with_seed(2);
        let words: Vec<&[u8]> = b">,>,@,+,A,A,\n,\n,\r, ,#,;,\0,\x8f,\xef,\xbb,\xbf,\xef\xbb\xbf"
            .split(|&it| it == b',')
            .collect();
        let rounds = std::env::var("ZGREP_FUZZ_ROUNDS").map_or(20_000, |it| it.parse().unwrap());
        for _ in 0..rounds {
            let mut text = vec![rng.u8(..24) >> rng.u8(..3)];
            text.extend(words[rng.usize(..4)]);
            (0..rng.usize(..16)).for_each(|_| text.extend(words[rng.usize(..words.len())]));
            let outcome = std::panic::catch_unwind(|| super::records(&text));
            assert!(outcome.is_ok(), "{}", text.escape_ascii());
        }
    }

    #[test]
    fn all_ways_to_find_records_agree_on_random_lines() {
        let mut rng = fastrand::Rng::with_seed(1);
        let lines = [
            "@r",
            "@",
            "AC",
            "A",
            "+",
            "+r",
            "@r\nAC\n+\n@I",
            "",
            " ",
            ">s",
            "a>",
            "01:02:03",
            "\r",
            "\u{feff}",
            "#c>",
            "A;",
        ];
        for _ in 0..20_000 {
            let mut text = vec![rng.u8(..40) >> rng.u8(..3)];
            text.extend((rng.u8(..4) == 0).then_some(b'>'));
            for _ in 0..rng.usize(..16) {
                text.extend(lines[rng.usize(..lines.len())].bytes());
                text.extend((rng.u8(..6) > 0).then_some(b'\n'));
            }
            super::records(&text);
        }
    }
}
