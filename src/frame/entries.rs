//! Tells FASTA from FASTQ, and lists the entries of either.

use std::io;
use std::ops::Range;

use super::chunk::Chunk;
use super::fasta::Fasta;
use super::fastq::Fastq;
use super::head::Head;
use super::kind::{SharedFramer, UnitKind};
use super::sequence::{Entry, past_mark};

impl UnitKind {
    /// The entries of FASTA or FASTQ, whichever each input holds.
    pub fn sequences() -> Self {
        Self::learned(recognise)
    }
}

fn recognise(head: &Head) -> io::Result<Option<SharedFramer>> {
    if head.may_grow() && head.bytes.len() < 3 && head.bytes.starts_with(b"\xEF") {
        return Ok(None);
    }
    let text = &head.bytes[past_mark(&head.bytes, 0)..];
    let first = text.iter().position(|byte| !byte.is_ascii_whitespace());
    match first.filter(|&at| at == 0 || text[at - 1] == b'\n').map(|at| text[at]) {
        Some(b'>') => Ok(Some(SharedFramer::new(Fasta))),
        Some(b'@') => Ok(Some(SharedFramer::new(Fastq))),
        _ if first.is_none() && head.may_grow() => Ok(None),
        _ if first.is_none() && head.is_whole_text => Ok(Some(SharedFramer::new(Fasta))),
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
