//! Tells FASTA from FASTQ, and lists the entries of either.

use std::io;
use std::ops::Range;

use super::chunk::Chunk;
use super::fasta::Fasta;
use super::fastq::Fastq;
use super::head::Head;
use super::kind::{SharedFramer, UnitKind};
use super::sequence::{BYTE_ORDER_MARK, Entry, is_comment, past_mark};

impl UnitKind {
    /// The entries of FASTA or FASTQ, whichever each input holds.
    pub fn sequences() -> Self {
        Self::learned(recognise)
    }
}

fn recognise(head: &Head) -> io::Result<Option<SharedFramer>> {
    let lines = head.bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let mut lines =
        lines.map(|line| &line[past_mark(line, 0)..]).filter(|line| !line.trim_ascii().is_empty());
    let has_comment = lines.clone().next().is_some_and(is_comment);
    match lines.find(|line| !is_comment(line)) {
        Some([b'>', ..]) => Ok(Some(SharedFramer::new(Fasta))),
        Some([b'@', ..]) if !has_comment => Ok(Some(SharedFramer::new(Fastq))),
        None if head.may_grow() => Ok(None),
        None if head.is_whole_text => Ok(Some(SharedFramer::new(Fasta))),
        Some(start) if head.may_grow() && BYTE_ORDER_MARK.starts_with(start) => Ok(None),
        _ => Err(io::Error::other("this is neither FASTA nor FASTQ: it starts with no '>' or '@'")),
    }
}

/// The records of a chunk that starts with one, each with its last terminator.
pub struct Entries<'a> {
    text: &'a Chunk<'a>,
    at: usize,
    is_fasta: bool,
}

impl<'a> Entries<'a> {
    pub fn new(text: &'a Chunk) -> Self {
        let is_fasta = text.framer.header_mark() == Some(b'>');
        Self { text, at: text.body.start, is_fasta }
    }
}

impl Iterator for Entries<'_> {
    type Item = (Entry, Range<usize>);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (text, start) = (self.text, self.at);
        let (entry, end) = match self.is_fasta {
            _ if start == text.body.end => return None,
            true => Fasta.entry(text, start),
            false => Fastq.entry(text, start),
        };
        self.at = end;
        Some((entry, start..end))
    }
}
