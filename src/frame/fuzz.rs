//! The fuzz target for the kinds of record.

use super::cut::{searchable, take};
use super::entries::{Entries, recognise};
use super::sequence::{Entry, append_bases, is_base};
use super::text::{LogEntries, Paragraphs};
use crate::frame::chunk::{Chunk, Layout, LineEnds, Records};

/// Every way to find a record must agree with reading the text from its start. The first byte is
/// the size of a chunk.
pub fn records(bytes: &[u8]) {
    let Some((&size, bytes @ [_, ..])) = bytes.split_first() else { return };
    let sequences = recognise(bytes, true).and_then(Result::ok);
    for kind in [&LogEntries as &dyn Records, &Paragraphs].into_iter().chain(sequences) {
        let layout = Layout { records: Some(kind), ..Layout::plain(LineEnds::Newline) };
        let text = Chunk::whole(bytes, layout);
        check_look_ups(kind, &text);
        check_cuts(kind, &text, usize::from(size) + 1);
        if kind.header_mark().is_some() {
            check_entries(&text);
        }
    }
}

fn starts_in(text: &Chunk) -> Vec<usize> {
    text.units_from(text.body.start).map(|record| record.start).collect()
}

fn check_look_ups(kind: &dyn Records, text: &Chunk) {
    let starts = starts_in(text);
    for (nth, record) in text.units_from(0).enumerate() {
        assert_eq!(text.unit_around(0, record.start), record);
        assert_eq!(text.unit_around(starts[nth / 2], record.end), record);
        assert_eq!(kind.first_start(text, record.start + 1..record.end + 1), None);
        let passed = nth.min(3);
        assert_eq!(text.units_before(0, record.start, 3), (starts[nth - passed], passed));
    }
}

fn check_cuts(kind: &dyn Records, text: &Chunk, size: usize) {
    let (starts, len) = (starts_in(text), text.body.end);
    for allows_pieces in [false, true] {
        let (mut rest, mut found) = (text.clone(), Vec::new());
        while !rest.body.is_empty() {
            let goal = len.min(rest.body.start + size);
            let chunk = take(kind, &mut rest, goal, allows_pieces);
            assert!(!chunk.body.is_empty() && (allows_pieces || !chunk.is_piece()));
            found.extend(if chunk.starts_line { starts_in(&chunk) } else { Vec::new() });
        }
        assert_eq!(found, starts);
        let held =
            Chunk { ends_line: false, ..Chunk::whole(&text.bytes[..size.min(len)], text.layout) };
        if let Some((end, ends_record)) = searchable(kind, &held, allows_pieces) {
            assert_eq!(starts.contains(&end), ends_record);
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
        assert!(bases.iter().eq(lines.iter().filter(|&&byte| is_base(byte))));
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_end_of_a_chunk_makes_no_anchor_of_wrapped_qualities() {
        super::records(b"\x05@\nGACA+\n+\n@b\nA\n+\n@\n+");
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
        ];
        for _ in 0..20_000 {
            let mut text = vec![rng.u8(..40)];
            for _ in 0..rng.usize(..16) {
                text.extend(lines[rng.usize(..lines.len())].bytes().chain([b'\n']));
            }
            text.truncate(text.len() - rng.usize(..2));
            super::records(&text);
        }
    }
}
