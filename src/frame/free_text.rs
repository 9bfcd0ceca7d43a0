//! Paragraphs.

use super::chunk::{Chunk, Framer, IndexedRecords};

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
