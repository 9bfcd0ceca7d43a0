//! Log entries and paragraphs.

use super::chunk::{Chunk, Framer, IndexedRecords};

/// A record starts at each line that is not indented and has `HH:MM:SS` near its start.
#[derive(Debug)]
pub struct LogEntries;

/// Room for a date, a level and a host before the time, and too little for most of a message.
const TIME_REACH: usize = 64;

impl Framer for LogEntries {
    fn indexed_kind(&self) -> Option<IndexedRecords> {
        Some(IndexedRecords::LogEntries)
    }

    fn is_start(&self, text: &Chunk, at: usize) -> bool {
        let head = &text.bytes[at..text.body.end.min(at + TIME_REACH)];
        if matches!(head.first(), Some(b' ' | b'\t')) {
            return false;
        }
        let head = &head[..text.layout.ends.first_in(head).unwrap_or(head.len())];
        head.windows(8).any(|time| {
            time[2] == b':'
                && time[5] == b':'
                && [0, 1, 3, 4, 6, 7].iter().all(|&digit| time[digit].is_ascii_digit())
        })
    }
}

/// A record starts at each line that is not blank and follows one that is.
#[derive(Debug)]
pub struct Paragraphs;

impl Framer for Paragraphs {
    fn indexed_kind(&self) -> Option<IndexedRecords> {
        Some(IndexedRecords::Paragraphs)
    }

    fn is_start(&self, text: &Chunk, at: usize) -> bool {
        let ends = text.layout.ends;
        let is_mark = |byte: &&u8| !matches!(byte, b' ' | b'\t' | b'\r');
        let ends_line = |mark: Option<&u8>| mark.is_none_or(|&byte| ends.contains(byte));
        let before = at.checked_sub(1).map(|terminator| &text.bytes[..terminator]);
        before.is_some_and(|before| ends_line(before.iter().rfind(is_mark)))
            && !ends_line(text.bytes[at..text.body.end].iter().find(is_mark))
    }
}
